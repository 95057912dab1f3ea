// Runs are independent and their results are kept in order, so the number of threads changes nothing.
import { on } from 'node:events';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { packageRoot } from '../wasm/load';
import type { RunCounts } from './results/counts';
import { type RunControl, runLocally } from './run';
import type { Scenario } from './scenario/schema';
import { nodeCount } from './scenario/sizes';
import { Simulation } from './simulation';
import type { WorkerReport } from './worker';

const WORKER_SCRIPT = join(packageRoot, 'dist', 'sim', 'worker.js');
const BYTES_PER_THREAD = 100e6;
const BYTES_PER_NODE = 4000;

interface Lane {
  run(scenario: Scenario, control: RunControl): Promise<RunCounts>;
  close(): Promise<unknown>;
}

const THIS_THREAD: Lane = {
  run: (scenario, control) => runLocally(new Simulation(scenario), control),
  close: async () => {},
};

function workerLane(): Lane {
  const worker = new Worker(WORKER_SCRIPT);
  return {
    async run(scenario, { onProgress, signal }) {
      worker.postMessage(scenario);
      for await (const [report] of on(worker, 'message', { signal }) as AsyncIterable<[WorkerReport]>) {
        if ('counts' in report) return report.counts;
        onProgress?.(report.progress);
      }
      throw new Error('A simulation thread ended early.');
    },
    close: () => worker.terminate(),
  };
}

/** All cores, unless half the machine's memory would not hold that many runs. */
function defaultThreads(scenarios: Scenario[]): number {
  const bytesEach = BYTES_PER_THREAD + BYTES_PER_NODE * Math.max(...scenarios.map(nodeCount));
  return Math.max(1, Math.min(availableParallelism(), Math.floor(totalmem() / 2 / bytesEach)));
}

function effortOf({ nodes, duration }: Scenario): number {
  return nodes.reduce((sum, { count, interval }) => sum + count * (1 + duration / interval), 1);
}

export async function runAll(
  scenarios: Scenario[],
  { onProgress, signal }: RunControl,
  threads: number = defaultThreads(scenarios),
): Promise<RunCounts[]> {
  const width = Math.min(threads, scenarios.length);
  const lanes = width === 1 ? [THIS_THREAD] : Array.from({ length: width }, workerLane);
  const efforts = scenarios.map(effortOf);
  const allEffort = efforts.reduce((sum, effort) => sum + effort);
  const done = scenarios.map(() => 0);
  const results: RunCounts[] = [];
  // The longest first, so that no core is left with one at the end.
  const waiting = [...scenarios.keys()].sort((a, b) => efforts[a]! - efforts[b]!);

  const work = async (lane: Lane): Promise<void> => {
    while (waiting.length > 0) {
      const run = waiting.pop()!;
      const noteProgress = (fraction: number): void => {
        done[run] = fraction * efforts[run]!;
        onProgress?.(done.reduce((sum, effort) => sum + effort) / allEffort);
      };
      results[run] = await lane.run(scenarios[run]!, { onProgress: noteProgress, signal });
    }
  };
  try {
    await Promise.all(lanes.map(work));
    return results;
  } catch (error) {
    // Node.js wraps the signal's reason.
    throw signal?.aborted ? signal.reason : error;
  } finally {
    await Promise.all(lanes.map((lane) => lane.close()));
  }
}
