import fc from 'fast-check';
import t from 'tap';
import { evaluateModel, modelCurve, plan } from '../../agent/planning';
import { loadModel } from '../../agent/wasm/model-node';

/** The method's own error, by which two nearly equal results may swap. */
const SLACK = 2e-7;

const between = (min, max) =>
  fc.oneof(
    { weight: 1, arbitrary: fc.constantFrom(min, max) },
    {
      weight: 4,
      arbitrary: fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((step) => min + ((max - min) * step) / 1e6),
    },
  );
const logBetween = (min, max) =>
  between(Math.log(min), Math.log(max)).map((log) => Math.min(max, Math.max(min, Math.exp(log))));
const countUpTo = (max) => logBetween(1, max).map(Math.round);
const isShare = (value) => value >= 0 && value <= 1;

const scenarios = fc.record({
  radius: logBetween(1, 50_000),
  alpha: between(1.6, 6).map((alpha) => Math.min(6, alpha)),
  sigma: between(0, 2.5),
  threshold: between(-25, 15),
  power: between(-30, 40),
  frequency: logBetween(100, 3000),
  bandwidth: logBetween(7.8, 2000),
  noiseFigure: between(0, 40),
  noise: fc.boolean(),
  fading: fc.constantFrom('gamma', 'lognormal', 'rayleigh', 'none'),
  receiver: fc.constantFrom('multi-capture', 'single-capture'),
  margin: between(0, 30),
});

function holds(name, numRuns, ...arbitrariesAndPredicate) {
  t.doesNotThrow(() => fc.assert(fc.property(...arbitrariesAndPredicate), { seed: 2019, numRuns }), name);
}

const memoryBefore = loadModel().memoryBytes;

holds(
  'every figure is a number in its range',
  300,
  scenarios,
  countUpTo(1e6),
  logBetween(1e-7, 1000),
  (scenario, nodes, rate) => {
    const { success, framesPerBusySlot, throughput } = evaluateModel({ ...scenario, nodes, rate });
    return isShare(success) && throughput >= 0 && throughput <= framesPerBusySlot && framesPerBusySlot < 400;
  },
);

holds('success falls with each further frame', 150, scenarios, countUpTo(999_999), (scenario, many) => {
  const curve = modelCurve({ ...scenario, nodes: 400 }).points.map(({ success }) => success);
  const [before, after] = [many, many + 1].map(
    (concurrent) => evaluateModel({ ...scenario, concurrent }).success,
  );
  return (
    curve.every((success, index) => isShare(success) && success <= (curve[index - 1] ?? 1) + SLACK) &&
    after <= before + SLACK
  );
});

holds(
  'success falls with the threshold',
  200,
  scenarios,
  between(-25, 15),
  countUpTo(2000),
  (scenario, other, concurrent) => {
    const at = (threshold) => evaluateModel({ ...scenario, threshold, concurrent }).success;
    return at(Math.max(scenario.threshold, other)) <= at(Math.min(scenario.threshold, other)) + SLACK;
  },
);

holds('noise never helps', 100, scenarios, countUpTo(100), (scenario, concurrent) => {
  const at = (noise) => evaluateModel({ ...scenario, noise, concurrent }).success;
  return at(true) <= at(false) + SLACK;
});

const plans = fc.record({
  devices: countUpTo(1e6),
  bytes: fc.integer({ min: 0, max: 242 }),
  interval: logBetween(1, 2_000_000),
  radius: logBetween(1, 50_000),
  environment: fc.constantFrom('free-space', 'rural', 'suburban', 'urban', 'indoor'),
  region: fc.constantFrom('EU868', 'US915', 'AU915', 'AS923-1', 'IN865'),
  sf: fc.constantFrom('lowest', 'rings', 'random', 7),
  fading: fc.constantFrom('gamma', 'lognormal', 'rayleigh', 'none', 'normal'),
  fadingDb: between(0, 15),
  channels: countUpTo(64),
  interSf: fc.constantFrom('orthogonal', 'goursaud', 'flora'),
});

holds("a plan's shares add up, its curve falls, and its bound is one", 30, plans, (parameters) => {
  const result = plan(parameters);
  const addsUp = ({ delivery, lost }) => {
    const parts = [delivery, ...Object.values(lost)];
    return parts.every(isShare) && Math.abs(parts.reduce((sum, part) => sum + part) - 1) < 1e-6;
  };
  const views = [result, ...Object.values(result.sf), ...result.byDistance];
  return (
    views.every(addsUp) &&
    [...views, ...result.byDevices].every(({ delivery, bound }) => bound >= delivery && bound <= 1) &&
    result.capacity.bound >= result.capacity.devices &&
    result.byDevices.every(
      ({ delivery }, index) => delivery <= (result.byDevices[index - 1]?.delivery ?? 1) + SLACK,
    )
  );
});

t.equal(loadModel().memoryBytes, memoryBefore, "none of this grew the module's memory");
