/** A fixed row of numbers. Made while the module starts and refilled, since memory is never freed. */
export class Vector {
  private readonly values: StaticArray<f64>;

  constructor(public length: i32) {
    this.values = new StaticArray<f64>(length);
  }

  at(index: i32): f64 {
    return unchecked(this.values[index]);
  }

  set(index: i32, value: f64): void {
    unchecked((this.values[index] = value));
  }

  add(index: i32, amount: f64): void {
    this.set(index, this.at(index) + amount);
  }

  fill(value: f64): void {
    for (let index = 0; index < this.length; index++) this.set(index, value);
  }

  sum(): f64 {
    let total: f64 = 0;
    for (let index = 0; index < this.length; index++) total += this.at(index);
    return total;
  }

  scale(factor: f64): void {
    for (let index = 0; index < this.length; index++) this.set(index, this.at(index) * factor);
  }

  /** Shell's sort of the first `count` values. The library's sort allocates. */
  sort(count: i32): void {
    for (let stride = 40; stride > 0; stride /= 3) {
      for (let next = stride; next < count; next++) {
        const value = this.at(next);
        let place = next;
        for (; place >= stride && this.at(place - stride) > value; place -= stride) {
          this.set(place, this.at(place - stride));
        }
        this.set(place, value);
      }
    }
  }
}

export function vectors(count: i32, length: i32): StaticArray<Vector> {
  const rows = new StaticArray<Vector>(count);
  for (let row = 0; row < count; row++) rows[row] = new Vector(length);
  return rows;
}
