// How many nodes send in one slot: Poisson with mean `load`, cut off at the number of nodes.

/** Counts less likely than this, relative to the likeliest, are left out. */
const NEGLIGIBLE: f64 = 1e-15;
/** Enough for a load of a million, whose standard deviation is a thousand. */
const CAPACITY = 18_000;

/** The law of the count in a busy slot. */
export class BusySlots {
  fewest: i32 = 1;
  most: i32 = 1;
  /** The probability that a slot is busy. */
  busy: f64 = 0;
  meanCount: f64 = 1;
  private readonly shares: StaticArray<f64> = new StaticArray<f64>(CAPACITY);

  set(nodes: i32, load: f64): void {
    let count = <i32>Math.max(1, Math.min(<f64>nodes, load));
    let share: f64 = 1;
    for (; count > 1 && share > NEGLIGIBLE; count--) share *= <f64>count / load;
    const idle = count == 1 ? share / load : 0;
    this.fewest = count;
    let total: f64 = 0;
    let frames: f64 = 0;
    for (; count <= nodes && (share > NEGLIGIBLE || <f64>count <= load); count++) {
      this.shares[count - this.fewest] = share;
      total += share;
      frames += <f64>count * share;
      share *= load / <f64>(count + 1);
    }
    this.most = count - 1;
    this.busy = total / (total + idle);
    this.meanCount = frames / total;
    for (let index = 0; index <= this.most - this.fewest; index++) this.shares[index] /= total;
  }

  share(count: i32): f64 {
    return count < this.fewest || count > this.most ? 0 : this.shares[count - this.fewest];
  }

  /** The share of all frames that are sent in slots of this count. */
  frameShare(count: i32): f64 {
    return (<f64>count * this.share(count)) / this.meanCount;
  }
}
