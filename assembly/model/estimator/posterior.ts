// Weighs candidates for a link's truth by adaptive importance sampling. The points are a Halton
// sequence, so the same evidence always gives the same answer.
import { SF_COUNT } from '../link-budget';
import { clamp } from '../special';
import { SATURATION_DB } from './bins';
import { Candidate } from './candidate';
import { Edge, edgeAt, edgeDb } from './edge';
import { Shape } from './laws';
import { Link } from './link';
import { quickLog } from './quick-log';
import { prepareTable, scoreTable } from './table';
import { Vector, vectors } from './vector';

/**
 * No family of laws is exactly right, so the fit is trusted no further than this many received frames
 * would warrant. What is measured beyond that enters the prediction directly (see forecast.ts).
 */
const TRUSTED_FRAMES: f64 = 160;

export const CANDIDATES: i32 = 250;
const SCOUTS: i32 = 40;
const SCOUTING_ROUNDS: i32 = 4;
const FIRST_SPREAD_VARIANCE: f64 = 0.42;

// The priors. Real links spread by 1 to 8 dB, and many lose next to nothing without a cause.
const MEDIAN_CENTRE_DB: f64 = -5;
const MEDIAN_RANGE_DB: f64 = 15;
const TYPICAL_SPREAD_DB: f64 = 2.8;
const LOG_SPREAD_RANGE: f64 = 0.9;
const LOG_LOAD_RANGE: f64 = 0.2;
const CHANCE_OF_NO_UNEXPLAINED: f64 = 0.5;
// prettier-ignore
const SHAPES: StaticArray<Shape> = [
  Shape.Normal, Shape.Normal, Shape.Normal, Shape.Raised, Shape.Outliers,
  Shape.Outliers, Shape.Skewed, Shape.Skewed, Shape.Rayleigh, Shape.Rayleigh,
];

enum Axis {
  Offset,
  Spread,
  Shape,
  Unexplained,
  Edge,
  Load,
}

const BASES: StaticArray<i32> = [2, 3, 5, 7, 11, 13];
const uniform = vectors(BASES.length, CANDIDATES);
/** The same points as logistic variables of unit variance, whose long tails make safe proposals. */
const logistic = vectors(BASES.length, CANDIDATES);
const logProposal = new Vector(CANDIDATES);

function halton(index: i32, base: i32): f64 {
  let value: f64 = 0;
  for (let digit = 1 / <f64>base; index > 0; index /= base, digit /= base) value += digit * (index % base);
  return value;
}

function logit(share: f64): f64 {
  return quickLog(share / (1 - share));
}

function expit(logOdds: f64): f64 {
  return 1 / (1 + <f64>Mathf.exp(<f32>-logOdds));
}

export const candidates = new StaticArray<Candidate>(CANDIDATES);

for (let index = 0; index < CANDIDATES; index++) {
  candidates[index] = new Candidate();
  for (let axis = 0; axis < BASES.length; axis++) {
    const share = halton(index + 1, BASES[axis]);
    uniform[axis].set(index, share);
    logistic[axis].set(index, (logit(share) * Math.sqrt(3)) / Math.PI);
    if (axis <= Axis.Spread) logProposal.add(index, Math.log(share * (1 - share)));
  }
}

/** Each candidate is weighed twice: entry 2i with no unexplained loss, and entry 2i + 1 with some. */
export const weights = new Vector(2 * CANDIDATES);
export const unexplainedShares = new Vector(2 * CANDIDATES);

/**
 * Where candidates are drawn. The median is given as an offset from an anchor, in spreads: censoring
 * fixes that ratio far better than either part, so the posterior is nearly elliptical in it.
 */
class Proposal {
  anchorDb: f64 = 0;
  offset: f64 = 0;
  logSpread: f64 = 0;
  offsetVariance: f64 = 1;
  spreadVariance: f64 = 1;
  covariance: f64 = 0;

  start(link: Link): void {
    const anchorDb = typicalReadingDb(link);
    const isBlind = isNaN(anchorDb);
    const delivery = (link.received + 1) / (link.frames + 2);
    this.anchorDb = isBlind ? edgeDb(Edge.Sharp, slowestSf(link)) : Math.min(anchorDb, SATURATION_DB);
    this.offset = isBlind ? logit(delivery) : anchorDb > SATURATION_DB ? 1.5 : delivery - 1;
    this.logSpread = Math.log(TYPICAL_SPREAD_DB);
    this.offsetVariance = isBlind || anchorDb > SATURATION_DB ? 9 : 1;
    this.spreadVariance = FIRST_SPREAD_VARIANCE;
    this.covariance = 0;
  }

  place(candidate: Candidate, index: i32): void {
    const spreadStep = Math.sqrt(this.spreadVariance) * logistic[Axis.Spread].at(index);
    const slope = this.covariance / this.spreadVariance;
    const ownStep =
      Math.sqrt(this.offsetVariance - slope * this.covariance) * logistic[Axis.Offset].at(index);
    candidate.spreadDb = Math.exp(this.logSpread + spreadStep);
    candidate.medianDb = this.anchorDb + candidate.spreadDb * (this.offset + slope * spreadStep + ownStep);
  }

  /** Moves to the weighted candidates, keeping more of its old width the fewer of them carry weight. */
  follow(count: i32): void {
    let x: f64 = 0;
    let y: f64 = 0;
    let xx: f64 = 0;
    let xy: f64 = 0;
    let yy: f64 = 0;
    let concentration: f64 = 0;
    for (let index = 0; index < count; index++) {
      const weight = weights.at(2 * index) + weights.at(2 * index + 1);
      const offset = (candidates[index].medianDb - this.anchorDb) / candidates[index].spreadDb;
      const logSpread = quickLog(candidates[index].spreadDb);
      x += weight * offset;
      y += weight * logSpread;
      xx += weight * offset * offset;
      xy += weight * offset * logSpread;
      yy += weight * logSpread * logSpread;
      concentration += weight * weight;
    }
    const kept = 0.05 + 0.45 * concentration;
    const widening = 1.3;
    this.offset = x;
    this.logSpread = y;
    this.offsetVariance = widening * (xx - x * x) + kept * this.offsetVariance;
    this.spreadVariance = widening * (yy - y * y) + kept * this.spreadVariance;
    this.covariance = widening * (xy - x * y) + kept * this.covariance;
  }
}

const proposal = new Proposal();

/** NaN if there is no reading of any kind. */
export function typicalReadingDb(link: Link): f64 {
  const evidence = link.evidence;
  let total: f64 = 0;
  let frames: f64 = 0;
  for (let sf = 0; sf < SF_COUNT; sf++) {
    if (isNaN(evidence.meanSnrDb.at(sf))) continue;
    total += evidence.received.at(sf) * evidence.meanSnrDb.at(sf);
    frames += evidence.received.at(sf);
  }
  return frames > 0 ? total / frames : evidence.snrMeanDb;
}

function slowestSf(link: Link): i32 {
  let sf = SF_COUNT - 1;
  while (sf > 0 && link.evidence.framesAt(sf) == 0) sf--;
  return sf;
}

/** The power to which the likelihood is raised. */
export function trust(link: Link): f64 {
  return TRUSTED_FRAMES / (TRUSTED_FRAMES + link.received);
}

function logPrior(candidate: Candidate): f64 {
  const median = (candidate.medianDb - MEDIAN_CENTRE_DB) / MEDIAN_RANGE_DB;
  const logSpread = quickLog(candidate.spreadDb / TYPICAL_SPREAD_DB);
  const spread = logSpread / LOG_SPREAD_RANGE;
  // The last term is the Jacobian of drawing the median in spreads.
  return -0.5 * (median * median + spread * spread) + logSpread;
}

/**
 * Draws an unexplained share near what the candidate leaves unexplained, and returns the log of its
 * prior over its proposal. It works in the share's square root, whose prior density is 1.5 (1 - root²).
 */
function drawUnexplained(link: Link, index: i32): f64 {
  const evidence = link.evidence;
  const candidate = candidates[index];
  let needed: f64 = 0;
  for (let sf = 0; sf < SF_COUNT; sf++) needed += evidence.framesAt(sf) * candidate.delivery(sf, 0);
  const frames = link.trials * (needed / link.frames) * trust(link);
  const centre = Math.sqrt(clamp(1 - link.received / needed, 0, 1));
  const scale = 0.45 / Math.sqrt(frames + 1);
  const lowest = expit(-centre / scale);
  const range = expit((1 - centre) / scale) - lowest;
  const share = lowest + range * uniform[Axis.Unexplained].at(index);
  const root = clamp(centre + scale * logit(share), 0, 0.9999);
  unexplainedShares.set(2 * index + 1, root * root);
  const prior = (1 - CHANCE_OF_NO_UNEXPLAINED) * 1.5 * (1 - root * root);
  return quickLog((prior * scale * range) / (share * (1 - share)));
}

function scoreCounts(link: Link, candidate: Candidate, unexplained: f64): f64 {
  if (link.evidence.isTable) return scoreTable(link.evidence, unexplained);
  return trust(link) * candidate.scoreCounts(link, unexplained);
}

function score(link: Link, index: i32): void {
  const candidate = candidates[index];
  proposal.place(candidate, index);
  candidate.shape = SHAPES[<i32>(uniform[Axis.Shape].at(index) * SHAPES.length)];
  candidate.edge = edgeAt(uniform[Axis.Edge].at(index), link.gradual);
  candidate.loadFactor = Math.exp(LOG_LOAD_RANGE * logistic[Axis.Load].at(index));
  candidate.derive(link);
  if (link.evidence.isTable) prepareTable(link.evidence, candidate);
  const common =
    logPrior(candidate) -
    logProposal.at(index) +
    (link.unread < 1 ? trust(link) * candidate.scoreReadings(link) : 0);
  weights.set(2 * index, common + quickLog(CHANCE_OF_NO_UNEXPLAINED) + scoreCounts(link, candidate, 0));
  const odds = drawUnexplained(link, index);
  const unexplained = unexplainedShares.at(2 * index + 1);
  weights.set(2 * index + 1, common + odds + scoreCounts(link, candidate, unexplained));
}

function weigh(link: Link, count: i32): void {
  let best = -Infinity;
  for (let index = 0; index < count; index++) {
    score(link, index);
    best = Math.max(best, Math.max(weights.at(2 * index), weights.at(2 * index + 1)));
  }
  for (let entry = 0; entry < weights.length; entry++) {
    weights.set(entry, entry < 2 * count ? Mathf.exp(<f32>(weights.at(entry) - best)) : 0);
  }
  weights.scale(1 / weights.sum());
}

/** Fills `candidates`, `unexplainedShares` and `weights`, which add up to 1. The link needs a frame. */
export function fitPosterior(link: Link): void {
  proposal.start(link);
  for (let round = 0; round < SCOUTING_ROUNDS; round++) {
    weigh(link, SCOUTS);
    proposal.follow(SCOUTS);
  }
  weigh(link, CANDIDATES);
}
