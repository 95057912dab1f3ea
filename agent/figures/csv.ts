import { stringify } from 'csv-stringify/sync';
import type { Figure, Panel } from './figure';

type Row = Record<string, string | number | undefined>;

function rowsOf({ title: panel, x, y, series, heat }: Panel): Row[] {
  const cells = (heat?.cells ?? []).map((cell) => ({
    panel,
    series: heat?.axis.label,
    source: 'theory',
    [x.column]: cell.x,
    [y.column]: cell.y,
    [heat?.axis.column ?? '']: cell.value,
  }));
  const points = series.flatMap((one) =>
    (['theory', 'simulation'] as const).flatMap((source) =>
      (one[source] ?? []).map((point) => ({
        panel,
        series: one.label,
        source,
        [x.column]: point.x,
        [y.column]: point.y,
        ...(point.low === undefined ? {} : { low: point.low, high: point.high }),
      })),
    ),
  );
  return [...cells, ...points];
}

/** A row for each point, and a column for each quantity. */
export function figureCsv(figure: Figure): string {
  const rows = figure.panels.flatMap(rowsOf);
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  return stringify(rows, {
    header: true,
    columns,
    cast: { number: (value) => String(Number(value.toPrecision(10))) },
  });
}
