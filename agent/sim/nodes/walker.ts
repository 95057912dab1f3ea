import { Buttons } from '../../wasm/firmware';
import { EventKind } from '../clock';
import type { Station } from '../radio/links';
import type { Coordinates } from '../scenario/schema';
import { gpsFix } from './nmea';
import { type NodeContext, SimulatedNode } from './node';
import type { NodeSettings } from './settings';

export interface Stop {
  station: Station;
  /** Null in a scenario with no origin, where the node has no GPS. */
  coordinates: Coordinates | null;
}

/** A person with a test node, who at each site presses button one, waits for the end and walks on. */
export class Walker extends SimulatedNode {
  private sitesDone = 0;

  constructor(
    context: NodeContext,
    index: number,
    settings: NodeSettings,
    private readonly stops: Stop[],
    private readonly walkUs: number,
  ) {
    // The frames that close a run ask to be acknowledged.
    super(context, index, stops[0]!.station, settings, true);
  }

  get finished(): boolean {
    return this.sitesDone === this.stops.length;
  }

  resume(): void {
    const { firmware, clock } = this.context;
    const { station, coordinates } = this.stops[this.sitesDone]!;
    this.station = station;
    firmware.console(this.index, clock.nowMs, `site ${this.sitesDone + 1}\n`);
    if (coordinates) firmware.gps(this.index, clock.nowMs, gpsFix(coordinates));
    firmware.press(this.index, clock.nowMs, Buttons.one);
  }

  override onSurveyDone(): void {
    const { clock } = this.context;
    this.sitesDone++;
    if (!this.finished) clock.scheduleAction(clock.nowUs + this.walkUs, EventKind.Resume, this.index);
  }
}
