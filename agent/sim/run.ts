import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { attachLocalServer } from './local-server';
import { collect } from './results/collect';
import type { RunCounts } from './results/counts';
import type { Scenario } from './scenario/schema';
import { Simulation } from './simulation';

const EVENTS_PER_STEP = 2000;
const SLICE_MS = 50;

export interface RunControl {
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Ends the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Plays a simulation as fast as it goes, answered by the built-in server, without hogging the thread. */
export async function runLocally(
  simulation: Simulation,
  { onProgress, signal }: RunControl,
): Promise<RunCounts> {
  attachLocalServer(simulation);
  while (!simulation.finished) {
    signal?.throwIfAborted();
    const sliceEndMs = performance.now() + SLICE_MS;
    do simulation.advance(EVENTS_PER_STEP);
    while (!simulation.finished && performance.now() < sliceEndMs);
    onProgress?.(simulation.progress);
    await yieldToEventLoop();
  }
  return collect(simulation);
}

export const LONGEST_RUN_MS: number = 366 * 86_400_000;
/** Lost acknowledgements can make the real run a few closing frames longer than the rehearsal. */
const SPARE_SHARE = 0.03;
const SPARE_MS = 60_000;

/** How long a run must last for all its surveys to finish, found by playing them on their own. */
export function surveysDurationMs(scenario: Scenario): number {
  const rehearsal = new Simulation({ ...scenario, nodes: [], duration: LONGEST_RUN_MS });
  // With no server, no closing frame is acknowledged, which is the slowest case.
  rehearsal.advance(Infinity);
  return Math.min(
    LONGEST_RUN_MS,
    1000 * Math.ceil((rehearsal.clock.nowMs * (1 + SPARE_SHARE) + SPARE_MS) / 1000),
  );
}
