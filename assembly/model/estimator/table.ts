// A table of totals: for each SF, how many frames arrived and their mean SNR. Its rows were measured one
// after another, so the link stood a little higher or lower for each, which shows in both figures.
import { SF_COUNT } from '../link-budget';
import { Candidate } from './candidate';
import { Evidence } from './evidence';
import { tailMean } from './laws';
import { quickLog } from './quick-log';
import { Vector, vectors } from './vector';

/** How far a link's mean SNR wanders between rows. */
const WANDER_DB: f64 = 1;
/** A row's shift is integrated out over this many values. */
const SHIFTS: i32 = 7;
const STEP_DB: f64 = 0.9 * WANDER_DB;
/** No row may fix its shift much more finely than a step, so its mean is blurred and its frames are capped. */
const MEAN_VARIANCE_DB2: f64 = 0.25;
const MOST_ROW_FRAMES: f64 = 50;
const NEGLIGIBLE_SCORE: f64 = -4;

const reaches = vectors(SF_COUNT, SHIFTS);
/** By SF and shift, the part of the log likelihood that does not depend on the unexplained share. */
const arrivalScores = vectors(SF_COUNT, SHIFTS);
const scores = new Vector(SHIFTS);

function rowWeight(evidence: Evidence, sf: i32): f64 {
  return Math.min(1, MOST_ROW_FRAMES / evidence.framesAt(sf));
}

/** The mean is that of the frames that were lucky. */
function scoreMean(evidence: Evidence, candidate: Candidate, sf: i32, shiftDb: f64): f64 {
  const seenDb = evidence.meanSnrDb.at(sf);
  if (isNaN(seenDb)) return 0;
  const z = candidate.edgeZ(sf, shiftDb);
  const luck = tailMean(candidate.shape, z);
  const luckDb = luck * candidate.spreadDb * candidate.spreadDb * candidate.perBlurredDb;
  const errorDb = seenDb - candidate.medianDb - shiftDb - luckDb;
  const spreadDb = candidate.spreadDb * Math.min(1, luck - z);
  const variance = (spreadDb * spreadDb) / evidence.received.at(sf) + MEAN_VARIANCE_DB2;
  return -0.5 * ((errorDb * errorDb) / variance + quickLog(variance));
}

function prepareRow(evidence: Evidence, candidate: Candidate, sf: i32): void {
  const received = rowWeight(evidence, sf) * evidence.received.at(sf);
  for (let shift = 0; shift < SHIFTS; shift++) {
    const shiftDb = STEP_DB * (shift - SHIFTS / 2);
    const reach = candidate.reachAt(sf, shiftDb);
    const prior = (-0.5 * shiftDb * shiftDb) / (WANDER_DB * WANDER_DB);
    reaches[sf].set(shift, reach);
    arrivalScores[sf].set(
      shift,
      prior + received * quickLog(reach) + scoreMean(evidence, candidate, sf, shiftDb),
    );
  }
}

function scoreRow(evidence: Evidence, sf: i32, unexplained: f64): f64 {
  const weight = rowWeight(evidence, sf);
  const lost = weight * evidence.lost.at(sf);
  let best = -Infinity;
  for (let shift = 0; shift < SHIFTS; shift++) {
    const score =
      arrivalScores[sf].at(shift) + lost * quickLog(1 - reaches[sf].at(shift) * (1 - unexplained));
    scores.set(shift, score);
    if (score > best) best = score;
  }
  let likelihood: f64 = 0;
  for (let shift = 0; shift < SHIFTS; shift++) {
    const below = scores.at(shift) - best;
    if (below > NEGLIGIBLE_SCORE) likelihood += below == 0 ? 1 : Mathf.exp(<f32>below);
  }
  return best + quickLog(likelihood) + weight * evidence.received.at(sf) * quickLog(1 - unexplained);
}

export function prepareTable(evidence: Evidence, candidate: Candidate): void {
  for (let sf = 0; sf < SF_COUNT; sf++) if (evidence.framesAt(sf) > 0) prepareRow(evidence, candidate, sf);
}

/** The log likelihood under the prepared candidate. A table tells of no traffic, so it has no collisions. */
export function scoreTable(evidence: Evidence, unexplained: f64): f64 {
  let score: f64 = 0;
  for (let sf = 0; sf < SF_COUNT; sf++)
    if (evidence.framesAt(sf) > 0) score += scoreRow(evidence, sf, unexplained);
  return score;
}
