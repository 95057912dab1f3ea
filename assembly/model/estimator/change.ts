// How strongly two stretches of a link's life disagree.
import { LOWEST_SF, SF_COUNT, snrLimitDb } from '../link-budget';
import { FIRST_SATURATED_BIN, SNR_BINS, snrBin } from './bins';
import { Evidence } from './evidence';

/** An SF with a smaller share of a stretch's frames does not count as in use. */
const MINOR_SHARE: f64 = 0.1;
/** The variances by which the median SNR and Fisher's angle for delivery wander on a link that is steady. */
const SNR_WANDER_DB2: f64 = 0.6;
const ANGLE_WANDER: f64 = 0.005;

export function lowestSfInUse(evidence: Evidence): i32 {
  const enough = MINOR_SHARE * evidence.received.sum();
  let sf = 0;
  while (sf < SF_COUNT - 1 && evidence.received.at(sf) <= enough) sf++;
  return sf;
}

export function keepsTo(evidence: Evidence, sf: i32): bool {
  return evidence.received.at(sf) >= (1 - MINOR_SHARE) * evidence.received.sum();
}

/** A faster SF hides weak frames, so stretches at different SFs are compared only where both could hear. */
function firstCommonBin(a: Evidence, b: Evidence): i32 {
  const sf = min(lowestSfInUse(a), lowestSfInUse(b));
  return keepsTo(a, sf) && keepsTo(b, sf) ? 0 : snrBin(snrLimitDb(LOWEST_SF + sf)) + 1;
}

function countFrom(evidence: Evidence, firstBin: i32): f64 {
  let count: f64 = 0;
  for (let bin = firstBin; bin < SNR_BINS; bin++) count += evidence.snr.at(bin);
  return count;
}

/** The readings in a bin, with all saturated ones in the first such bin. */
function readings(evidence: Evidence, bin: i32): f64 {
  return bin < FIRST_SATURATED_BIN ? evidence.snr.at(bin) : countFrom(evidence, bin);
}

/** With each bin's readings spread evenly over it. There must be readings. */
function medianBin(evidence: Evidence, firstBin: i32): f64 {
  let left = countFrom(evidence, firstBin) / 2;
  let bin = firstBin;
  for (; bin < FIRST_SATURATED_BIN && left > readings(evidence, bin); bin++) left -= readings(evidence, bin);
  return <f64>bin + left / readings(evidence, bin);
}

/** The square of Mann and Whitney's z. Ranks keep one wild reading from looking like a change. */
function snrShift(a: Evidence, b: Evidence, firstBin: i32): f64 {
  const countA = countFrom(a, firstBin);
  const countB = countFrom(b, firstBin);
  const total = countA + countB;
  let below: f64 = 0;
  let rankSum: f64 = 0;
  let rankSquares: f64 = 0;
  for (let bin = firstBin; bin <= FIRST_SATURATED_BIN; bin++) {
    const tied = readings(a, bin) + readings(b, bin);
    const rank = below + (tied - total) / 2;
    rankSum += readings(a, bin) * rank;
    rankSquares += tied * rank * rank;
    below += tied;
  }
  const variance = (countA * countB * rankSquares) / (total * (total - 1));
  if (!(variance > 0)) return 0;
  return withWander(
    (rankSum * rankSum) / variance,
    medianBin(a, firstBin) - medianBin(b, firstBin),
    SNR_WANDER_DB2,
  );
}

/** A squared z for a `shift`, once the variance of ordinary wandering is added to that of sampling. */
function withWander(squaredZ: f64, shift: f64, wander: f64): f64 {
  return shift == 0 ? 0 : squaredZ / (1 + (squaredZ * wander) / (shift * shift));
}

/** Fisher's angle for a share, whose variance is one over the trials, whatever the share. */
export function angleOf(hits: f64, trials: f64): f64 {
  return 2 * Math.asin(Math.sqrt(Math.min(1, hits / trials)));
}

function binomialLogLikelihood(hits: f64, misses: f64): f64 {
  if (hits <= 0 || misses <= 0) return 0;
  const total = hits + misses;
  return hits * Math.log(hits / total) + misses * Math.log(misses / total);
}

function arrivalsFrom(evidence: Evidence, firstBin: i32): f64 {
  const readings = evidence.snr.sum();
  return evidence.counted * (readings > 0 ? countFrom(evidence, firstBin) / readings : 1);
}

/** The likelihood-ratio test on the share of frames that arrived, discounted where loss comes in bursts. */
function deliveryShift(a: Evidence, b: Evidence, firstBin: i32): f64 {
  const hitsA = arrivalsFrom(a, firstBin);
  const hitsB = arrivalsFrom(b, firstBin);
  const missesA = a.counted + a.allLost - hitsA;
  const missesB = b.counted + b.allLost - hitsB;
  const apart = binomialLogLikelihood(hitsA, missesA) + binomialLogLikelihood(hitsB, missesB);
  const together = binomialLogLikelihood(hitsA + hitsB, missesA + missesB);
  if (hitsA + missesA == 0 || hitsB + missesB == 0) return 0;
  const shift = angleOf(hitsA, hitsA + missesA) - angleOf(hitsB, hitsB + missesB);
  return withWander((2 * (apart - together)) / Math.max(a.dispersion, b.dispersion), shift, ANGLE_WANDER);
}

/** Close to chi-squared with two degrees of freedom while the link stays the same. */
export function disagreement(a: Evidence, b: Evidence): f64 {
  const firstBin = firstCommonBin(a, b);
  return snrShift(a, b, firstBin) + deliveryShift(a, b, firstBin);
}
