import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { UNKNOWN, count } from '../format';

export interface Column<Row> {
  title: string;
  /** Drawn in place of the title. */
  heading?: ComponentChildren;
  sorted?: 'ascending' | 'descending';
  /** Columns are aligned as numbers unless they are the first or say `text`. */
  text?: boolean;
  /** Left out on a narrow screen. */
  minor?: boolean;
  /** Left out when it is unknown in every row. */
  optional?: boolean;
  cell(row: Row): ComponentChildren;
  cellClass?(row: Row): string;
}

interface TableProps<Row> {
  label: string;
  /** The first names the row. */
  columns: Column<Row>[];
  rows: readonly Row[];
  /** Needed where rows move and hold something that can take the focus. */
  keyOf?(row: Row): string;
  /** Further rows are shown on request. */
  atFirst?: number;
  class?: string;
}

function Grid<Row>({ label, columns, rows, keyOf, class: kind }: TableProps<Row>): JSX.Element {
  const classes = columns.map(
    ({ text, minor }, index) => `${index === 0 || text ? 'text' : 'number'}${minor ? ' minor' : ''}`,
  );
  return (
    <div class={`table-scroll ${kind ?? ''}`} tabIndex={0} role="group" aria-label={label}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ title, heading, sorted }, index) => (
              <th key={title} scope="col" class={classes[index]} aria-sort={sorted}>
                {heading ?? title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, place) => (
            <tr key={keyOf?.(row) ?? place}>
              {columns.map(({ title, cell, cellClass }, index) =>
                index === 0 ? (
                  <th key={title} scope="row" class={classes[index]}>
                    {cell(row)}
                  </th>
                ) : (
                  <td key={title} class={`${classes[index]} ${cellClass?.(row) ?? ''}`}>
                    {cell(row)}
                  </td>
                ),
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Table<Row>({ atFirst = Infinity, columns, rows, ...rest }: TableProps<Row>): JSX.Element {
  const [showsAll, setShowsAll] = useState(false);
  const filled = columns.filter(
    ({ optional, cell }) => !optional || rows.some((row) => cell(row) !== UNKNOWN),
  );
  return (
    <>
      <Grid {...rest} columns={filled} rows={showsAll ? rows : rows.slice(0, atFirst)} />
      {rows.length > atFirst && (
        <p class="note more">
          {count(showsAll ? rows.length : atFirst)} of {count(rows.length)} rows{' '}
          <button type="button" class="quiet" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
            {showsAll ? 'Show fewer' : 'Show all'}
          </button>
        </p>
      )}
    </>
  );
}

/** A figure with a smaller line under it. */
export function Pair({ main, sub }: { main: ComponentChildren; sub: ComponentChildren }): JSX.Element {
  return (
    <>
      {main} {sub && <small>{sub}</small>}
    </>
  );
}
