import { createHash } from 'node:crypto';

/**
 * A seeded stream (sfc32). Each purpose has its own, so that changing the fading, say, moves no node
 * and changes no key.
 */
export class Random {
  private readonly state: Int32Array;

  constructor(seed: number, purpose: string) {
    const digest = createHash('sha256').update(`${seed}/${purpose}`).digest();
    this.state = Int32Array.from([0, 4, 8, 12], (offset) => digest.readInt32LE(offset));
  }

  uint32(): number {
    const { state } = this;
    const b = state[1]!;
    const c = state[2]!;
    const counter = state[3]!;
    const result = (state[0]! + b + counter) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    state[3] = counter + 1;
    return result >>> 0;
  }

  /** Strictly between 0 and 1, so that its logarithm is finite. */
  uniform(): number {
    return (this.uint32() + 0.5) / 2 ** 32;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** Mean 0, standard deviation 1 (Box and Muller). */
  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Scale 1, for a shape of at most 1 (Ahrens and Dieter's rejection method). */
  gamma(shape: number): number {
    const bound = 1 + shape / Math.E;
    for (;;) {
      const pick = bound * this.uniform();
      const x = pick <= 1 ? pick ** (1 / shape) : -Math.log((bound - pick) / shape);
      if (this.uniform() <= (pick <= 1 ? Math.exp(-x) : x ** (shape - 1))) return x;
    }
  }

  bytes(length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length + 3);
    for (let index = 0; index < length; index += 4) bytes.writeUInt32LE(this.uint32(), index);
    return bytes.subarray(0, length);
  }
}
