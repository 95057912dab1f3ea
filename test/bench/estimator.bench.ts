// The estimator's speed and memory. Times are CPU time, in a warm process.
import { join } from 'node:path';
import { Analysis } from '../../agent/analysis/analysis';
import { EMPTY_TIMELINE, GAP, appendArrival } from '../../agent/wasm/estimator';
import { root } from '../support/project';
import { simulateNetwork } from '../support/synthetic-network';
import { analyse, readAll } from './accuracy/measures';

const DEVICES = 10_000;
const ROUNDS = 11;
const FRAMES_EACH = 100;

function cpuUs(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return user + system;
}

/** The median round, and in brackets the fastest, which a busy machine disturbs least. */
function eachUs(count, work) {
  const rounds = Array.from({ length: ROUNDS }, () => cpuUs(work) / count).sort((a, b) => a - b);
  const [median, fastest] = [rounds[ROUNDS >> 1], rounds[0]].map((us) => us.toFixed(us < 100 ? 1 : 0));
  return `${median} (${fastest})`;
}

function speedRow(frames, load) {
  const { uplinks } = simulateNetwork({ seed: 1, count: 100, frames, load, fading: 'rayleigh-lognormal' });
  const analysis = analyse(uplinks);
  const ids = analysis.deviceIds();
  const perDevice = (work) => eachUs(ids.length, () => ids.forEach(work));
  const estimatorAlone = () => {
    let timeline = EMPTY_TIMELINE;
    for (const { fCnt, receptions, timeMs } of uplinks) {
      timeline = appendArrival(
        timeline,
        { sf: 5, snrDb: receptions[0].snrDb, gap: GAP.pinned },
        fCnt % 2,
        timeMs,
      );
    }
  };
  return {
    'update, estimator alone': eachUs(uplinks.length, estimatorAlone),
    'update, with counting': eachUs(uplinks.length, () => analyse(uplinks)),
    estimate: perDevice((id) => analysis.estimate(id)),
    'what-if': perDevice((id) => analysis.estimate(id, { extraDevices: 500, powerDb: -6 })),
    'device report': perDevice((id) => analysis.device(id, { charts: false })),
  };
}

async function table() {
  const rows = await readAll(join(root, 'test/reference/caparica-campaign.csv'));
  const analysis = analyse(rows);
  const keys = analysis.overview().surveys.flatMap(({ key }) => Array(20).fill(key));
  console.log(
    `An estimate from a table of totals: ${eachUs(keys.length, () => keys.forEach((key) => analysis.estimate(key)))}`,
  );
}

function heldMb() {
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

/** One simulated link's frames, under many names and on three channels. */
function fleet() {
  const { uplinks } = simulateNetwork({
    seed: 2,
    count: 1,
    frames: 4 * FRAMES_EACH,
    load: 0.002,
    fading: 'normal',
  });
  const [analysis, emptyMb] = [new Analysis({ region: 'EU868' }), heldMb()];
  const send = (frames) => {
    for (const uplink of frames) {
      const frequencyHz = 868_100_000 + 200_000 * (uplink.fCnt % 3);
      for (let device = 0; device < DEVICES; device++)
        analysis.add({ ...uplink, frequencyHz, id: `device-${device}` });
    }
    return Math.round(heldMb() - emptyMb);
  };
  const held = [0, 1, 2].map((step) => send(uplinks.slice(step * FRAMES_EACH, (step + 1) * FRAMES_EACH)));
  console.log(`${DEVICES} devices hold ${held.join(', ')} MB after 1, 2 and 3 million frames`);
  const saved = [...analysis.changes()];
  const restored = new Analysis({ region: 'EU868' });
  const restoreUs = cpuUs(() => saved.forEach(([key, bytes]) => restored.restore(key, bytes)));
  const pageUs = cpuUs(() => [restored.overview(), restored.devices()]);
  console.log(
    `Restoring them takes ${Math.round(restoreUs / 1000)} ms; the overview and 50 rows, ${Math.round(pageUs / 1000)} ms`,
  );
}

console.log('Microseconds each: median (fastest). Targets: 20 for an update, 1,000 for an estimate');
console.table({
  '30 frames, light load': speedRow(30, 0.05),
  '1,000 frames, light load': speedRow(1000, 0.05),
  '1,000 frames, heavy load': speedRow(1000, 1),
});
table().then(fleet);
