import t from 'tap';
import { coverageCurve, evaluateModel, modelCurve } from '../../agent/planning';
import { REFERENCE_FILES, referenceErrors } from '../support/model-reference';
import { near } from '../support/near';

const FADINGS = ['gamma', 'lognormal', 'rayleigh', 'none'];

for (const name of REFERENCE_FILES) {
  t.test(`every value of ${name}.csv is met within 1e-6`, async (t) => {
    const rows = referenceErrors(name);
    t.ok(rows.length >= 40);
    t.same(
      rows.filter(({ error }) => !(error <= 1e-6)),
      [],
    );
  });
}

t.test('with no noise and a threshold of 0 dB, one of two frames wins', async (t) => {
  for (const fading of FADINGS) {
    for (const [radius, alpha, sigma] of [
      [1, 1.6, 2.5],
      [300, 2, 0.001],
      [50_000, 6, 1.9],
    ]) {
      const { success } = evaluateModel({
        radius,
        alpha,
        sigma,
        fading,
        noise: false,
        threshold: 0,
        concurrent: 2,
      });
      near(t, success, 0.5, 1e-8, `${fading} at ${radius} m`);
    }
  }
});

t.test('with no noise and no margin, single capture keeps the strongest frame', async (t) => {
  for (const fading of FADINGS) {
    const scenario = { fading, sigma: 2.5, receiver: 'single-capture', margin: 0, noise: false };
    near(t, evaluateModel({ ...scenario, concurrent: 7 }).success, 1 / 7, 1e-9, fading);
    near(t, evaluateModel({ ...scenario, load: 1.5 }).success, -Math.expm1(-3) / 3, 1e-9, fading);
  }
});

t.test('where no frame can lead by the margin, single capture is pure ALOHA', async (t) => {
  const result = evaluateModel({
    radius: 1,
    fading: 'none',
    receiver: 'single-capture',
    margin: 20,
    load: 0.3,
    peak: true,
  });
  near(t, result.success, Math.exp(-0.6), 1e-12);
  near(t, result.peak.load, 0.5, 1e-5);
  near(t, result.peak.throughput, 0.5 / Math.E, 1e-9);
});

t.test('path loss alone is continuous through alpha 2, where its series has a pole', async (t) => {
  const at = (alpha) => evaluateModel({ alpha, fading: 'none', concurrent: 5 }).success;
  for (const gap of [1e-12, 1e-7, 1.9e-4, 2.1e-4]) near(t, (at(2 - gap) + at(2 + gap)) / 2, at(2), 1e-7);
});

t.test('frames per busy slot peak where SciPy finds it', async (t) => {
  for (const [sigma, frames, load] of [
    [0.69, 1.605, 6.7],
    [1.3, 1.571, 16.9],
    [1.7, 1.558, 51.2],
  ]) {
    const { peak } = evaluateModel({ sigma, peak: true });
    near(t, peak.framesPerBusySlot, frames, 0.0005);
    near(t, peak.load, load, 0.05);
  }
  t.equal(evaluateModel({ threshold: 6, peak: true }).peak.load, 0, 'none if any company harms');
  t.equal(
    evaluateModel({ radius: 50_000, alpha: 6, peak: true }).peak,
    null,
    'none if hardly anyone is heard',
  );
});

t.test('at no load a busy slot holds one frame', async (t) => {
  for (const traffic of [{ load: 0 }, { nodes: 50, rate: 0 }, { nodes: 50, rate: 1e-300 }]) {
    const result = evaluateModel(traffic);
    near(t, result.success, 0.995645901, 1e-8);
    near(t, result.framesPerBusySlot, 0.995645901, 1e-8);
    near(t, result.throughput, 0, 1e-200);
  }
});

t.test('a curve holds the same values as its points one by one', async (t) => {
  for (const fading of FADINGS) {
    for (const rate of [undefined, 0.1, 1.01]) {
      const { points } = modelCurve({ fading, threshold: -20, rate, nodes: 3000 });
      evaluateModel({ radius: 5 });
      for (const nodes of [1, 37, 3000]) {
        const alone = evaluateModel({
          fading,
          threshold: -20,
          ...(rate ? { nodes, rate } : { concurrent: nodes }),
        });
        near(t, points[nodes - 1].framesPerBusySlot, alone.framesPerBusySlot ?? alone.framesDecoded, 1e-7);
      }
    }
  }
});

t.test('coverage under Rayleigh fading is exp(-bN / P g(d)), ring by ring', async (t) => {
  const { points } = coverageCurve({
    radius: 12_000,
    alpha: 2.7,
    fading: 'rayleigh',
    rings: true,
    points: 6,
  });
  const noiseMw = 10 ** ((-174 + 6) / 10) * 125e3;
  t.same(
    points.map(({ sf }) => sf),
    [7, 8, 9, 10, 11, 12],
  );
  for (const [ring, thresholdDb] of [-6, -9, -12, -15, -17.5, -20].entries()) {
    const arrivingMw = 10 ** 1.4 * (299_792_458 / 868e6 / (4 * Math.PI * (2000 * ring + 2001))) ** 2.7;
    near(t, points[ring].coverage, Math.exp((-(10 ** (thresholdDb / 10)) * noiseMw) / arrivingMw), 1e-12);
  }
});
