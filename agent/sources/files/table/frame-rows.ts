// A table with a row for each frame, or for each gateway that heard it.
import { UserError } from '../../../domain/errors';
import { type Observation, type Skipped, skipped } from '../../../domain/observation';
import type { Uplink } from '../../../domain/uplink';
import { readChirpStackRadio } from '../../messages/chirpstack-radio';
import { DOWNLINK } from '../../messages/format';
import {
  BAD_CRC,
  type Modulation,
  NOT_LORA,
  NO_CRC,
  bandwidthHzOf,
  buildServerUplink,
  buildUplink,
  codingRateOf,
  frequencyHzOf,
  modulationOfDataRate,
  modulationOfText,
} from '../../radio';
import { hexIdentifierOf, identifierOf, parseJson, quote, textOf, unsignedOf } from '../../values';
import { type FileContext, OTHER_TEXT } from '../reader';
import { bytesIn, countIn, decimalIn, idIn } from './cells';
import { timeMsIn } from './dates';
import { type Layout, timeTextIn } from './layout';
import { ReceptionColumns } from './receptions';
import type { Row } from './row';

const NOT_RECEIVED = skipped(
  'not-received',
  'Rows that are marked as lost count through the gap in the counter.',
);
const JOIN_ROW = skipped('other-event', 'Rows for joins are left out.');
const NO_COUNTER = skipped('no-counter', 'Rows with no frame counter are left out.');

/** util_pkt_logger reduces the fractions. */
const REDUCED_RATES = new Map([
  ['2/3', '4/6'],
  ['1/2', '4/8'],
]);

/** From "7", "SF7" or "SF7BW125"; failing that from a data rate such as "5" or "DR5". */
export function modulationIn(
  row: Row,
  frequencyHz: number | null,
  { region }: FileContext,
): Modulation | Skipped {
  const sf = row.text('sf');
  const rate = row.text('datarate');
  const index = sf === null ? /^(?:DR[ _]?)?(\d\d?)(?:[.,]0+)?$/i.exec(rate ?? '')?.[1] : undefined;
  const number = decimalIn(sf);
  const modulation =
    index !== undefined
      ? modulationOfDataRate(index, frequencyHz, region)
      : number !== null
        ? { sf: number || null, bandwidthHz: null }
        : modulationOfText(sf ?? rate);
  if ('kind' in modulation) return modulation;
  return {
    sf: modulation.sf,
    bandwidthHz: modulation.bandwidthHz ?? bandwidthHzOf(decimalIn(row.text('bandwidth'))),
  };
}

/** Why a row is no received LoRa uplink; null when it is one. */
function exclusionOf(row: Row): Skipped | null {
  const crc = row.text('crc');
  if (crc !== null && /^(crc.?(bad|err|fail)|bad|-1$)/i.test(crc)) return BAD_CRC;
  if (crc !== null && /^no.?crc/i.test(crc)) return NO_CRC;
  if (crc !== null && /^(0|false)$/i.test(crc) && /crc|^stat$/i.test(row.title('crc'))) return BAD_CRC;
  const type = row.text('type');
  if (type !== null && /join|^jn?(req|acc)/i.test(type)) return JOIN_ROW;
  if (type !== null && /down|^dn/i.test(type)) return DOWNLINK;
  if (/^(down|dl$|dn$)/i.test(row.text('direction') ?? '')) return DOWNLINK;
  if (/fsk|fhss/i.test(row.text('modulation') ?? '')) return NOT_LORA;
  return /^(0|no|n|false|lost|fail(ed)?)$/i.test(row.text('received') ?? '') ? NOT_RECEIVED : null;
}

export class FrameRows {
  /** Rows of one frame, or of one minute, repeat their time. */
  private lastTime = { text: '', ms: null as number | null };
  private readonly receptions: ReceptionColumns;

  constructor(
    private readonly layout: Layout,
    private readonly file: FileContext,
  ) {
    this.receptions = new ReceptionColumns(layout, file);
  }

  read(row: Row): Observation[] {
    return [exclusionOf(row) ?? this.readUplink(row)];
  }

  finish(): Observation[] {
    return [];
  }

  private readUplink(row: Row): Uplink | Skipped {
    const fCnt = countIn(row.text('fcnt'));
    const phyPayload = bytesIn(row.text('frame'));
    if (fCnt === null && phyPayload === null) {
      if (!this.receptions.hasSignal(row)) return OTHER_TEXT;
      const column = row.has('fcnt') ? 'fcnt' : 'frame';
      if (row.text(column) !== null)
        return skipped(
          'malformed',
          `${row.describe(column)} is not ${column === 'fcnt' ? 'a frame counter' : 'hex or base64'}.`,
        );
      if (row.has(column)) return NO_COUNTER;
    }
    const known = this.readRadio(row);
    const stored = row.has('rx-info') ? this.readStoredRadio(row, known) : null;
    const modulation = stored ?? modulationIn(row, known.frequencyHz ?? null, this.file);
    const device = row.identifier('deveui') ?? row.identifier('device');
    // The frame itself says more than columns that only repeat its header.
    if (phyPayload !== null && (fCnt === null || device === null))
      return buildUplink(modulation, { ...known, phyPayload });

    const type = row.text('type');
    known.devEui = identifierOf(row.text('deveui'), 8) ?? hexIdentifierOf(device, 8);
    known.devAddr = identifierOf(row.identifier('devaddr'), 4);
    known.name = textOf(
      row.label('name') ?? (known.devEui === idIn(row.label('device')) ? null : row.label('device')),
    );
    known.id =
      known.devEui ??
      known.devAddr ??
      idIn(device ?? row.text('devaddr')) ??
      known.name ??
      this.file.defaultDevice;
    known.fPort = unsignedOf(countIn(row.text('fport')), 255);
    known.confirmed = type !== null && /conf|^up(cnf|unc)/i.test(type) ? !/unc/i.test(type) : null;
    known.payload = row.has('fport') ? bytesIn(row.text('payload')) : null;
    known.phyPayload = phyPayload;
    if (fCnt !== null) known.fCnt = fCnt;
    return buildServerUplink(modulation, known);
  }

  private readRadio(row: Row): Partial<Uplink> {
    const rate = row.text('codingrate');
    const known: Partial<Uplink> = {
      timeMs: this.readTime(row),
      frequencyHz: frequencyHzOf(row.decimal('frequency')),
      codingRate: codingRateOf(REDUCED_RATES.get(rate ?? '') ?? rate),
      sizeBytes: unsignedOf(countIn(row.text('size')), 255),
      receptions: this.receptions.read(row),
    };
    const position = row.position();
    if (position !== null) known.position = position;
    return known;
  }

  /** ChirpStack's PostgreSQL integration keeps the radio data as JSON in two columns. Adds it to `known`. */
  private readStoredRadio(row: Row, known: Partial<Uplink>): Modulation | Skipped {
    const event = {
      rxInfo: parseJson(row.text('rx-info') ?? ''),
      txInfo: parseJson(row.text('tx-info') ?? '') ?? { frequency: known.frequencyHz },
      dr: row.text('datarate'),
    };
    const radio = readChirpStackRadio(event, { region: this.file.region, arrivalMs: null });
    Object.assign(known, radio.known, { timeMs: known.timeMs ?? radio.known.timeMs });
    return radio.modulation;
  }

  private readTime(row: Row): number | null {
    const { index, dateOrder } = this.layout;
    const text = timeTextIn(row.cells, index);
    if (text === null) return null;
    if (text !== this.lastTime.text) this.lastTime = { text, ms: timeMsIn(text, dateOrder) };
    if (this.lastTime.ms !== null) return this.lastTime.ms;
    const other = dateOrder === 'day-first' ? 'month-first' : 'day-first';
    if (timeMsIn(text, other) !== null) {
      throw new UserError(
        `${this.file.name}, line ${row.line}: ${quote(text)} is not ${dateOrder}; give --date-order ${other}, or mend the dates if the file mixes both.`,
      );
    }
    row.warnOnce('time', 'is no date, and was taken as unknown');
    return null;
  }
}
