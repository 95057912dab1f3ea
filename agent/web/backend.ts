import type { Analysis } from '../analysis/analysis';
import type { GatewayStats, SiteNote } from '../domain/observation';
import type { RegionName } from '../domain/region';
import type { Uplink } from '../domain/uplink';
import type { AgentStatus } from './status';

/** All that the page needs from a running agent. */
export interface PageBackend {
  readonly analysis: Analysis;
  readonly region: RegionName;
  /** Whether the frames come from the simulator. Every view and report then says so. */
  readonly simulated: boolean;
  /** The present on the clock of the frames, which runs fast in a sped-up simulation. */
  nowMs(): number;
  /** Changes whenever the analysis does. Open pages poll it. */
  revision(): number;
  status(): AgentStatus;
  /** The devices whose keys the agent holds, heard or not, so that a first site can be named. */
  knownDevices(): { id: string; name: string }[];
  /** The last hundred frames or so, oldest first. */
  recentFrames(): readonly Uplink[];
  /** Every stored frame, oldest first, in batches of a few hundred. The reader may stop early. */
  storedUplinks(): AsyncIterable<Uplink[]>;
  /**
   * Takes what a user says of a node's site or a gateway's. Resolves once it is stored and the analysis has it.
   * A UserError's message is shown to the user.
   */
  noteSite(note: SiteNote | GatewayStats): Promise<void>;
}
