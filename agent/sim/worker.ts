// A thread of the pool: runs each scenario that it is sent.
import { parentPort } from 'node:worker_threads';
import type { RunCounts } from './results/counts';
import { runLocally } from './run';
import type { Scenario } from './scenario/schema';
import { Simulation } from './simulation';

export type WorkerReport = { progress: number } | { counts: RunCounts };

const report = (message: WorkerReport): void => parentPort?.postMessage(message);

parentPort?.on('message', async (scenario: Scenario) => {
  const onProgress = (progress: number): void => report({ progress });
  report({ counts: await runLocally(new Simulation(scenario), { onProgress }) });
});
