/** Points of the interpolation, and how many of them lie below the cell in question. */
const ORDER = 12;
const BELOW = ORDER / 2 - 1;

/** How far from a position its interpolation reaches, in points. */
const REACH: i32 = ORDER / 2 + 1;

const basis = new StaticArray<f64>(ORDER);
const basisScale = new StaticArray<f64>(ORDER);
for (let point = 0; point < ORDER; point++) {
  let product: f64 = 1;
  for (let other = 0; other < ORDER; other++) if (other != point) product *= <f64>(point - other);
  basisScale[point] = 1 / product;
}

/** Fills `basis` with the Lagrange weights for a position, and returns the point that the first belongs to. */
function lagrange(position: f64): i32 {
  const first = <i32>Math.floor(position) - BELOW;
  const x = position - <f64>first;
  let product: f64 = 1;
  for (let point = 0; point < ORDER; point++) {
    unchecked((basis[point] = product * basisScale[point]));
    product *= x - <f64>point;
  }
  product = 1;
  for (let point = ORDER - 1; point >= 0; point--) {
    unchecked((basis[point] *= product));
    product *= x - <f64>point;
  }
  return first;
}

/**
 * Numbers at the whole points from `first` to `last`: the samples of a function, or the weights of a
 * distribution. A distribution laid down with `deposit` gives the right mean of every smooth function, to
 * about ten digits, even if it has jumps or spikes itself. Sums of variables are then convolutions.
 */
export class Lattice {
  first: i32 = 0;
  last: i32 = -1;
  private readonly values: StaticArray<f64>;

  constructor(capacity: i32) {
    this.values = new StaticArray<f64>(capacity);
  }

  /** Sets the extent and zeroes it. Traps if it does not fit, which the parameters' ranges rule out. */
  reset(first: i32, last: i32): void {
    this.first = first;
    this.last = last;
    for (let index = 0; index <= last - first; index++) this.values[index] = 0;
  }

  /** Makes room for deposits and interpolation between two positions. */
  span(from: f64, to: f64): void {
    this.reset(<i32>Math.floor(from) - REACH, <i32>Math.ceil(to) + REACH);
  }

  get(point: i32): f64 {
    return this.values[point - this.first];
  }

  set(point: i32, value: f64): void {
    this.values[point - this.first] = value;
  }

  add(point: i32, value: f64): void {
    this.values[point - this.first] += value;
  }

  sum(): f64 {
    let sum: f64 = 0;
    for (let point = this.first; point <= this.last; point++) sum += this.get(point);
    return sum;
  }

  deposit(position: f64, mass: f64): void {
    const first = lagrange(position);
    for (let point = 0; point < ORDER; point++) this.add(first + point, mass * unchecked(basis[point]));
  }

  interpolate(position: f64): f64 {
    const first = lagrange(position);
    let sum: f64 = 0;
    for (let point = 0; point < ORDER; point++) sum += this.get(first + point) * unchecked(basis[point]);
    return sum;
  }

  /** Fills this lattice's extent with the convolution of two others, which are zero outside theirs. */
  convolve(left: Lattice, right: Lattice): void {
    const leftValues = left.values;
    const rightValues = right.values;
    for (let point = this.first; point <= this.last; point++) {
      const offset = point - left.first - right.first;
      const end = min(left.last - left.first, offset);
      let index = max(0, offset - (right.last - right.first));
      // Two sums, so that each addition need not wait for the one before.
      let even: f64 = 0;
      let odd: f64 = 0;
      for (; index < end; index += 2) {
        even += unchecked(leftValues[index] * rightValues[offset - index]);
        odd += unchecked(leftValues[index + 1] * rightValues[offset - index - 1]);
      }
      if (index == end) even += unchecked(leftValues[index] * rightValues[offset - index]);
      this.set(point, even + odd);
    }
  }
}
