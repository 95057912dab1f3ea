import type { ComponentChildren, JSX } from 'preact';

export interface Column<Row> {
  title: string;
  /** Drawn in place of the title. */
  heading?: ComponentChildren;
  sorted?: 'ascending' | 'descending';
  /** Columns are aligned as numbers unless they are the first or say `text`. */
  text?: boolean;
  /** Left out on a narrow screen. */
  minor?: boolean;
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
  class?: string;
}

export function Table<Row>({ label, columns, rows, keyOf, class: kind }: TableProps<Row>): JSX.Element {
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

/** A figure with a smaller line under it. */
export function Pair({ main, sub }: { main: ComponentChildren; sub: ComponentChildren }): JSX.Element {
  return (
    <>
      {main} {sub && <small>{sub}</small>}
    </>
  );
}
