// Who heard a row's frame, and how well. A flattened export has a numbered set of columns for each gateway.
import type { Reception } from '../../../domain/uplink';
import { MAX_RECEPTIONS, receptionOf, rssiDbmOf, snrDbOf } from '../../radio';
import { positionOf } from '../../values';
import type { FileContext } from '../reader';
import { decimalIn, degreesIn, idIn } from './cells';
import type { Layout } from './layout';
import { Row } from './row';

const OF_A_GATEWAY = ['gateway', 'gateway-latitude', 'gateway-longitude', 'rssi', 'snr'] as const;
const NUMBER = /\d+(?=\D*$)/;

/** Beside "gw1_rssi" and "gw1_snr", the sets "gw2_rssi" and "gw2_snr" and so on. */
function furtherSets({ titles, index }: Layout, { columns = {} }: FileContext): Layout['index'][] {
  if (columns.rssi || columns.snr) return [];
  const titleAt = (at = -1): string => titles[at] ?? '';
  const first = titleAt(index.rssi ?? index.snr);
  const numbers = titles
    .filter((title) => title !== first && title.replace(NUMBER, '#') === first.replace(NUMBER, '#'))
    .flatMap((title) => NUMBER.exec(title)?.[0] ?? []);
  return numbers.slice(0, MAX_RECEPTIONS).map((number) => {
    const numbered = OF_A_GATEWAY.filter((column) => NUMBER.test(titleAt(index[column])));
    return Object.fromEntries(
      numbered.map((column) => [column, titles.indexOf(titleAt(index[column]).replace(NUMBER, number))]),
    );
  });
}

/** "-101/-7.5" under "RSSI/SNR". */
function pairIn(row: Row): (number | null)[] {
  return (
    row
      .text('rssi-snr')
      ?.split('/', 2)
      .map((part) => decimalIn(part.trim())) ?? []
  );
}

function receptionIn(row: Row): Reception {
  const [rssi, snr] = pairIn(row);
  return receptionOf(
    idIn(row.label('gateway')),
    null,
    row.level('rssi', rssiDbmOf) ?? rssi,
    row.level('snr', snrDbOf) ?? snr,
    positionOf(row.decimal('gateway-latitude', degreesIn), row.decimal('gateway-longitude', degreesIn)),
  );
}

function hasLevel(row: Row): boolean {
  return [decimalIn(row.text('rssi')), decimalIn(row.text('snr')), ...pairIn(row)].some((db) => db !== null);
}

export class ReceptionColumns {
  private readonly further: Row[];

  constructor(layout: Layout, file: FileContext) {
    this.further = furtherSets(layout, file).map((index) => new Row({ ...layout, index }, file));
  }

  hasSignal(row: Row): boolean {
    return this.setsOf(row).some(hasLevel);
  }

  read(row: Row): Reception[] {
    const heard = this.further.length > 0 ? this.setsOf(row).filter(hasLevel) : [];
    return heard.length > 0 ? heard.map(receptionIn) : [receptionIn(row)];
  }

  private setsOf(row: Row): Row[] {
    return [row, ...this.further.map((set) => Object.assign(set, { cells: row.cells, line: row.line }))];
  }
}
