// Finds a log's region from its frequencies, since the region decides which SFs may be recommended.
import type { Observation } from '../../domain/observation';
import type { RegionName } from '../../domain/region';
import { regionAt } from '../../sources/radio';
import { warn } from '../output';

type Batches = AsyncGenerator<Observation[]>;

export const USUAL_REGION = 'EU868';
const MAX_BATCHES_JUDGED = 10;

async function* resumed(taken: Observation[], rest: Batches): Batches {
  yield taken;
  yield* rest;
}

/** Judges by the first frames, and gives all the batches back. */
export async function findRegion(batches: Batches): Promise<{ region: RegionName; batches: Batches }> {
  const taken: Observation[] = [];
  for (let count = 0; count < MAX_BATCHES_JUDGED; count++)
    taken.push(...((await batches.next()).value ?? []));
  const frequenciesHz = taken.flatMap((one) => (one.kind === 'uplink' ? (one.frequencyHz ?? []) : []));
  const medianHz = frequenciesHz.sort((a, b) => a - b)[frequenciesHz.length >> 1] ?? 0;
  const region = regionAt(medianHz, USUAL_REGION);
  if (region !== USUAL_REGION)
    warn(
      `The frames are around ${medianHz / 1e6} MHz, so the region is taken to be ${region}; --region sets another.`,
    );
  return { region, batches: resumed(taken, batches) };
}
