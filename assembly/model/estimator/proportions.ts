// Intervals for plain counts.
import { clamp } from '../special';

/** Leaves 5 % of a normal law on each side. */
export const Z_90: f64 = 1.6448536269514722;

/** An end of Wilson's 90 % interval for `hits` in `trials`. `side` is -1 for the lower and 1 for the upper. */
export function shareBound(hits: f64, trials: f64, side: f64): f64 {
  if (hits == (side < 0 ? 0 : trials)) return hits / trials;
  const squared = Z_90 * Z_90;
  const margin = Z_90 * Math.sqrt((hits * (trials - hits)) / trials + squared / 4);
  return clamp((hits + squared / 2 + side * margin) / (trials + squared), 0, 1);
}
