// What a link did during one stretch of its life. These bytes are stored, so their layout is a format.
// Here and in the rest of this folder, an SF is an index: 0 is SF7.
import { SF_COUNT } from '../link-budget';
import { SNR_BINS } from './bins';

/** A row of 16-bit counts inside a segment. */
@unmanaged
export class Counts {
  at(index: i32): i32 {
    return load<u16>(changetype<usize>(this) + 2 * index);
  }

  add(index: i32, amount: i32): void {
    store<u16>(changetype<usize>(this) + 2 * index, this.at(index) + amount);
  }
}

/** No count may pass 16 bits, so neither may the frames that a segment covers. */
export const MAX_SEGMENT_FRAMES: i32 = 60_000;

const SNR: i32 = 0;
const RECEIVED: i32 = SNR + SNR_BINS;
const LOST: i32 = RECEIVED + SF_COUNT;
const UNPINNED: i32 = LOST + SF_COUNT;
const COUNTS: i32 = UNPINNED + SF_COUNT;
const HEADER_BYTES: i32 = 12;
export const SEGMENT_BYTES: i32 = HEADER_BYTES + 2 * COUNTS;

@unmanaged
export class Segment {
  /** Unix seconds of the last frame, or 0. */
  timeS: u32;
  /** The sum of the squared lengths of runs of lost frames, which tells how bursty loss is. */
  gapSquares: f32;
  /** Unpinned frames for which the number lost just before is known. */
  gaps: u16;
  /** Those lost frames. Their SF is unknown. */
  gapLost: u16;

  /** Received frames, by SNR bin. */
  get snr(): Counts {
    return this.counts(SNR);
  }

  get received(): Counts {
    return this.counts(RECEIVED);
  }

  /** Lost while the device kept to one SF. */
  get lost(): Counts {
    return this.counts(LOST);
  }

  /** The part of `received` that says nothing of loss at its own SF: first frames, changes of SF. */
  get unpinned(): Counts {
    return this.counts(UNPINNED);
  }

  get frames(): i32 {
    let total = <i32>this.gapLost;
    for (let sf = 0; sf < SF_COUNT; sf++) total += this.received.at(sf) + this.lost.at(sf);
    return total;
  }

  clear(): void {
    memory.fill(changetype<usize>(this), 0, SEGMENT_BYTES);
  }

  absorb(later: Segment): void {
    for (let index = 0; index < COUNTS; index++) this.counts(0).add(index, later.counts(0).at(index));
    this.timeS = later.timeS;
    this.gapSquares += later.gapSquares;
    this.gaps += later.gaps;
    this.gapLost += later.gapLost;
  }

  private counts(first: i32): Counts {
    return changetype<Counts>(changetype<usize>(this) + HEADER_BYTES + 2 * first);
  }
}
