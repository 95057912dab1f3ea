import { BINS, Blur, positionOf } from './levels';

/** A probability that depends on a frame's level, and its means over fading and over a population. */
export class Response {
  /** Call `changed` after writing. */
  readonly byLevel: StaticArray<f64> = new StaticArray<f64>(BINS);
  /** NaN until asked for. */
  private readonly byMean: StaticArray<f64> = new StaticArray<f64>(BINS);

  constructor(private fading: Blur) {}

  changed(): void {
    this.byMean.fill(NaN);
  }

  /** For a link whose mean level is this bin's. */
  atBin(bin: i32): f64 {
    if (isNaN(this.byMean[bin])) this.byMean[bin] = this.fading.meanFrom(bin, this.byLevel);
    return this.byMean[bin];
  }

  atMean(meanDb: f64): f64 {
    const position = positionOf(meanDb);
    const bin = <i32>position;
    return this.atBin(bin) * (<f64>bin + 1 - position) + this.atBin(bin + 1) * (position - <f64>bin);
  }

  /** For frames whose levels, fading included, have these masses. */
  over(masses: StaticArray<f64>): f64 {
    let mean: f64 = 0;
    for (let bin = 0; bin < BINS; bin++) mean += masses[bin] * this.byLevel[bin];
    return mean;
  }
}
