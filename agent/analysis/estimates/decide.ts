// From each SF's chance of meeting the target to a recommendation.
import type { LinkFit } from '../../wasm/estimator';
import { highest } from '../numbers';
import type { Verdict } from '../report';

/** An SF works, or does not, once that is this likely. */
const SURE = 0.9;
const SETTLED = 0.95;
/** With an interval this narrow that still holds the target, the link is on the line and will stay there. */
const NARROW = 0.06;

export interface Decision extends Pick<Verdict, 'status' | 'settled'> {
  /** The SF to use or, when none will do, the best. */
  sf: number;
  confidence: number;
  /** A faster SF that may turn out to do. */
  faster: number | null;
  borderline: boolean;
}

/** `candidates` is ascending and not empty. Without counters, loss is unseen and nothing is settled. */
export function decide(
  { chances, predictions }: LinkFit,
  candidates: number[],
  isCounted: boolean,
): Decision {
  const chanceOf = (sf: number): number => chances[sf] ?? 0;
  const deliveryOf = (sf: number): number => predictions[sf]?.delivery ?? 0;
  const isNarrow = (sf: number): boolean =>
    (predictions[sf]?.high ?? 1) - (predictions[sf]?.low ?? 0) < NARROW;
  const working = candidates.find((sf) => chanceOf(sf) >= SURE);
  if (working !== undefined) {
    const open = candidates.filter((sf) => sf < working && chanceOf(sf) > 1 - SETTLED);
    const settled = isCounted && chanceOf(working) >= SETTLED && open.length === 0;
    const faster = open.find((sf) => chanceOf(sf) >= 0.5) ?? null;
    return {
      status: 'works',
      sf: working,
      confidence: chanceOf(working),
      settled,
      faster,
      borderline: false,
    };
  }
  const bestChance = Math.max(...candidates.map(chanceOf));
  if (bestChance <= 1 - SURE) {
    const sf = highest(candidates.toReversed(), deliveryOf) as number;
    const settled = isCounted && bestChance <= 1 - SETTLED;
    return { status: 'fails', sf, confidence: 1 - bestChance, settled, faster: null, borderline: false };
  }
  // Among SFs with much the same chance, the fastest.
  const sf = candidates.find((candidate) => chanceOf(candidate) >= 0.9 * bestChance) as number;
  return {
    status: 'unsure',
    sf,
    confidence: chanceOf(sf),
    settled: false,
    faster: null,
    borderline: isNarrow(sf),
  };
}
