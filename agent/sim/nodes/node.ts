import type { Firmware, UplinkResult } from '../../wasm/firmware';
import type { Clock } from '../clock';
import type { DownlinkOnAir, Tuning } from '../radio/air';
import type { Emission, Signal } from '../radio/capture';
import type { Station } from '../radio/links';
import type { EventCounts } from '../results/counts';
import type { NodeSettings } from './settings';

export interface NodeContext {
  clock: Clock;
  firmware: Firmware;
  events: EventCounts;
}

/** An uplink and its receive windows. Kept apart from the node, so that a resting one is small. */
export class Exchange {
  /** At each gateway. */
  signals: Signal[] = [];
  /** The window that is to open next. */
  window: Tuning | null = null;
  incoming: { downlink: DownlinkOnAir; snrDb: number } | null = null;

  constructor(
    readonly emission: Emission,
    /** Kept only where someone will read them. */
    readonly bytes: Buffer | null,
  ) {}
}

/**
 * What surrounds one copy of the firmware: its radio, and in subclasses the application or the person
 * that uses it. The `on...` hooks run inside the firmware, so they act by scheduling a `resume`.
 */
export abstract class SimulatedNode {
  /** A node is switched on when it first has something to do, so that a large run starts at once. */
  poweredUp = false;
  exchange: Exchange | null = null;
  timerMs = Infinity;

  constructor(
    protected readonly context: NodeContext,
    readonly index: number,
    public station: Station,
    readonly settings: NodeSettings,
    /** Whether it joins or asks for answers, and so needs a network server. */
    readonly needsServer: boolean,
  ) {}

  abstract resume(): void;
  newMessage(): void {}
  frameEnded(_received: boolean): void {}
  onJoined(): void {}
  onUplinkDone(_result: UplinkResult): void {}
  onSurveyDone(): void {}
}
