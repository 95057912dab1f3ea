// The question put to the estimator, and what can be worked out from it before any sampling.
import { SF_COUNT } from '../link-budget';
import { FIRST_SATURATED_BIN, SNR_BINS, binSnrDb } from './bins';
import { EDGES, Edge, decoded, edgeDb } from './edge';
import { Evidence } from './evidence';
import { Traffic } from './traffic';
import { Vector, vectors } from './vector';

/** Keeps divisions by a chance of being decoded finite, for readings that should not have been. */
const LEAST_DECODED: f64 = 0.01;
/** Noise in a reading now and then puts it far below any edge. */
const STRAY_DECODED: f64 = 0.02;
const LEAST_SURVIVAL: f64 = 0.02;
const FITTING_ROUNDS: i32 = 4;

export class Link {
  readonly evidence: Evidence = new Evidence();
  readonly airtimeS: Vector = new Vector(SF_COUNT);
  /** The level of its frames whose SNR is saturated or missing. NaN if there were none. */
  strongLevelDb: f64 = NaN;
  /** The chance that the gateway's edge is gradual. */
  gradual: f64 = 0.5;
  /** The traffic that its frames met, and the traffic and change of power to predict for. */
  readonly met: Traffic = new Traffic();
  readonly ahead: Traffic = new Traffic();
  powerDb: f64 = 0;

  /** The readings by SF, as they would have been had collisions not favoured the strong ones. */
  private readonly readings: StaticArray<Vector> = vectors(SF_COUNT, SNR_BINS);
  /** Their sum over the SFs. */
  readonly snr: Vector = new Vector(SNR_BINS);
  /** The first and last unsaturated bins that hold a reading, and the readings that are saturated. */
  lowestBin: i32 = 0;
  highestBin: i32 = -1;
  saturated: f64 = 0;
  /** By SF, minus the log of the chance of surviving collisions. */
  readonly exposureMet: Vector = new Vector(SF_COUNT);
  readonly exposureAhead: Vector = new Vector(SF_COUNT);
  private readonly transfers: StaticArray<Vector> = vectors(EDGES * SF_COUNT, SF_COUNT);
  /** By edge, the log likelihood that frames with these readings were decoded at all. */
  readonly edgeScore: Vector = new Vector(EDGES);
  /** The share of received frames that came without a reading. */
  unread: f64 = 0;
  /** Sums of the evidence that every candidate needs. */
  received: f64 = 0;
  frames: f64 = 0;
  /** The frames whose fate is known. */
  trials: f64 = 0;

  prepare(): void {
    this.received = this.evidence.received.sum();
    this.frames = this.evidence.frames;
    this.trials = this.evidence.counted + this.evidence.allLost;
    this.unread = this.received > 0 ? Math.max(0, 1 - this.evidence.snr.sum() / this.received) : 1;
    this.splitReadings();
    this.snr.fill(0);
    for (let sf = 0; sf < SF_COUNT; sf++) this.undoCapture(sf);
    this.findRange();
    for (let sf = 0; sf < SF_COUNT; sf++) {
      this.exposureMet.set(sf, this.exposure(this.met, sf, 0));
      this.exposureAhead.set(sf, this.exposure(this.ahead, sf, this.powerDb));
      for (let edge = 0; edge < EDGES; edge++) this.countTransfers(edge, sf);
    }
    for (let edge = 0; edge < EDGES; edge++) this.edgeScore.set(edge, this.scoreEdge(edge));
  }

  /** By SF, how many of the frames read at `sentSf` would also have been decoded there, at `powerDb`. */
  transfer(edge: Edge, sentSf: i32): Vector {
    return unchecked(this.transfers[edge * SF_COUNT + sentSf]);
  }

  /** One histogram serves all SFs. Iterative proportional fitting gives each SF its likely part of it. */
  private splitReadings(): void {
    const edge = this.gradual > 0.5 ? Edge.Gradual : Edge.Sharp;
    for (let sf = 0; sf < SF_COUNT; sf++) {
      const row = this.readings[sf];
      row.fill(0);
      if (this.evidence.received.at(sf) == 0) continue;
      for (let bin = 0; bin < SNR_BINS; bin++) row.set(bin, Math.max(1e-6, decoded(edge, sf, binSnrDb(bin))));
    }
    for (let round = 0; round < FITTING_ROUNDS; round++) {
      for (let bin = 0; bin < SNR_BINS; bin++) this.fitColumn(bin);
      for (let sf = 0; sf < SF_COUNT; sf++) this.fitRow(sf);
    }
  }

  private fitColumn(bin: i32): void {
    let total: f64 = 0;
    for (let sf = 0; sf < SF_COUNT; sf++) total += this.readings[sf].at(bin);
    if (total == 0) return;
    const factor = this.evidence.snr.at(bin) / total;
    for (let sf = 0; sf < SF_COUNT; sf++) this.readings[sf].set(bin, this.readings[sf].at(bin) * factor);
  }

  private fitRow(sf: i32): void {
    const total = this.readings[sf].sum();
    if (total > 0) this.readings[sf].scale((this.evidence.received.at(sf) * (1 - this.unread)) / total);
  }

  private findRange(): void {
    this.lowestBin = FIRST_SATURATED_BIN;
    this.highestBin = -1;
    this.saturated = 0;
    for (let bin = 0; bin < SNR_BINS; bin++) {
      if (bin >= FIRST_SATURATED_BIN) this.saturated += this.snr.at(bin);
      else if (this.snr.at(bin) > 0) {
        this.lowestBin = min(this.lowestBin, bin);
        this.highestBin = bin;
      }
    }
  }

  private scoreEdge(edge: Edge): f64 {
    const evidence = this.evidence;
    const frames = evidence.frames - evidence.gapLost;
    let score: f64 = 0;
    for (let bin = 0; bin < FIRST_SATURATED_BIN; bin++) {
      if (evidence.snr.at(bin) == 0) continue;
      let share = STRAY_DECODED;
      for (let sf = 0; sf < SF_COUNT; sf++) {
        share += (evidence.framesAt(sf) / frames) * decoded(edge, sf, binSnrDb(bin));
      }
      score += evidence.snr.at(bin) * Math.log(share);
    }
    return score;
  }

  private levelDb(bin: i32): f64 {
    const saturated = bin >= FIRST_SATURATED_BIN && !isNaN(this.strongLevelDb);
    return saturated ? Math.max(binSnrDb(bin), this.strongLevelDb) : binSnrDb(bin);
  }

  private undoCapture(sf: i32): void {
    const row = this.readings[sf];
    for (let bin = 0; bin < SNR_BINS; bin++) {
      if (row.at(bin) == 0) continue;
      const survival = this.met.survival(sf, this.airtimeS.at(sf), this.levelDb(bin));
      row.set(bin, row.at(bin) / Math.max(LEAST_SURVIVAL, survival));
    }
    this.fitRow(sf);
    for (let bin = 0; bin < SNR_BINS; bin++) this.snr.add(bin, row.at(bin));
  }

  private exposure(traffic: Traffic, sf: i32, powerDb: f64): f64 {
    const airtimeS = this.airtimeS.at(sf);
    // Where no reading is strong enough, a frame that does get through is just above the limit.
    const marginalDb = edgeDb(Edge.Sharp, sf) + 1;
    const blindDb =
      this.unread == 1 && !isNaN(this.strongLevelDb) ? this.strongLevelDb + powerDb : marginalDb;
    let frames: f64 = LEAST_DECODED;
    let survivors = frames * traffic.survival(sf, airtimeS, Math.max(marginalDb, blindDb));
    for (let bin = 0; bin < SNR_BINS; bin++) {
      const levelDb = this.levelDb(bin) + powerDb;
      const strongEnough = this.snr.at(bin) * decoded(Edge.Sharp, sf, levelDb);
      if (strongEnough == 0) continue;
      frames += strongEnough;
      survivors += strongEnough * traffic.survival(sf, airtimeS, levelDb);
    }
    return -Math.log(Math.max(1e-6, survivors / frames));
  }

  private countTransfers(edge: Edge, sentSf: i32): void {
    const counts = this.transfer(edge, sentSf);
    counts.fill(0);
    for (let bin = 0; bin < SNR_BINS; bin++) {
      const frames = this.readings[sentSf].at(bin);
      if (frames == 0) continue;
      const then = Math.max(LEAST_DECODED, decoded(edge, sentSf, binSnrDb(bin)));
      for (let sf = 0; sf < SF_COUNT; sf++) {
        const isEasier = edgeDb(edge, sf) - this.powerDb <= edgeDb(edge, sentSf);
        const share = isEasier ? 1 : decoded(edge, sf, this.levelDb(bin) + this.powerDb) / then;
        counts.add(sf, frames * Math.min(1, share));
      }
    }
  }
}
