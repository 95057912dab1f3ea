import { Buttons } from '../../wasm/firmware';
import { EventKind } from '../clock';
import type { Station } from '../radio/links';
import type { Coordinates } from '../scenario/schema';
import { gpsFix } from './nmea';
import { type NodeContext, SimulatedNode } from './node';

export interface Stop {
  station: Station;
  /** Null in a scenario with no origin, where the node has no GPS. */
  coordinates: Coordinates | null;
}

/** A person with a test node, who at each site presses button one, waits for the end and walks on. */
export class Walker extends SimulatedNode {
  private sitesBegun = 0;

  constructor(
    context: NodeContext,
    index: number,
    private readonly stops: Stop[],
    private readonly walkUs: number,
  ) {
    // The frames that close a run ask to be acknowledged.
    super(context, index, stops[0]!.station, true);
  }

  resume(): void {
    const { firmware, clock } = this.context;
    const { station, coordinates } = this.stops[this.sitesBegun++]!;
    this.station = station;
    firmware.console(this.index, clock.nowMs, `site ${this.sitesBegun}\n`);
    if (coordinates) firmware.gps(this.index, clock.nowMs, gpsFix(coordinates));
    firmware.press(this.index, clock.nowMs, Buttons.one);
  }

  override onSurveyDone(): void {
    const { clock } = this.context;
    if (this.sitesBegun < this.stops.length)
      clock.scheduleAction(clock.nowUs + this.walkUs, EventKind.Resume, this.index);
  }
}
