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
const SF = RECEIVED + 3;
/** Where the row of the station's next SF begins; 0 for none. */
const NEXT = RECEIVED + 4;
const ROW_LENGTH = RECEIVED + 5;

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
  /** A row for each station's first SF, which for most is the only one; then rows for the others. */
  private flowRows: Float64Array;
  private flowRowsEnd: number;
  private readonly gatewayRows: Float64Array;
  private readonly channelUses = new Map<number, { airtimeUs: number }>();

  constructor(stationCount: number, gatewayCount: number) {
    this.flowRowsEnd = stationCount * ROW_LENGTH;
    this.flowRows = new Float64Array(this.flowRowsEnd);
    this.gatewayRows = new Float64Array(gatewayCount * ROW_LENGTH);
  }

  /** Of each channel that was used. */
  get channelAirtimesUs(): number[] {
    return [...this.channelUses.values()].map(({ airtimeUs }) => airtimeUs);
  }

  countFrame(station: Station, emission: Emission, lost: LossCause | null): void {
    const row = this.flowRow(station, emission.sf);
    const airtimeUs = emission.endUs - emission.startUs;
    this.flowRows[row + columnOf(lost)]!++;
    this.flowRows[row + AIRTIME_US]! += airtimeUs;
    this.flowRows[row + POWER_DBM]! += emission.powerDbm;
    this.events.airtimeUs += airtimeUs;
    const use = this.channelUses.get(emission.frequencyHz);
    if (use) use.airtimeUs += airtimeUs;
    else this.channelUses.set(emission.frequencyHz, { airtimeUs });
  }

  countAtGateway(gateway: number, lost: LossCause | null): void {
    this.gatewayRows[gateway * ROW_LENGTH + columnOf(lost)]!++;
  }

  gatewayCounts(gateway: number): Counts {
    return countsAt(this.gatewayRows, gateway * ROW_LENGTH);
  }

  flowsOf(station: Station): Flow[] {
    const rows = this.flowRows;
    const flows: Flow[] = [];
    let row = station.index * ROW_LENGTH;
    if (rows[row + SF] === 0) return flows;
    do {
      const counts = countsAt(rows, row);
      const sent = sentOf(counts);
      const meanAirtimeUs = rows[row + AIRTIME_US]! / sent;
      flows.push({
        station,
        sf: rows[row + SF]!,
        counts,
        meanAirtimeUs,
        meanPowerDbm: rows[row + POWER_DBM]! / sent,
      });
      row = rows[row + NEXT]!;
    } while (row !== 0);
    return flows;
  }

  private flowRow(station: Station, sf: number): number {
    let row = station.index * ROW_LENGTH;
    while ((this.flowRows[row + SF] ||= sf) !== sf) row = this.flowRows[row + NEXT] || this.addRowAfter(row);
    return row;
  }

  private addRowAfter(row: number): number {
    const added = this.flowRowsEnd;
    if (added === this.flowRows.length) {
      const larger = new Float64Array(2 * added);
      larger.set(this.flowRows);
      this.flowRows = larger;
    }
    this.flowRowsEnd += ROW_LENGTH;
    this.flowRows[row + NEXT] = added;
    return added;
  }
}
