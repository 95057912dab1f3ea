import { SPREADING_FACTORS } from '../../domain/region';
import { type Emission, LOSS_CAUSES, type LossCause } from '../radio/capture';
import type { Station } from '../radio/links';
import { type Counts, EventCounts, noCounts, sentOf } from './counts';

/** The frames that one station sent at one SF. */
export interface Flow {
  station: Station;
  sf: number;
  counts: Counts;
  meanAirtimeUs: number;
  meanPowerDbm: number;
}

// A row of a table: the frames lost to each cause, then these.
const RECEIVED = LOSS_CAUSES.length;
const AIRTIME_US = RECEIVED + 1;
const POWER_DBM = RECEIVED + 2;
const ROW_LENGTH = RECEIVED + 3;

const columnOf = (lost: LossCause | null): number => (lost === null ? RECEIVED : LOSS_CAUSES.indexOf(lost));

function countsAt(table: Float64Array, row: number): Counts {
  const counts = noCounts();
  counts.received = table[row + RECEIVED]!;
  LOSS_CAUSES.forEach((cause, column) => (counts.lost[cause] = table[row + column]!));
  return counts;
}

/** Counts during a run. Flat tables keep a frame's cost and a node's memory small. */
export class Tally {
  readonly events = new EventCounts();
  readonly frequenciesHz = new Set<number>();
  frames = 0;
  private readonly flowRows: Float64Array;
  private readonly gatewayRows: Float64Array;

  constructor(stationCount: number, gatewayCount: number) {
    this.flowRows = new Float64Array(stationCount * SPREADING_FACTORS.length * ROW_LENGTH);
    this.gatewayRows = new Float64Array(gatewayCount * ROW_LENGTH);
  }

  countFrame(station: Station, emission: Emission, lost: LossCause | null): void {
    const row = flowRow(station, emission.sf);
    const airtimeUs = emission.endUs - emission.startUs;
    this.flowRows[row + columnOf(lost)]!++;
    this.flowRows[row + AIRTIME_US]! += airtimeUs;
    this.flowRows[row + POWER_DBM]! += emission.powerDbm;
    this.frequenciesHz.add(emission.frequencyHz);
    this.events.airtimeUs += airtimeUs;
    this.frames++;
  }

  countAtGateway(gateway: number, lost: LossCause | null): void {
    this.gatewayRows[gateway * ROW_LENGTH + columnOf(lost)]!++;
  }

  gatewayCounts(gateway: number): Counts {
    return countsAt(this.gatewayRows, gateway * ROW_LENGTH);
  }

  flowsOf(station: Station): Flow[] {
    const used = SPREADING_FACTORS.filter((sf) => this.flowRows[flowRow(station, sf) + AIRTIME_US]! > 0);
    return used.map((sf) => {
      const row = flowRow(station, sf);
      const counts = countsAt(this.flowRows, row);
      const meanOf = (column: number): number => this.flowRows[row + column]! / sentOf(counts);
      return { station, sf, counts, meanAirtimeUs: meanOf(AIRTIME_US), meanPowerDbm: meanOf(POWER_DBM) };
    });
  }
}

function flowRow(station: Station, sf: number): number {
  return (station.index * SPREADING_FACTORS.length + sf - SPREADING_FACTORS[0]) * ROW_LENGTH;
}
