// All that the estimate knows of a link's own frames: a sum of segments, or a survey's counts.
import { SF_COUNT } from '../link-budget';
import { SNR_BINS, binSnrDb } from './bins';
import { Segment } from './segment';
import { Vector } from './vector';

/** The fields mean what those of a Segment do. */
export class Evidence {
  readonly snr: Vector = new Vector(SNR_BINS);
  readonly received: Vector = new Vector(SF_COUNT);
  readonly lost: Vector = new Vector(SF_COUNT);
  readonly unpinned: Vector = new Vector(SF_COUNT);
  /** For a table of totals, which has no single readings. NaN elsewhere. */
  readonly meanSnrDb: Vector = new Vector(SF_COUNT);
  /** Whether any of `meanSnrDb` is known. */
  isTable: bool = false;
  gaps: f64 = 0;
  gapLost: f64 = 0;
  gapSquares: f64 = 0;
  /** How fast delivery drifts: the variance that each frame adds, over that of a single frame's fate. */
  drift: f64 = 0;

  clear(): void {
    this.snr.fill(0);
    this.received.fill(0);
    this.lost.fill(0);
    this.unpinned.fill(0);
    this.meanSnrDb.fill(NaN);
    this.isTable = false;
    this.gaps = this.gapLost = this.gapSquares = this.drift = 0;
  }

  /** A `weight` of -1 takes the segment out again. */
  include(segment: Segment, weight: f64 = 1): void {
    for (let bin = 0; bin < SNR_BINS; bin++) this.snr.add(bin, weight * segment.snr.at(bin));
    for (let sf = 0; sf < SF_COUNT; sf++) {
      this.received.add(sf, weight * segment.received.at(sf));
      this.lost.add(sf, weight * segment.lost.at(sf));
      this.unpinned.add(sf, weight * segment.unpinned.at(sf));
    }
    this.gaps += weight * segment.gaps;
    this.gapLost += weight * segment.gapLost;
    this.gapSquares += weight * segment.gapSquares;
  }

  /** Frames known to have been sent at this SF. */
  framesAt(sf: i32): f64 {
    return this.received.at(sf) + this.lost.at(sf);
  }

  get allLost(): f64 {
    return this.lost.sum() + this.gapLost;
  }

  get frames(): f64 {
    return this.received.sum() + this.allLost;
  }

  /** Received frames for which the number lost just before is known. */
  get counted(): f64 {
    return this.received.sum() - this.unpinned.sum() + this.gaps;
  }

  /** NaN without readings. */
  get snrMeanDb(): f64 {
    let total: f64 = 0;
    for (let bin = 0; bin < SNR_BINS; bin++) total += this.snr.at(bin) * binSnrDb(bin);
    return total / this.snr.sum();
  }

  /** The variance of the runs of lost frames, over what it would be were frames lost independently. */
  get dispersion(): f64 {
    const counted = this.counted;
    const meanGap = this.allLost / counted;
    if (!(counted > 0 && meanGap > 0)) return 1;
    return Math.max(1, (this.gapSquares / counted - meanGap * meanGap) / (meanGap * (1 + meanGap)));
  }
}
