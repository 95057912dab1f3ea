// Tables have a row for each gateway that heard a frame, and exports overlap. This makes one uplink of each
// frame that a server has opened. The network layer merges those that are still bytes.
import type { Observation } from '../../domain/observation';
import { type Reception, type Uplink, strongestFirst } from '../../domain/uplink';
import { MAX_RECEPTIONS } from '../radio';

/** Copies are looked for among this many observations at least. */
const WINDOW = 1000;
/** Gateways date one frame a little differently, and a device waits longer than this before it repeats it. */
const SAME_FRAME_MS = 2000;

function isTwin(a: Reception, b: Reception): boolean {
  return a.gatewayId === b.gatewayId && a.antenna === b.antenna;
}

function isCopy(first: Uplink, other: Uplink): boolean {
  const apartMs =
    first.timeMs === null || other.timeMs === null ? null : Math.abs(first.timeMs - other.timeMs);
  if (first.sf !== other.sf) return false;
  if (first.fCnt !== null) return (apartMs ?? 0) < SAME_FRAME_MS;
  // With no counter, only another gateway at the same moment shows a copy.
  const isOtherGateway = !other.receptions.some((added) =>
    first.receptions.some((known) => isTwin(known, added)),
  );
  return apartMs !== null && apartMs < SAME_FRAME_MS && isOtherGateway;
}

/** A near node also leaks into other channels, so the loudest copy says which one it used. */
function absorb(first: Uplink, copy: Uplink): void {
  const all = [...first.receptions, ...copy.receptions];
  all.sort((a, b) => (b.rssiDbm ?? -999) - (a.rssiDbm ?? -999) || strongestFirst(a, b));
  if (all[0] === copy.receptions[0]) first.frequencyHz = copy.frequencyHz ?? first.frequencyHz;
  first.receptions = all
    .filter((reception, index) => all.findIndex((other) => isTwin(reception, other)) === index)
    .sort(strongestFirst)
    .slice(0, MAX_RECEPTIONS);
}

/** Gives the same order back in batches. */
export function* withCopiesMerged(observations: Iterable<Observation>): Generator<Observation[]> {
  let older = { batch: [] as Observation[], frames: new Map<string, Uplink>() };
  let newer = { batch: [] as Observation[], frames: new Map<string, Uplink>() };
  for (const observation of observations) {
    if (observation.kind === 'uplink' && observation.trust === 'server') {
      const key = `${observation.fCnt} ${observation.id}`;
      const first = newer.frames.get(key) ?? older.frames.get(key);
      if (first !== undefined && isCopy(first, observation)) {
        absorb(first, observation);
        continue;
      }
      newer.frames.set(key, observation);
    }
    if (newer.batch.push(observation) < WINDOW) continue;
    yield older.batch;
    [older, newer] = [newer, { batch: [], frames: new Map() }];
  }
  yield older.batch.concat(newer.batch);
}
