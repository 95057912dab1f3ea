// The model's speed and memory through the library's calls, beside its own Monte Carlo. Times are CPU time.
import { formatTable } from '../../agent/cli/output';
import { evaluateModel, modelCurve, plan } from '../../agent/planning';
import { loadModel } from '../../agent/wasm/model-node';

const FADINGS = ['gamma', 'lognormal', 'rayleigh', 'none'];
const RECEIVERS = ['multi-capture', 'single-capture'];
const CURVE = { nodes: 1000, rate: 0.1 };
const TRIALS = 100_000;
const SAMPLED_NODES = [50, 275, 500, 725, 950];
const CALLS = 1_000_000;

/** Each combination of the ends of the ranges. The widest spans of power cost most. */
const CORNERS = [1, 50_000].flatMap((radius) =>
  [1.6, 6].flatMap((alpha) =>
    [0, 2.5].flatMap((sigma) => [-25, 0, 15].map((threshold) => ({ radius, alpha, sigma, threshold }))),
  ),
);

let scenarios = 0;

/** A power that no call has had, so that no table is kept. */
function fresh(parameters) {
  return { ...parameters, power: 14 + ++scenarios * 1e-9 };
}

function cpuMs(repeats, work) {
  const before = process.cpuUsage();
  for (let done = 0; done < repeats; done++) work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / repeats;
}

/** The median of three rounds, so that a compilation or a collection in one does not count. */
function warmMs(repeats, work) {
  return [0, 1, 2].map(() => cpuMs(repeats, work)).sort((a, b) => a - b)[1];
}

function scenarioMs(repeats, scenario) {
  return warmMs(repeats, () => evaluateModel(fresh({ ...scenario, nodes: 1_000_000, rate: 1e-5 })));
}

function curveMs(repeats, scenario) {
  return warmMs(repeats, () => modelCurve(fresh({ ...scenario, ...CURVE })));
}

function speedRow(scenario) {
  const slowest = (measure) => Math.max(...CORNERS.map((corner) => measure(2, { ...scenario, ...corner })));
  const times = [scenarioMs(50, scenario), slowest(scenarioMs), curveMs(20, scenario), slowest(curveMs)];
  return [`${scenario.receiver}, ${scenario.fading}`, ...times.map((ms) => ms.toFixed(2))];
}

function speed() {
  const rows = RECEIVERS.flatMap((receiver) => FADINGS.map((fading) => speedRow({ receiver, fading })));
  const header = ['Milliseconds', 'New scenario', 'Slowest corner', 'Curve to 1,000', 'Slowest corner'];
  console.log(formatTable(header, [...rows, ['Target', 5, 5, 20, 20]]));
  console.log(`\nA whole plan with its curves: ${warmMs(5, () => plan(fresh({}))).toFixed(0)} ms`);
}

function againstMonteCarlo() {
  const pointMs = SAMPLED_NODES.map((nodes) =>
    cpuMs(1, () => evaluateModel({ ...CURVE, nodes, trials: TRIALS })),
  );
  const simulatedMs = (CURVE.nodes * pointMs.reduce((sum, ms) => sum + ms)) / pointMs.length;
  const exactMs = curveMs(20, {});
  console.log(
    `The curve by Monte Carlo at ${TRIALS} trials a point, from ${pointMs.length} sampled points: ${(simulatedMs / 1000).toFixed(0)} s.`,
    `Exact: ${exactMs.toFixed(2)} ms, ${Math.round(simulatedMs / exactMs)} times faster (target 1000).`,
  );
}

function memory() {
  const rows = [];
  for (let call = 0; call <= CALLS; call++) {
    if (call % (CALLS / 4) === 0) {
      globalThis.gc();
      const { heapUsed, rss } = process.memoryUsage();
      rows.push([call, ...[loadModel().memoryBytes, heapUsed, rss].map((bytes) => (bytes / 1e6).toFixed(1))]);
    }
    const scenario = Math.floor(call / 500);
    evaluateModel({ radius: 100 + scenario, fading: FADINGS[scenario % 3], concurrent: 1 + (call % 500) });
  }
  console.log(`\n${formatTable(['Calls', 'WASM, MB', 'Heap, MB', 'Process, MB'], rows)}`);
  console.log('Every 500th call is a new scenario.');
}

speed();
againstMonteCarlo();
memory();
