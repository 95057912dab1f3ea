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

  /** The value of this rank, by Hoare's selection. It reorders the row. The library's sort allocates. */
  ranked(rank: i32): f64 {
    for (let low = 0, high = this.length - 1; low < high;) {
      const pivot = this.at(rank);
      let left = low;
      let right = high;
      while (left <= right) {
        while (this.at(left) < pivot) left++;
        while (pivot < this.at(right)) right--;
        if (left <= right) this.swap(left++, right--);
      }
      if (right < rank) low = left;
      if (rank < left) high = right;
    }
    return this.at(rank);
  }

  private swap(first: i32, second: i32): void {
    const value = this.at(first);
    this.set(first, this.at(second));
    this.set(second, value);
  }
}

export function vectors(count: i32, length: i32): StaticArray<Vector> {
  const rows = new StaticArray<Vector>(count);
  for (let row = 0; row < count; row++) rows[row] = new Vector(length);
  return rows;
}
