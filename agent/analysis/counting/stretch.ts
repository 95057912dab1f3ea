// The frame counters of one device between two restarts, and the gaps among them.
import type { Frame } from './frame';

const MAX_GAPS = 48;

/** What lost frames are put down to: the SF they had, from 0 to 5, or one of these. */
export const UNKNOWN_SF = 6;
export const OUTAGE = 7;

export interface Stretch {
  /** Counters go on past 65535 where a source gives only 16 bits. */
  first: number;
  last: number;
  startMs: number | null;
  lastMs: number | null;
  /** The latest gaps, oldest first, as three numbers each: first counter, length and blame. */
  gaps: number[];
  /** Below this counter, gaps are forgotten. */
  horizon: number;
}

export function beginStretch(counter: number, { timeMs }: Frame): Stretch {
  return { first: counter, last: counter, startMs: timeMs, lastMs: timeMs, gaps: [], horizon: 0 };
}

function forgetOldGaps(stretch: Stretch): void {
  while (stretch.gaps.length > 3 * MAX_GAPS) {
    const [from = 0, length = 0] = stretch.gaps.splice(0, 3);
    stretch.horizon = from + length;
  }
}

/** For a gap beyond either end of those known. */
export function addGap(stretch: Stretch, from: number, length: number, blame: number): void {
  if (length === 0) return;
  if (from < (stretch.gaps[0] ?? 0)) stretch.gaps.unshift(from, length, blame);
  else stretch.gaps.push(from, length, blame);
  forgetOldGaps(stretch);
}

function findGap({ gaps }: Stretch, counter: number): number {
  let at = gaps.length - 3;
  while (at >= 0 && (gaps[at] ?? 0) > counter) at -= 3;
  return at >= 0 && counter < (gaps[at] ?? 0) + (gaps[at + 1] ?? 0) ? at : -1;
}

export function isMissing(stretch: Stretch, counter: number): boolean {
  return findGap(stretch, counter) >= 0;
}

/** Returns what the frame's loss had been put down to, or null if it was not missing. */
export function fillGap(stretch: Stretch, counter: number): number | null {
  const at = findGap(stretch, counter);
  if (at < 0) return null;
  const [from = 0, length = 0, blame = UNKNOWN_SF] = stretch.gaps.slice(at, at + 3);
  const before = counter > from ? [from, counter - from, blame] : [];
  const after = counter + 1 < from + length ? [counter + 1, from + length - counter - 1, blame] : [];
  stretch.gaps.splice(at, 3, ...before, ...after);
  forgetOldGaps(stretch);
  return blame;
}
