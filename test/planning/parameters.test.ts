import t from 'tap';
import { UsageError } from '../../agent/domain/errors';
import { coverageCurve, evaluateModel, modelCurve, plan } from '../../agent/planning';
import { near } from '../support/near';

const REFUSALS = [
  [evaluateModel, { radius: 0.5 }, /`radius` must be a number from 1 to 50000 m; it is 0.5/],
  [evaluateModel, { threshold: 16 }, /`threshold` .* -25 to 15 dB/],
  [evaluateModel, { alpha: NaN }, /`alpha` .* 1.6 to 6; it is NaN/],
  [evaluateModel, { alpha: [3] }, /`alpha` .* it is a list/],
  [evaluateModel, { sigma: 8 }, /0 to 2.5 nepers.*looks like dB: use `sigmaDb` \(8 dB is 1.84 nepers\)/],
  [evaluateModel, { sigma: -1 }, /0 to 2.5 nepers; it is -1\.$/],
  [evaluateModel, { concurrent: 2.5 }, /`concurrent` must be a whole number from 1 to 1000000 frames/],
  [evaluateModel, { fading: 'rice' }, /one of gamma, lognormal, rayleigh, none; it is "rice"/],
  [evaluateModel, { noise: 'perhaps' }, /`noise` must be true or false/],
  [evaluateModel, { sigma: 1, sigmaDb: 3 }, /`sigma` or `sigmaDb`, not both/],
  [evaluateModel, { sf: 7, threshold: -6 }, /`threshold` or `sf`, not both/],
  [evaluateModel, { load: 1, concurrent: 3 }, /`concurrent` or `load`, not both/],
  [evaluateModel, { nodes: 10 }, /`nodes` together with `rate`/],
  [evaluateModel, { radios: 10 }, /Unknown parameter "radios"; choose from radius, /],
  [evaluateModel, JSON.parse('{"__proto__": 1}'), /Unknown parameter "__proto__"/],
  [evaluateModel, { concurrent: 1e6, trials: 1e6 }, /`trials` may be up to 1000\./],
  [evaluateModel, null, /must be an object/],
  [modelCurve, { nodes: 10_001 }, /`nodes` .* 1 to 10000 nodes/],
  [coverageCurve, { rings: true, sf: 9 }, /`rings` or `sf`/],
  [plan, 'lots', /must be an object/],
  [plan, { interval: 'often' }, /`interval`: "often" is not a duration/],
  [plan, { target: 95 }, /For 95 percent write 95% or 0.95/],
  [plan, { radius: '60km' }, /1 to 50000 m; it is "60km"/],
  [plan, { region: 'mars' }, /Unknown region "mars"/],
  [
    plan,
    { region: 'US915', sf: 10, bytes: 12 },
    /US915 allows an application payload of 11 bytes at SF10, not 12/,
  ],
  [plan, { region: 'US915', sf: 12 }, /US915 allows no uplinks at SF12/],
  [plan, { survey: { pathLoss: null } }, /holds no path loss fit/],
  [plan, { survey: 'report.json' }, /`survey` must be a report/],
  [plan, { survey: { snrAt1KmDb: 3 } }, /`pathLoss.exponent` must be a number/],
  [plan, { snrAt1km: 3, power: 20 }, /give any change from it as `gain`/],
];

for (const [call, parameters, message] of REFUSALS) {
  const error = t.throws(
    () => call(parameters),
    message,
    `${call.name} refuses ${JSON.stringify(parameters)}`,
  );
  t.type(error, UsageError);
}

t.test('values may be spelled as forms and people spell them', async (t) => {
  near(
    t,
    evaluateModel({ concurrent: ' 2 ', alpha: '', sigma: null, fading: 'Gamma' }).success,
    0.669538014,
    1e-8,
  );
  t.match(evaluateModel({ sf: '11' }).scenario, { threshold: -17.5 });
  near(t, evaluateModel({ sigmaDb: 3 }).scenario.sigma, 0.6908, 1e-4);
  const { settings } = plan({
    interval: '1h30m',
    radius: '1.5 km',
    target: '95 %',
    region: 'as923',
    sf: 'SF9',
    survey: null,
  });
  t.match(settings, { interval: 5400, radius: 1500, target: 0.95, region: 'AS923-1', sf: '9' });
});

t.test('results are plain JSON, and their parameters give them again', async (t) => {
  const result = evaluateModel({ sf: 9, sigmaDb: 4, load: 2, peak: true, trials: 10 });
  t.strictSame(JSON.parse(JSON.stringify(result)), result);
  t.equal(evaluateModel({ ...result.scenario, load: 2 }).success, result.success);
  for (const parameters of [{ region: 'US915' }, { snrAt1km: 2, alpha: 1.2 }]) {
    const planned = plan(parameters);
    t.strictSame(JSON.parse(JSON.stringify(planned)), planned);
    t.strictSame(plan(planned.settings), planned);
  }
});
