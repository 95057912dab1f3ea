// Two runs side by side, such as antenna A against antenna B.
import { SF_INDICES, Z_90, shareInterval } from '../../wasm/estimator';
import { type Bins, framesOf, saturatedFrames } from '../counting/tally';
import type { Assessment } from '../estimates/assess';
import { perSf, sum } from '../numbers';
import type { Comparison, Difference } from '../report';
import { type Run, lostInOutagesBySf, receivedBySf, sentBySf } from './run';

/** RSSI comes in whole decibels, which adds this much variance. */
const ROUNDING_VARIANCE = 1 / 12;

export interface Side {
  run: Run;
  assessment: Assessment;
}

/** Leaves out what was lost in an outage, which says nothing of either run. */
function deliveries(run: Run): (Difference | null)[] {
  const [received, inOutages] = [receivedBySf(run), lostInOutagesBySf(run)];
  return sentBySf(run).map((all, sf) => {
    const [hits, sent] = [received[sf] ?? 0, all - (inOutages[sf] ?? 0)];
    if (sent === 0) return null;
    const [low, high] = shareInterval(hits, sent);
    return { difference: hits / sent, low, high };
  });
}

function negated({ difference, low, high }: Difference): Difference {
  return { difference: -difference, low: -high, high: -low };
}

/** Newcombe's method: the distances to the ends of independent intervals add in squares. */
function added(terms: Difference[], divisor = 1): Difference {
  const difference = sum(terms.map((term) => term.difference)) / divisor;
  const below = Math.hypot(...terms.map((term) => term.difference - term.low)) / divisor;
  const above = Math.hypot(...terms.map((term) => term.high - term.difference)) / divisor;
  return { difference, low: difference - below, high: difference + above };
}

function around(difference: number, error: number): Difference {
  return { difference, low: difference - Z_90 * error, high: difference + Z_90 * error };
}

function between(
  first: Difference | null | undefined,
  second: Difference | null | undefined,
): Difference | null {
  return first && second ? added([negated(first), second]) : null;
}

function medianSnr({ assessment: { signal, medianErrorDb } }: Side): Difference | null {
  return signal && around(signal.snrMedianDb, medianErrorDb);
}

function meanOf({ fromDb, frames }: Bins): Difference | null {
  const count = sum(frames);
  if (count < 2) return null;
  const mean = sum(frames.map((inBin, bin) => inBin * bin)) / count;
  const variance = sum(frames.map((inBin, bin) => inBin * (bin - mean) ** 2)) / (count - 1);
  return around(fromDb + mean, Math.sqrt((variance + ROUNDING_VARIANCE) / count));
}

function isSaturated({ run: { tally } }: Side): boolean {
  return saturatedFrames(tally) > framesOf(tally.all) / 2;
}

function winner(difference: Difference | null): Comparison['better'] {
  if (difference === null || (difference.low <= 0 && difference.high >= 0)) return null;
  return difference.difference > 0 ? 'second' : 'first';
}

function phrase(what: string, change: Difference | null, scale: number, unit: string): string[] {
  if (change === null) return [];
  const signed = (value: number): string => {
    const rounded = Math.round(10 * scale * value) / 10;
    return `${rounded > 0 ? '+' : ''}${rounded.toFixed(1)}`;
  };
  return [`${what} ${signed(change.difference)} ${unit} (${signed(change.low)} to ${signed(change.high)})`];
}

export function compareRuns(first: Side, second: Side): Comparison {
  const [before, after] = [deliveries(first.run), deliveries(second.run)];
  const bySf = SF_INDICES.map((sf) => between(before[sf], after[sf]));
  const shared = bySf.filter((difference) => difference !== null);
  const overall = shared.length === 0 ? null : added(shared, shared.length);
  const snrDb = between(medianSnr(first), medianSnr(second));
  const saturated = isSaturated(first) && isSaturated(second);
  const rssiDb = saturated ? between(meanOf(first.run.tally.rssi), meanOf(second.run.tally.rssi)) : null;
  const better = winner(overall) ?? winner(rssiDb ?? snrDb);
  const figures = [
    ...phrase('delivery', overall, 100, 'points'),
    ...(rssiDb ? phrase('RSSI', rssiDb, 1, 'dB') : phrase('SNR', snrDb, 1, 'dB')),
  ];
  const verdict = better === null ? 'The two runs cannot be told apart.' : `The ${better} run is better.`;
  return {
    first: first.run.id,
    second: second.run.id,
    sf: perSf((sf) => bySf[sf] ?? null),
    overall,
    snrDb,
    ...(rssiDb && { rssiDb }),
    better,
    summary:
      figures.length === 0
        ? 'The two runs have no SF in common, and no signal to compare.'
        : `${verdict} Second against first, with 90 % intervals: ${figures.join('; ')}.`,
  };
}
