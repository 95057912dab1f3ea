// Takes a log through the same layers as live traffic, on the log's own clock.
import type { Observation } from '../../domain/observation';
import { Deduplicator, SAME_TRANSMISSION_MS } from '../../network/deduplicator';
import type { Network } from '../../network/network';

const MAX_WAITING = 1000;
/** In a log with no times, copies of a frame are looked for among the next ten. */
const UNTIMED_STEP_MS = SAME_TRANSMISSION_MS / 10;

/** Merges the copies of each frame, then verifies and decrypts it where its keys are known. */
export async function* openFrames(
  batches: AsyncIterable<Observation[]>,
  network: Network,
): AsyncGenerator<Observation[]> {
  const waiting = new Deduplicator(SAME_TRANSMISSION_MS, MAX_WAITING);
  let nowMs = 0;
  const opened: Observation[] = [];
  const release = (dueMs: number): void => {
    if (waiting.size === 0) return;
    for (const uplink of waiting.takeDue(dueMs)) opened.push(...network.accept(uplink, nowMs).observations);
  };

  for await (const batch of batches) {
    for (const observation of batch) {
      if (observation.kind === 'uplink') {
        nowMs = observation.timeMs ?? nowMs + UNTIMED_STEP_MS;
        release(waiting.size < MAX_WAITING ? nowMs : Infinity);
        waiting.add(observation, nowMs);
      } else {
        // A join or a note must not overtake the frames before it.
        if (observation.kind !== 'gateway') release(Infinity);
        opened.push(observation);
      }
    }
    yield opened.splice(0);
  }
  release(Infinity);
  yield opened.concat(network.flush());
}
