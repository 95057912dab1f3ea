// Datagrams that overflow a socket's buffer never reach the process, but Linux counts them.
import { readFile } from 'node:fs/promises';

const POLL_MS = 2000;

/** Sums the last column of the rows of /proc/net/udp that are bound to `port`. */
export function dropsInTable(table: string, port: number): number {
  let drops = 0;
  for (const line of table.split('\n')) {
    const columns = line.trim().split(/\s+/);
    if (Number.parseInt(columns[1]?.split(':')[1] ?? '', 16) === port) drops += Number(columns.at(-1));
  }
  return drops;
}

/** Reports nothing on other systems. Returns what stops it. */
export function watchKernelDrops(port: number, dropped: (count: number) => void): () => void {
  let known = 0;
  let stopped = false;
  const timer = setInterval(async () => {
    const tables = await Promise.all(
      ['udp', 'udp6'].map((name) => readFile(`/proc/net/${name}`, 'latin1').catch(() => '')),
    );
    const drops = dropsInTable(tables.join('\n'), port);
    if (stopped || drops <= known) return;
    dropped(drops - known);
    known = drops;
  }, POLL_MS);
  return () => {
    stopped = true;
    clearInterval(timer);
  };
}
