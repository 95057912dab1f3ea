// One possible truth about a link, and how likely it makes what was seen.
import { SF_COUNT } from '../link-budget';
import { clamp } from '../special';
import { SATURATION_DB, binSnrDb } from './bins';
import { Edge, edgeDb, edgeWidthDb } from './edge';
import { Shape, tail } from './laws';
import { Link } from './link';
import { quickLog } from './quick-log';
import { Vector } from './vector';

/** The least chance given to a reading, and to an SF. The second is larger, as one is divided by the other. */
const LEAST_READING: f64 = 1e-8;
const LEAST_REACH: f64 = 1e-5;
/** The chance of a reading in any one bin that no law explains, so that a stray one cannot widen the fit. */
const WILD_READING: f64 = 0.0003;

export class Candidate {
  medianDb: f64 = 0;
  spreadDb: f64 = 1;
  shape: Shape = Shape.Normal;
  edge: Edge = Edge.Sharp;
  /** The true exposure to collisions over the one computed from the traffic heard. */
  loadFactor: f64 = 1;
  /** By SF, the chance of being strong enough, and then of surviving collisions. Set by `derive`. */
  readonly reach: Vector = new Vector(SF_COUNT);
  readonly survival: Vector = new Vector(SF_COUNT);
  /** One over the spread, once the edge's width has widened it. */
  perBlurredDb: f64 = 1;

  edgeZ(sf: i32, powerDb: f64): f64 {
    return (edgeDb(this.edge, sf) - powerDb - this.medianDb) * this.perBlurredDb;
  }

  reachAt(sf: i32, powerDb: f64): f64 {
    return clamp(tail(this.shape, this.edgeZ(sf, powerDb)), LEAST_REACH, 1 - LEAST_READING);
  }

  survivalOf(exposure: f64): f64 {
    return exposure == 0 ? 1 : Mathf.exp(<f32>(-exposure * this.loadFactor));
  }

  derive(link: Link): void {
    const widthDb = edgeWidthDb(this.edge);
    this.perBlurredDb = 1 / Math.sqrt(this.spreadDb * this.spreadDb + widthDb * widthDb);
    for (let sf = 0; sf < SF_COUNT; sf++) {
      this.reach.set(sf, this.reachAt(sf, 0));
      this.survival.set(sf, this.survivalOf(link.exposureMet.at(sf)));
    }
  }

  /** `unexplained` is the share of frames lost whatever their strength and the traffic. */
  delivery(sf: i32, unexplained: f64): f64 {
    return Math.max(1e-12, this.reach.at(sf) * this.survival.at(sf) * (1 - unexplained));
  }

  /** How many frames are lost for the unpinned ones to arrive. */
  expectedGapLoss(link: Link, unexplained: f64): f64 {
    let lost: f64 = 0;
    for (let sf = 0; sf < SF_COUNT; sf++) {
      const unpinned = link.evidence.unpinned.at(sf);
      if (unpinned > 0) lost += unpinned * (1 / this.delivery(sf, unexplained) - 1);
    }
    return lost;
  }

  /** The log likelihood of the SNR readings. */
  scoreReadings(link: Link): f64 {
    const perDb = 1 / this.spreadDb;
    let meanReach: f64 = 0;
    for (let sf = 0; sf < SF_COUNT; sf++) meanReach += link.evidence.framesAt(sf) * this.reach.at(sf);
    const wild = (WILD_READING * meanReach) / link.frames + LEAST_READING;
    let score = link.edgeScore.at(this.edge);
    let z = (binSnrDb(link.lowestBin) - 0.5 - this.medianDb) * perDb;
    let above = tail(this.shape, z);
    for (let bin = link.lowestBin; bin <= link.highestBin; bin++) {
      z += perDb;
      const beyond = tail(this.shape, z);
      score += link.snr.at(bin) * quickLog(above - beyond + wild);
      above = beyond;
    }
    return (
      score +
      link.saturated * quickLog(tail(this.shape, (SATURATION_DB - this.medianDb) * perDb) + LEAST_READING)
    );
  }

  /** The log likelihood of which frames arrived. Lost frames enter here, as censored samples. */
  scoreCounts(link: Link, unexplained: f64): f64 {
    const evidence = link.evidence;
    let score: f64 = 0;
    for (let sf = 0; sf < SF_COUNT; sf++) {
      if (evidence.framesAt(sf) == 0) continue;
      const delivery = this.delivery(sf, unexplained);
      const received = evidence.received.at(sf);
      score +=
        (received - evidence.unpinned.at(sf)) * quickLog(delivery) +
        evidence.lost.at(sf) * quickLog(1 - delivery);
      // A reading is known only of a frame that was strong enough.
      score -= received * (1 - link.unread) * quickLog(this.reach.at(sf));
    }
    const unpinned = evidence.unpinned.sum();
    if (unpinned == 0 || evidence.gaps + evidence.gapLost == 0) return score;
    const lost = this.expectedGapLoss(link, unexplained);
    const sent = unpinned + lost;
    return score + evidence.gaps * quickLog(unpinned / sent) + evidence.gapLost * quickLog(lost / sent);
  }
}
