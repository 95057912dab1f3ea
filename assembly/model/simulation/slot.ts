/** At -25 dB at most 317 frames can each hold the share of the total that decoding takes. */
export const MOST_DECODED: i32 = 320;

/** The multi-capture receiver over one slot. It keeps only frames that can still win, however many arrive. */
export class Slot {
  /** Powers are relative to the strongest so far, whose logarithm this is, so none overflows or vanishes. */
  private reference: f64 = 0;
  private total: f64 = 0;
  private winningShare: f64 = 0;
  private size: i32 = 0;
  private readonly contenders: StaticArray<f64> = new StaticArray<f64>(2 * MOST_DECODED);

  /** `threshold` is a plain ratio, and `noiseLevel` the logarithm of this slot's noise power. */
  begin(threshold: f64, noiseLevel: f64): void {
    this.winningShare = threshold / (1 + threshold);
    this.reference = noiseLevel;
    this.total = 1;
    this.size = 0;
  }

  add(level: f64): void {
    if (level > this.reference) {
      const shrink = Math.exp(this.reference - level);
      for (let index = 0; index < this.size; index++) this.contenders[index] *= shrink;
      this.total *= shrink;
      this.reference = level;
    }
    const power = Math.exp(level - this.reference);
    this.total += power;
    if (this.size == this.contenders.length) this.decoded();
    if (power > this.winningShare * this.total) this.contenders[this.size++] = power;
  }

  /** Drops the frames that have lost, and counts the rest. */
  decoded(): i32 {
    let kept = 0;
    for (let index = 0; index < this.size; index++) {
      const power = this.contenders[index];
      if (power > this.winningShare * this.total) this.contenders[kept++] = power;
    }
    return (this.size = kept);
  }
}
