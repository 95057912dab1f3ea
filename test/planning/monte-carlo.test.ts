import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { evaluateModel } from '../../agent/planning';
import { loadModel } from '../../agent/wasm/model-node';
import { near } from '../support/near';
import { root } from '../support/project';

const TRAFFIC = [
  { concurrent: 4 },
  { nodes: 10, rate: 0.1 },
  { nodes: 6, rate: 1 },
  { nodes: 5, rate: 3 },
  { load: 0.002 },
  { distance: 1500 },
];

t.test('it agrees with the exact figures for each fading, receiver and traffic', async (t) => {
  let seed = 0;
  for (const fading of ['gamma', 'lognormal', 'rayleigh', 'none']) {
    for (const receiver of ['multi-capture', 'single-capture']) {
      for (const traffic of TRAFFIC) {
        const parameters = {
          alpha: 2.9,
          sigma: 1,
          fading,
          receiver,
          ...traffic,
          trials: 10_000,
          seed: seed++,
        };
        const { success, simulated, simulation } = evaluateModel(parameters);
        near(t, simulated, success, simulation.high - simulation.low, JSON.stringify(parameters));
      }
    }
  }
});

t.test('it agrees where most gamma fades are too deep for a double, and where hundreds win', async (t) => {
  for (const parameters of [
    { sigma: 2.5, noise: false, concurrent: 3, trials: 50_000 },
    { radius: 1, alpha: 1.6, fading: 'none', threshold: -25, concurrent: 330, trials: 1000 },
    { radius: 1, alpha: 1.6, fading: 'rayleigh', threshold: -25, concurrent: 2000, trials: 300 },
  ]) {
    const { success, simulated, simulation } = evaluateModel(parameters);
    near(t, simulated, success, simulation.high - simulation.low);
  }
});

t.test('its 95 % interval holds the true value about that often', async (t) => {
  const truth = 0.313460491;
  const runs = Array.from({ length: 400 }, (_, seed) =>
    evaluateModel({ nodes: 50, rate: 0.1, trials: 300, seed }),
  );
  const covered = runs.filter(({ simulation }) => simulation.low <= truth && truth <= simulation.high);
  near(t, covered.length / runs.length, 0.95, 0.035);
});

t.test('trials that all succeed still leave an interval', async (t) => {
  const { simulation } = evaluateModel({ noise: false, trials: 100 });
  t.match(simulation, { success: 1, high: 1, yields: [0, 1] });
  near(t, simulation.low, 0.963, 0.001);
});

t.test('the yields are a distribution, whose mean is the frames decoded', async (t) => {
  const { yields } = evaluateModel({ concurrent: 5, trials: 50_000 }).simulation;
  near(
    t,
    yields.reduce((sum, share) => sum + share),
    1,
    1e-12,
  );
  near(
    t,
    yields.reduce((sum, share, frames) => sum + frames * share, 0),
    5 * 0.332686375,
    0.015,
  );
  t.equal(yields.length, 5, 'at -6 dB each winner holds over a fifth of the power, so four win at most');
  t.equal(evaluateModel({ concurrent: 5, threshold: 0, trials: 5000 }).simulation.yields.length, 2);
});

t.test('the sizes of busy slots follow the truncated Poisson law', async (t) => {
  for (const rate of [0.5, 4]) {
    const weights = [1, 2, 6].map((factorial, index) => (3 * rate) ** (index + 1) / factorial);
    const total = weights.reduce((sum, weight) => sum + weight);
    const { sizes } = evaluateModel({ nodes: 3, rate, trials: 40_000 }).simulation;
    t.equal(sizes.length, 4);
    for (const [index, weight] of weights.entries()) {
      near(t, sizes[index + 1], weight / total, 0.01);
      near(t, loadModel().disc.accessShare(3, rate, index + 1), weight / total, 1e-14);
    }
  }
});

t.test('the seed alone decides the result', async (t) => {
  const run = (seed) => evaluateModel({ concurrent: 3, trials: 2000, seed }).simulation.yields;
  t.same(run(7), run(7));
  t.notSame(run(7), run(8));
});

t.test('it shares only the parameters with the analytic code', async (t) => {
  const folder = join(root, 'assembly/model/simulation');
  const outside = readdirSync(folder).flatMap(
    (file) => readFileSync(join(folder, file), 'utf8').match(/'\.\.\/.*'/g) ?? [],
  );
  t.same([...new Set(outside)], ["'../scenario'"]);
});
