// Populations keep their powers in even bins of SNR. The two end bins hold all that lies beyond them.
import { fadingExceeds } from '../propagation';
import { Fading } from '../scenario';
import { clamp } from '../special';

export const BIN_DB: f64 = 0.25;
export const LOWEST_DB: f64 = -130;
export const BINS: i32 = 1040;

/** A blur's tails are cut where they hold less than this. */
const NEGLIGIBLE: f64 = 1e-7;

/** Counts bins from the centre of the first, and stays below the centre of the last. */
export function positionOf(levelDb: f64): f64 {
  return clamp((levelDb - LOWEST_DB) / BIN_DB - 0.5, 0, <f64>BINS - 1.000001);
}

export function centreDb(bin: i32): f64 {
  return LOWEST_DB + (<f64>bin + 0.5) * BIN_DB;
}

/** The part of a bin that lies above a level. */
export function partAbove(bin: i32, levelDb: f64): f64 {
  return clamp((centreDb(bin) - levelDb) / BIN_DB + 0.5, 0, 1);
}

/** Shares a mass between the two nearest bins, which keeps its mean level. */
export function deposit(bins: StaticArray<f64>, levelDb: f64, mass: f64): void {
  const position = positionOf(levelDb);
  const bin = <i32>position;
  bins[bin] += mass * (<f64>bin + 1 - position);
  bins[bin + 1] += mass * (position - <f64>bin);
}

/** Fading or shadowing, as the probability of each shift in bins. */
export class Blur {
  lowest: i32 = 0;
  highest: i32 = 0;
  private readonly shares: StaticArray<f64> = new StaticArray<f64>(2 * BINS + 1);

  /** `sigma` is in nepers. */
  set(fading: Fading, sigma: f64): void {
    let shift = 0;
    while (shift < BINS && fadingExceeds(fading, sigma, (<f64>shift + 0.5) * BIN_DB) > NEGLIGIBLE) shift++;
    this.highest = shift;
    for (let above: f64 = 0; above < 1; shift--) {
      let reaching = fadingExceeds(fading, sigma, (<f64>shift - 0.5) * BIN_DB);
      if (reaching > 1 - NEGLIGIBLE || shift == -BINS) reaching = 1;
      this.shares[BINS + shift] = reaching - above;
      above = reaching;
    }
    this.lowest = shift + 1;
  }

  share(shift: i32): f64 {
    return unchecked(this.shares[BINS + shift]);
  }

  /** Overwrites `target` with the masses of `source`, blurred. */
  spread(source: StaticArray<f64>, target: StaticArray<f64>): void {
    target.fill(0);
    for (let bin = 0; bin < BINS; bin++) {
      const mass = source[bin];
      if (mass == 0) continue;
      for (let shift = this.lowest; shift <= this.highest; shift++) {
        unchecked((target[shifted(bin, shift)] += mass * this.share(shift)));
      }
    }
  }

  /** The mean of `values` as seen from a bin through the blur. */
  meanFrom(bin: i32, values: StaticArray<f64>): f64 {
    let mean: f64 = 0;
    for (let shift = this.lowest; shift <= this.highest; shift++) {
      mean += this.share(shift) * unchecked(values[shifted(bin, shift)]);
    }
    return mean;
  }
}

export function shifted(bin: i32, shift: i32): i32 {
  return min(BINS - 1, max(0, bin + shift));
}
