// A table with a row for each site and SF, of frames sent and received.
import { UserError } from '../../../domain/errors';
import { type Observation, type SiteSummary, skipped } from '../../../domain/observation';
import { SPREADING_FACTORS } from '../../../domain/region';
import { rssiDbmOf, snrDbOf } from '../../radio';
import { textOf } from '../../values';
import { type FileContext, OTHER_TEXT } from '../reader';
import { countIn, numberIn } from './cells';
import { idIn, modulationIn } from './frame-rows';
import type { Row } from './row';

const MAX_ROWS = 100_000;

export class TotalRows {
  private readonly summaries: SiteSummary[] = [];
  private readonly decimalMark: '.' | ',';
  private site: string | null = null;

  constructor(
    sample: string[][],
    private readonly file: FileContext,
  ) {
    const hasCommas = sample.some((cells) => cells.some((cell) => /^\s*-?\d+,(\d\d?|\d{4,})\s*$/.test(cell)));
    this.decimalMark = hasCommas ? ',' : '.';
  }

  read(row: Row): Observation[] {
    const sent = countIn(row.text('sent'));
    if (sent === null) return [OTHER_TEXT];
    const received = row.has('received')
      ? countIn(row.text('received'))
      : sent - (countIn(row.text('lost')) ?? NaN);
    if (received === null || !(received >= 0 && received <= sent)) {
      return [
        skipped(
          'malformed',
          `${row.describe(row.has('received') ? 'received' : 'lost')} is not from 0 to the ${sent} sent.`,
        ),
      ];
    }
    const modulation = modulationIn(row, null, this.file);
    const sf = SPREADING_FACTORS.find((known) => 'sf' in modulation && known === modulation.sf);
    if (sf === undefined)
      return [
        skipped(
          'malformed',
          'A row of totals needs an SF from 7 to 12; name its column with --column sf=TITLE.',
        ),
      ];
    if (this.summaries.length >= MAX_ROWS)
      throw new UserError(`${this.file.name} has over 100,000 rows of totals; split it.`);

    // A merged cell names its site in the first of its rows only.
    this.site = row.text('site') ?? this.site;
    const number = row.has('site') ? countIn(this.site) : 1;
    const distance = numberIn(row.text('distance'), this.decimalMark);
    const inKm = /km/i.test(`${row.title('distance')} ${row.text('distance')}`);
    this.summaries.push({
      kind: 'summary',
      device:
        idIn(row.text('deveui') ?? row.text('devaddr') ?? row.text('device')) ?? this.file.defaultDevice,
      site: number ?? -1,
      name: textOf(number === null ? this.site : row.text('name')),
      position: row.position(),
      distanceM: distance === null || distance < 0 ? null : distance * (inKm ? 1000 : 1),
      sf,
      sent,
      received,
      snrMeanDb: row.level('snr', snrDbOf),
      rssiMeanDbm: row.level('rssi', rssiDbmOf),
    });
    return [];
  }

  /** Sites that have only a name are numbered alphabetically, so that the order of the rows does not matter. */
  finish(): Observation[] {
    const unnumbered = this.summaries.filter(({ site }) => site < 0);
    const highest = this.summaries.reduce((most, { site }) => Math.max(most, site), 0);
    const names = [...new Set(unnumbered.map(({ name }) => name ?? ''))];
    names.sort(new Intl.Collator('en', { numeric: true }).compare);
    const numbers = new Map(names.map((name, index) => [name, highest + 1 + index]));
    for (const summary of unnumbered) summary.site = numbers.get(summary.name ?? '') ?? 0;
    return this.summaries.sort(
      (a, b) => a.device.localeCompare(b.device, 'en') || a.site - b.site || a.sf - b.sf,
    );
  }
}
