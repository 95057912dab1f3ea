/** A seeded source of random numbers: SplitMix64. */
export class Random {
  private state: u64 = 0;

  seed(seed: u32): void {
    this.state = <u64>seed;
  }

  /** Strictly between 0 and 1. */
  uniform(): f64 {
    this.state += 0x9e3779b97f4a7c15;
    let bits = this.state;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return (<f64>(<i64>((bits ^ (bits >> 31)) >> 12)) + 0.5) / 4503599627370496.0;
  }

  /** With mean 1. */
  exponential(): f64 {
    return -Math.log(this.uniform());
  }

  /** Marsaglia's polar method. */
  normal(): f64 {
    let x: f64;
    let square: f64;
    do {
      x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      square = x * x + y * y;
    } while (square >= 1);
    return x * Math.sqrt((-2 * Math.log(square)) / square);
  }

  /**
   * The logarithm of a gamma variable with mean 1, by Marsaglia and Tsang's method. With a small shape the
   * variable itself is mostly too small for a double.
   */
  lnGamma(shape: f64): f64 {
    const offset = shape + 2.0 / 3.0;
    const slope = 1 / Math.sqrt(9 * offset);
    let cube: f64;
    let accepted: bool;
    do {
      const x = this.normal();
      const root = 1 + slope * x;
      const draw = this.uniform();
      cube = root * root * root;
      // The first test only spares most draws the logarithms of the second.
      accepted =
        draw < 1 - 0.0331 * x * x * x * x ||
        Math.log(draw) < (x * x) / 2 + offset * (1 - cube + Math.log(cube));
    } while (cube <= 0 || !accepted);
    return Math.log((offset * cube) / shape) - this.exponential() / shape;
  }
}
