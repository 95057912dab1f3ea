// How strongly two stretches of a link's life disagree.
import { LOWEST_SF, SF_COUNT, snrLimitDb } from '../link-budget';
import { SNR_BINS, snrBin } from './bins';
import { Evidence } from './evidence';

/** An SF with a smaller share of a stretch's frames does not count as in use. */
const MINOR_SHARE: f64 = 0.1;

function lowestSfInUse(evidence: Evidence): i32 {
  const enough = MINOR_SHARE * evidence.received.sum();
  let sf = 0;
  while (sf < SF_COUNT - 1 && evidence.received.at(sf) <= enough) sf++;
  return sf;
}

function keepsTo(evidence: Evidence, sf: i32): bool {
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

/** The square of Mann and Whitney's z. Ranks keep one wild reading from looking like a change. */
function snrShift(a: Evidence, b: Evidence, firstBin: i32): f64 {
  const countA = countFrom(a, firstBin);
  const countB = countFrom(b, firstBin);
  const total = countA + countB;
  let below: f64 = 0;
  let rankSum: f64 = 0;
  let rankSquares: f64 = 0;
  for (let bin = firstBin; bin < SNR_BINS; bin++) {
    const tied = a.snr.at(bin) + b.snr.at(bin);
    const rank = below + (tied - total) / 2;
    rankSum += a.snr.at(bin) * rank;
    rankSquares += tied * rank * rank;
    below += tied;
  }
  const variance = (countA * countB * rankSquares) / (total * (total - 1));
  return variance > 0 ? (rankSum * rankSum) / variance : 0;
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
  return (2 * (apart - together)) / Math.max(a.dispersion, b.dispersion);
}

/** Close to chi-squared with two degrees of freedom while the link stays the same. */
export function disagreement(a: Evidence, b: Evidence): f64 {
  const firstBin = firstCommonBin(a, b);
  return snrShift(a, b, firstBin) + deliveryShift(a, b, firstBin);
}
