// Frames a second on one core, the cost of a frame as the nodes grow, and repeats on all cores.
// Every case is a process of its own that runs the built package, so its peak memory is its own.
import { execFileSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { root } from '../support/project';

/** A stated baseline, not measured here: LoRaSim 0.2.1 with 1,000 nodes. It builds no frames. */
const LORASIM_FRAMES_PER_SECOND = 9000;
const TARGET_FRAMES_PER_SECOND = 100_000;
const TARGET_COST_RATIO = 2;
const TARGET_PEAK_MB = 1000;
const ROUNDS = 3;

const MEASURE = `
  const { simulate } = require(${JSON.stringify(join(root, 'dist/sim'))});
  const [scenario, options] = JSON.parse(process.argv[1]);
  const startMs = performance.now();
  simulate(scenario, options).then(({ sent, load }) => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const seconds = (performance.now() - startMs) / 1000;
    console.log(JSON.stringify({ sent, load, seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakMb: maxRSS / 1024 }));
  });`;

/** The median of a few rounds. Placing and starting the nodes, and the model's prediction, are included. */
function measure(scenario, options = {}) {
  const args = ['-e', MEASURE, JSON.stringify([scenario, options])];
  const rounds = Array.from({ length: ROUNDS }, () => JSON.parse(execFileSync(process.execPath, args)));
  return rounds.sort((a, b) => a.cpuSeconds - b.cpuSeconds)[ROUNDS >> 1];
}

/** Six frames a second, whatever the number of nodes. */
function sameLoad(count, duration, arrivals) {
  return { version: 1, duration, nodes: [{ count, interval: count / 6, arrivals }] };
}

const spelled = (value) => Math.round(value).toLocaleString('en-US');

function judge(what, met) {
  console.log(`${what}: ${met ? 'met' : 'MISSED'}`);
  if (!met) process.exitCode = 1;
}

function compareSizes(arrivals) {
  const [few, many] = [1000, 100_000].map((count) => {
    const { sent, load, cpuSeconds, peakMb } = measure(sameLoad(count, '2d', arrivals));
    const perSecond = sent / cpuSeconds;
    console.log(
      `${spelled(count)} ${arrivals} nodes, ${spelled(sent)} frames at load ${load.toFixed(2)}: ` +
        `${spelled(perSecond)} frames per CPU second, ${(1e6 / perSecond).toFixed(1)} µs each, peak ${spelled(peakMb)} MB`,
    );
    return { perSecond, peakMb };
  });
  const costRatio = few.perSecond / many.perSecond;
  console.log(
    `  ${(few.perSecond / LORASIM_FRAMES_PER_SECOND).toFixed(0)} times LoRaSim's stated ${spelled(LORASIM_FRAMES_PER_SECOND)} frames a second`,
  );
  judge(
    `  At least ${spelled(TARGET_FRAMES_PER_SECOND)} frames a second`,
    few.perSecond >= TARGET_FRAMES_PER_SECOND,
  );
  judge(
    `  A frame costs ${costRatio.toFixed(2)} times as much at 100,000 nodes; at most ${TARGET_COST_RATIO}`,
    costRatio <= TARGET_COST_RATIO,
  );
  judge(`  Under ${spelled(TARGET_PEAK_MB)} MB`, many.peakMb < TARGET_PEAK_MB);
}

compareSizes('periodic');
// Nodes then come up in no order, which is the worst case for the cache.
compareSizes('poisson');

const cores = availableParallelism();
const repeated = { ...sameLoad(1000, '12h'), repeats: 2 * cores };
const [alone, together] = [1, cores].map((threads) => measure(repeated, { threads }).seconds);
console.log(
  `${repeated.repeats} repeats: ${alone.toFixed(1)} s on one thread, ${together.toFixed(1)} s on ${cores}, ${(alone / together).toFixed(2)} times as fast`,
);
