// Sums over the current window of time and the one before it. Windows are numbered.
import { addAt } from '../numbers';

export interface Recent {
  window: number;
  now: number[];
  before: number[];
}

export function emptyRecent(): Recent {
  return { window: 0, now: [], before: [] };
}

export function addRecent(recent: Recent, window: number, index: number, amount: number): void {
  if (recent.window !== window) {
    recent.before = recent.window === window - 1 ? recent.now : [];
    recent.now = [];
    recent.window = window;
  }
  while (recent.now.length <= index) recent.now.push(0);
  addAt(recent.now, index, amount);
}

export function recentAt({ window: own, now, before }: Recent, window: number, index: number): number {
  if (own < window - 1) return 0;
  return Math.max(0, (now[index] ?? 0) + (own === window ? (before[index] ?? 0) : 0));
}

/** Trailing zeros may be left out. */
export function allRecent(recent: Recent, window: number): number[] {
  const sums: number[] = [];
  const length = Math.max(recent.now.length, recent.before.length);
  for (let index = 0; index < length; index++) sums.push(recentAt(recent, window, index));
  return sums;
}
