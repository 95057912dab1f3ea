// All that the agent learns. Sources and the network layer produce these, the store keeps them in
// order, and the analysis is a pure fold over that order.
import type { Position, Uplink } from './uplink';

/** A device began a new session, so its counter starts again. */
export interface Join {
  kind: 'join';
  timeMs: number | null;
  id: string;
  name: string | null;
  devAddr: string | null;
}

/** Input that gave no uplink. `reason` is from a small fixed set in kebab case, such as "bad-crc". */
export interface Skipped {
  kind: 'skipped';
  reason: string;
  count: number;
  /** One line for the user: the cause and, where there is one, the cure. Holds no key. */
  detail?: string;
}

/** A gateway's own report. Counts cover one reporting interval. */
export interface GatewayStats {
  kind: 'gateway';
  timeMs: number | null;
  gatewayId: string;
  position: Position | null;
  heard: number | null;
  crcGood: number | null;
  forwarded: number | null;
  transmitted: number | null;
}

/** An acknowledgement was handed to a gateway for this uplink counter. */
export interface Acknowledged {
  kind: 'acknowledged';
  timeMs: number | null;
  id: string;
  fCnt: number;
}

/** What a user said about a place. With `site` null it applies to the device's next run. */
export interface SiteNote {
  kind: 'site';
  timeMs: number;
  device: string;
  site: number | null;
  name: string | null;
  position: Position | null;
}

/** One row of a survey that survives only as totals. */
export interface SiteSummary {
  kind: 'summary';
  device: string;
  site: number;
  name: string | null;
  position: Position | null;
  distanceM: number | null;
  sf: number;
  sent: number;
  received: number;
  snrMeanDb: number | null;
  rssiMeanDbm: number | null;
}

export type Observation = Uplink | Join | Skipped | GatewayStats | Acknowledged | SiteNote | SiteSummary;

export function skipped(reason: string, detail?: string): Skipped {
  return detail === undefined
    ? { kind: 'skipped', reason, count: 1 }
    : { kind: 'skipped', reason, count: 1, detail };
}
