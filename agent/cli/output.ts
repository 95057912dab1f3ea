// Results go to standard output; warnings and progress to standard error.

export type Cell = string | number | null;

/** Names come from users' files, and must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}

/** Columns that hold only numbers are aligned right. Null shows as a dash. */
export function formatTable(header: string[] | null, rows: Cell[][]): string {
  const body = rows.map((row) => row.map((cell) => printable(cell === null ? '-' : String(cell))));
  const lines = header === null ? body : [header, ...body];
  const columns = (lines[0] ?? []).map((_, index) => ({
    width: lines.reduce((widest, line) => Math.max(widest, line[index]?.length ?? 0), 0),
    numeric: header !== null && body.every((row) => /^[-+]?[\d.,]*( ?%)?$/.test(row[index] ?? '')),
  }));
  const pad = (cell: string, index: number): string => {
    const { width, numeric } = columns[index] ?? { width: 0, numeric: false };
    return numeric ? cell.padStart(width) : cell.padEnd(width);
  };
  return lines.map((line) => line.map(pad).join('  ').trimEnd()).join('\n');
}

export function percent(fraction: number | null, digits = 1): string | null {
  return fraction === null ? null : `${(fraction * 100).toFixed(digits)} %`;
}

/** Prints `result` as JSON, or else the text that `readable` makes. */
export function printResult(json: boolean | undefined, result: unknown, readable: () => string): void {
  process.stdout.write(`${json ? JSON.stringify(result, null, 2) : readable()}\n`);
}

export function warn(message: string): void {
  process.stderr.write(`chirpmeter: ${printable(message)}\n`);
}

export interface Progress {
  /** A null fraction shows the note alone, for input of unknown length. */
  update(fraction: number | null, note?: string): void;
  finish(): void;
}

/** A bar on a terminal, and a line every few seconds elsewhere. Quick work shows nothing. */
export function startProgress(label: string): Progress {
  const live = process.stderr.isTTY;
  const everyMs = live ? 200 : 5000;
  let lastMs = performance.now();
  let shown = false;
  return {
    update(fraction, note = '') {
      if (performance.now() - lastMs < everyMs) return;
      lastMs = performance.now();
      shown = true;
      const done = Math.min(1, fraction ?? 0);
      const bar =
        fraction === null ? '' : `[${'#'.repeat(Math.round(done * 30)).padEnd(30)}] ${percent(done, 0)} `;
      process.stderr.write(live ? `\r${label} ${bar}${note}\x1b[K` : `${label} ${bar}${note}\n`);
    },
    finish() {
      if (live && shown) process.stderr.write('\r\x1b[K');
    },
  };
}
