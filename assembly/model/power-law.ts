/** The distribution of the power with which frames arrive, in dB above the noise floor. */
export abstract class PowerLaw {
  /** The probability that a frame is stronger than `levelDb`. */
  abstract exceeds(levelDb: f64): f64;
}

/** Even bins, with each bin's frames spread evenly over it. Fill `mass`, then call `normalise`. */
export class Histogram extends PowerLaw {
  readonly mass: StaticArray<f64>;
  /** The mass at or above each bin's lower edge. */
  private readonly tail: StaticArray<f64>;

  constructor(
    public lowestDb: f64,
    public binDb: f64,
    public bins: i32,
  ) {
    super();
    this.mass = new StaticArray<f64>(bins);
    this.tail = new StaticArray<f64>(bins + 1);
  }

  centreDb(bin: i32): f64 {
    return this.lowestDb + (<f64>bin + 0.5) * this.binDb;
  }

  /** Scales the masses to a sum of 1 and returns the sum they had. An empty histogram exceeds nothing. */
  normalise(): f64 {
    let total: f64 = 0;
    for (let bin = 0; bin < this.bins; bin++) total += this.mass[bin];
    for (let bin = this.bins - 1; bin >= 0; bin--) {
      if (total > 0) this.mass[bin] /= total;
      this.tail[bin] = this.tail[bin + 1] + this.mass[bin];
    }
    return total;
  }

  exceeds(levelDb: f64): f64 {
    const position = Math.max(0, (levelDb - this.lowestDb) / this.binDb);
    if (position >= <f64>this.bins) return 0;
    const bin = <i32>position;
    return this.tail[bin] - (position - <f64>bin) * this.mass[bin];
  }
}
