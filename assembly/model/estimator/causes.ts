// What the weighed candidates say about a link's signal, and about why it loses frames.
import { SF_COUNT } from '../link-budget';
import { Candidate } from './candidate';
import { imputeSent } from './forecast';
import { Link } from './link';
import { candidates, trust, unexplainedShares, weights } from './posterior';
import { Vector } from './vector';

export enum Cause {
  WeakSignal,
  Collisions,
  Unexplained,
}

const NEGLIGIBLE_WEIGHT: f64 = 1e-4;

/** By cause. They add up to 1. */
export const causes = new Vector(3);

function blame(frames: f64, reach: f64, survival: f64, unexplained: f64): void {
  causes.add(Cause.WeakSignal, frames * (1 - reach));
  causes.add(Cause.Collisions, frames * reach * (1 - survival));
  causes.add(Cause.Unexplained, frames * reach * survival * unexplained);
}

function blameLost(link: Link, candidate: Candidate, unexplained: f64, weight: f64): void {
  const sent = imputeSent(link, candidate, unexplained);
  for (let sf = 0; sf < SF_COUNT; sf++) {
    const lost = Math.max(0, sent.at(sf) - link.evidence.received.at(sf));
    if (lost == 0) continue;
    const frames = (weight * lost) / (1 - candidate.delivery(sf, unexplained));
    blame(frames, candidate.reach.at(sf), candidate.survival.at(sf), unexplained);
  }
}

/** Fills `causes` for the frames that were lost or, given an SF, for those it is expected to lose. */
export function findCauses(link: Link, sf: i32): void {
  causes.fill(0);
  for (let entry = 0; entry < weights.length; entry++) {
    const weight = weights.at(entry);
    if (weight < NEGLIGIBLE_WEIGHT) continue;
    const candidate = candidates[entry >> 1];
    const unexplained = unexplainedShares.at(entry);
    if (sf < 0) blameLost(link, candidate, unexplained, weight);
    else
      blame(
        weight,
        candidate.reachAt(sf, link.powerDb),
        candidate.survivalOf(link.exposureAhead.at(sf)),
        unexplained,
      );
  }
  if (!(causes.sum() > 0)) causes.set(Cause.Unexplained, 1);
  causes.scale(1 / causes.sum());
}

export class SignalSummary {
  medianDb: f64 = 0;
  /** The standard error of `medianDb`, with tempering undone. */
  errorDb: f64 = 0;
  spreadDb: f64 = 0;

  update(link: Link): void {
    let squares: f64 = 0;
    this.medianDb = this.spreadDb = 0;
    for (let entry = 0; entry < weights.length; entry++) {
      const candidate = candidates[entry >> 1];
      this.medianDb += weights.at(entry) * candidate.medianDb;
      squares += weights.at(entry) * candidate.medianDb * candidate.medianDb;
      this.spreadDb += weights.at(entry) * candidate.spreadDb;
    }
    const variance = Math.max(0, squares - this.medianDb * this.medianDb);
    this.errorDb = Math.sqrt(variance * (link.unread < 1 ? trust(link) : 1));
  }
}
