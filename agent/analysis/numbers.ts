// Small helpers. Inside the analysis an SF is an index, and arrays go by SF: 0 is SF7.
import { SF_INDICES } from '../wasm/estimator';
import type { PerSf } from './report';

export const LOWEST_SF = 7;

export function perSf<Value>(valueAt: (sf: number) => Value): PerSf<Value> {
  return { 7: valueAt(0), 8: valueAt(1), 9: valueAt(2), 10: valueAt(3), 11: valueAt(4), 12: valueAt(5) };
}

export function zeros(length: number = SF_INDICES.length): number[] {
  return Array.from({ length }, () => 0);
}

export function addAt(values: number[], index: number, amount: number): void {
  values[index] = (values[index] ?? 0) + amount;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function ratio(part: number, whole: number | null): number | null {
  return whole === null || whole === 0 ? null : part / whole;
}

export function earliest(a: number | null, b: number | null): number | null {
  return a === null || b === null ? (a ?? b) : Math.min(a, b);
}

export function latest(a: number | null, b: number | null): number | null {
  return a === null || b === null ? (a ?? b) : Math.max(a, b);
}

/** The first of the items with the highest score. */
export function highest<Item>(items: readonly Item[], scoreOf: (item: Item) => number): Item | undefined {
  let best = items[0];
  for (const item of items) if (scoreOf(item) > scoreOf(best as Item)) best = item;
  return best;
}

/** By code unit, so the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
