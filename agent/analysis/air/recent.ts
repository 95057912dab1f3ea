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
