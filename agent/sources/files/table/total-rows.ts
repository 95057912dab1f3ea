// A table with a row for each site and SF, of frames sent and received.
import { UserError } from '../../../domain/errors';
import { type Observation, type SiteSummary, skipped } from '../../../domain/observation';
import { SPREADING_FACTORS } from '../../../domain/region';
import type { Position } from '../../../domain/uplink';
import { rssiDbmOf, snrDbOf } from '../../radio';
import { quote, textOf } from '../../values';
import { type FileContext, OTHER_TEXT } from '../reader';
import { countIn, decimalIn, idIn, numberIn, textIn } from './cells';
import { modulationIn } from './frame-rows';
import type { Layout } from './layout';
import type { Row } from './row';

const MAX_ROWS = 100_000;

const OUTCOMES = ['received', 'lost', 'delivery', 'loss'] as const;
type Outcome = (typeof OUTCOMES)[number];

/** For a table that tells its sites apart only by where they are. */
function placeName(position: Position | null, distanceM: number | null): string | null {
  if (position !== null) return `${position.latitude.toFixed(5)}, ${position.longitude.toFixed(5)}`;
  return distanceM === null ? null : `${+distanceM.toFixed(1)} m`;
}

/** What stands for all of the frames in a column of shares, 1 or 100; null for a column of counts. */
function wholeOf(
  outcome: Outcome,
  { titles, index }: Layout,
  sample: string[][],
  file: FileContext,
): number | null {
  const at = index[outcome] ?? -1;
  const cells = sample.map((row) => textIn(row[at]));
  if (/%/.test(titles[at] ?? '') || cells.some((cell) => cell?.endsWith('%'))) return 100;
  if (outcome === 'received' || outcome === 'lost') return null;
  const isPercent = cells.some((cell) => (decimalIn(cell) ?? 0) > 1);
  file.warn(
    `${file.name}: column ${quote(titles[at])} has no % and was read as ${isPercent ? 'percentages' : 'fractions of 1'}; a title such as "Loss %", or "Lost" for counts, settles it.`,
  );
  return isPercent ? 100 : 1;
}

export class TotalRows {
  private readonly summaries: SiteSummary[] = [];
  private readonly decimalMark: '.' | ',';
  private readonly outcome: Outcome;
  private readonly whole: number | null;
  private site: string | null = null;

  constructor(
    layout: Layout,
    sample: string[][],
    private readonly file: FileContext,
  ) {
    const hasCommas = sample.some((cells) => cells.some((cell) => /^\s*-?\d+,(\d\d?|\d{4,})\s*$/.test(cell)));
    this.decimalMark = hasCommas ? ',' : '.';
    this.outcome = OUTCOMES.find((column) => column in layout.index) ?? 'received';
    this.whole = wholeOf(this.outcome, layout, sample, file);
  }

  read(row: Row): Observation[] {
    const sent = countIn(row.text('sent'));
    if (sent === null) return [OTHER_TEXT];
    const { outcome, whole } = this;
    const text = row.text(outcome)?.replace(/\s*%$/, '') ?? null;
    const count =
      whole === null ? (countIn(text) ?? NaN) : Math.round((sent * (decimalIn(text) ?? NaN)) / whole);
    if (!(count >= 0 && count <= sent)) {
      return [
        skipped('malformed', `${row.describe(outcome)} is not from 0 to ${whole ?? `the ${sent} sent`}.`),
      ];
    }
    const received = outcome === 'lost' || outcome === 'loss' ? sent - count : count;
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

    const distance = numberIn(row.text('distance'), this.decimalMark);
    const inKm = /km/i.test(`${row.title('distance')} ${row.text('distance')}`);
    const distanceM = distance === null || distance < 0 ? null : distance * (inKm ? 1000 : 1);
    const position = row.position();
    // A merged cell names its site in the first of its rows only.
    this.site =
      (row.has('site') ? row.label('site') : (row.label('name') ?? placeName(position, distanceM))) ??
      this.site;
    const number = this.site === null ? 1 : /^[\d.,]+$/.test(this.site) ? countIn(this.site) : null;
    this.summaries.push({
      kind: 'summary',
      device:
        idIn(row.label('deveui') ?? row.label('devaddr') ?? row.label('device')) ?? this.file.defaultDevice,
      site: number ?? -1,
      name: textOf(number === null ? this.site : row.text('name')),
      position,
      distanceM,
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
    if (
      new Set(this.summaries.map(({ device, site, sf }) => `${site} ${sf} ${device}`)).size <
      this.summaries.length
    ) {
      this.file.warn(
        `${this.file.name}: rows of one site and SF were added up; if they are running totals, keep only the last, and if they are of several sites, give --column site=TITLE.`,
      );
    }
    return this.summaries.sort(
      (a, b) => a.device.localeCompare(b.device, 'en') || a.site - b.site || a.sf - b.sf,
    );
  }
}
