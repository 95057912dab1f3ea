// Which of a link's frames speak for its present. A clear change ends the past outright. Slow drift, which
// a Kalman filter measures from the link's own history, makes old frames count less.
import { angleOf, disagreement, keepsTo, lowestSfInUse } from './change';
import { Evidence } from './evidence';
import { CHANGE, MAX_SEGMENTS, SEGMENT_ARRIVALS, gather, segmentAt } from './timeline';
import { Vector } from './vector';

/** The estimate looks back no further than it takes to cover this many frames. */
const WINDOW_FRAMES: i32 = 1000;
/** The memories, in frames, of the drifts that are tried. A drift adds 1 / memory² of variance a frame. */
const MEMORIES: StaticArray<f64> = [800, 500, 320, 200, 130, 80, 50, 32];
/** By how much a drift must raise the log likelihood to be believed. */
const DRIFT_EVIDENCE: f64 = 2;

const older = new Evidence();
const newer = new Evidence();
const angles = new Vector(MAX_SEGMENTS);
const lengths = new Vector(MAX_SEGMENTS);
/** By segment, how much of what was known before it still holds when it is added. */
const carried = new Vector(MAX_SEGMENTS);

/** The boundary within the span at which the link most clearly changed, or `from` if it did not. */
function clearestChange(from: i32, to: i32): i32 {
  gather(newer, from, to);
  older.clear();
  let best = from;
  let strongest = CHANGE;
  for (let boundary = from + 1; boundary < to; boundary++) {
    older.include(segmentAt(boundary - 1));
    newer.include(segmentAt(boundary - 1), -1);
    if (newer.received.sum() < SEGMENT_ARRIVALS) break;
    const strength = disagreement(older, newer);
    if (strength <= strongest) continue;
    best = boundary;
    strongest = strength;
  }
  return best;
}

function steadySince(from: i32, to: i32): i32 {
  for (let change = clearestChange(from, to); change > from; change = clearestChange(from, to)) from = change;
  return from;
}

/** The log likelihood of the segments' deliveries under a drift. Fills `carried`. */
function filter(from: i32, to: i32, drift: f64): f64 {
  let level = angles.at(from);
  let known = lengths.at(from);
  let score: f64 = 0;
  for (let index = from + 1; index < to; index++) {
    const frames = lengths.at(index);
    // The means of two neighbouring stretches of a random walk differ by a third of their joint variance.
    carried.set(index, 1 / (1 + (known * drift * (lengths.at(index - 1) + frames)) / 3));
    known *= carried.at(index);
    const variance = 1 / known + 1 / frames;
    const error = angles.at(index) - level;
    score -= 0.5 * ((error * error) / variance + Math.log(variance));
    known += frames;
    level += (error * frames) / known;
  }
  return score;
}

/** 0 unless drift is evident. Delivery at a mix of SFs follows the mix, so only one SF can show it. */
function findDrift(from: i32, to: i32): f64 {
  for (let index = from; index < to; index++) {
    gather(newer, index, index + 1);
    lengths.set(index, newer.frames);
    angles.set(index, angleOf(newer.received.sum(), newer.frames));
  }
  gather(newer, from, to);
  if (!keepsTo(newer, lowestSfInUse(newer))) return 0;
  let best: f64 = 0;
  let bestScore = filter(from, to, 0) + DRIFT_EVIDENCE;
  for (let tried = 0; tried < MEMORIES.length; tried++) {
    const drift = 1 / (MEMORIES[tried] * MEMORIES[tried]);
    const score = filter(from, to, drift);
    if (score <= bestScore) continue;
    best = drift;
    bestScore = score;
  }
  return best;
}

/** Fills `evidence` from the segments before `to`. Returns the first that counts for half or more. */
export function gatherPresent(evidence: Evidence, to: i32): i32 {
  evidence.clear();
  if (to == 0) return 0;
  let from = to;
  for (let frames = 0; from > 0 && frames < WINDOW_FRAMES;) frames += segmentAt(--from).frames;
  const steady = steadySince(from, to);
  const drift = findDrift(steady, to);
  filter(steady, to, drift);
  let weight: f64 = 1;
  let first = to;
  for (let index = to - 1; index >= steady; index--) {
    evidence.include(segmentAt(index), weight);
    if (weight >= 0.5) first = index;
    weight *= carried.at(index);
  }
  evidence.drift = drift;
  return first;
}
