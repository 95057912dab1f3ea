// Simulated links, whose true delivery at every SF is known.
import { SFS, simulateNetwork } from '../../support/synthetic-network';
import { analyse, mean, meanError, points } from './measures';

/** Airtime offered per unit of time, on one channel. */
export const LOADS = { light: 0.05, heavy: 1 };
/** The truth is itself found by trial, so a miss by less than this is none. */
const TRUTH_ERROR = 0.002;
const LINKS = 100;

/** Simulates one network, and pairs each link that was heard with its truth. */
export function simulateCondition({ seed, frames, load, fading }) {
  const { links, uplinks, truth } = simulateNetwork({
    seed,
    count: LINKS,
    frames,
    load: LOADS[load],
    fading,
  });
  const firstHeard = new Map(uplinks.toReversed().map(({ id, fCnt }) => [id, fCnt]));
  const heard = links.filter(({ id }) => firstHeard.has(id));
  return {
    analysis: analyse(uplinks),
    links: heard.map((link) => ({ ...link, first: firstHeard.get(link.id), delivery: truth(link) })),
  };
}

export function judge({ analysis, links }) {
  const cases = [];
  const shares = [];
  for (const { id, first, collided, delivery: truth } of links) {
    const device = analysis.device(id, { charts: false });
    for (const sf of SFS) {
      const { delivery, low, high } = device.sf[sf].predicted;
      const covered = truth[sf] >= low - TRUTH_ERROR && truth[sf] <= high + TRUTH_ERROR;
      cases.push({ predicted: delivery, truth: truth[sf], covered, width: high - low });
    }
    // Only frames between the first and the last that arrived are known to have been sent.
    const inSpan = collided.filter((fCnt) => fCnt >= first && fCnt < first + device.sent);
    shares.push({ predicted: device.loss.collisions, truth: inSpan.length / device.sent });
  }
  return { cases, shares };
}

export function summarise(networks) {
  const cases = networks.flatMap((network) => network.cases);
  const shares = networks.flatMap((network) => network.shares);
  return {
    cases: cases.length,
    covered: points(mean(cases.map(({ covered }) => covered))),
    width: points(mean(cases.map(({ width }) => width))),
    error: points(meanError(cases)),
    collided: points(mean(shares.map(({ truth }) => truth))),
    estimated: points(mean(shares.map(({ predicted }) => predicted))),
    'error per link': points(meanError(shares)),
  };
}
