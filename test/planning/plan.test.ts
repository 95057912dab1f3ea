import t from 'tap';
import { evaluateModel, plan } from '../../agent/planning';
import { near } from '../support/near';

/** 20 bytes of payload at SF7 and at SF12, by Semtech's formula. */
const SF7_S = 0.071936;
const SF12_S = 1.810432;

t.test('one SF on one channel is the exact single-capture model', async (t) => {
  for (const fading of ['none', 'rayleigh', 'gamma', 'lognormal']) {
    const common = { radius: 2500, alpha: 2.8, fading };
    const result = plan({
      ...common,
      devices: 2001,
      sf: 7,
      channels: 1,
      demodulators: 0,
      shadowingDb: 0,
      fadingDb: 4,
    });
    const exact = { ...common, sigmaDb: 4, threshold: -7.5, frequency: 868.1, receiver: 'single-capture' };
    const load = (2000 * SF7_S) / 600;
    near(t, result.sf[7].airtimeMs, SF7_S * 1000, 1e-9);
    near(t, result.delivery, evaluateModel({ ...exact, load }).success, 3e-4, fading);
    near(t, result.edge.lost['weak-signal'], 1 - evaluateModel({ ...exact, distance: 2500 }).success, 3e-4);
  }
});

t.test('the capacity is the last count that meets the target', async (t) => {
  const parameters = { radius: 1500, target: 0.85, interval: '5m' };
  const { capacity } = plan(parameters);
  t.ok(capacity.devices > 100);
  t.match(plan({ ...parameters, devices: capacity.devices }), { meetsTarget: true, advice: /no room/ });
  t.match(plan({ ...parameters, devices: capacity.devices + 1 }), { meetsTarget: false });
  t.ok(plan({ ...parameters, devices: capacity.edge }).edge.delivery >= 0.85);
  t.ok(plan({ ...parameters, devices: capacity.edge + 1 }).edge.delivery < 0.85);
  t.ok(plan({ ...parameters, devices: capacity.bound }).bound >= 0.85);
  t.ok(plan({ ...parameters, devices: capacity.bound + 1 }).bound < 0.85);
});

t.test("with no capture, the capacity is pure ALOHA's", async (t) => {
  const aloha = { radius: 2, environment: 'free-space', fading: 'none', margin: 30, sf: 7, channels: 3 };
  const others = (-Math.log(0.9) * 3 * 600) / (2 * SF7_S);
  t.match(plan(aloha).capacity, { devices: 1 + Math.floor(others), limit: 'collision' });
});

t.test('each limit is named when it binds', async (t) => {
  t.match(plan({ radius: '8km', environment: 'urban' }), {
    capacity: { devices: 0, limit: 'weak-signal' },
    summary: /Even one device misses the target of 90 %, because of weak signal/,
  });
  t.match(plan({ channels: 64, demodulators: 2, radius: 300 }).capacity, { limit: 'no-demodulator' });
  t.match(plan({ interval: '30d', radius: 200 }), { capacity: { devices: 1e6 }, summary: /A million/ });
});

t.test('frames that the duty cycle holds back are lost, where there is one', async (t) => {
  const hasty = { devices: 1, sf: 12, interval: 60, radius: 100 };
  const result = plan(hasty);
  near(t, result.lost['duty-cycle'], 1 - 0.6 / SF12_S, 1e-6);
  t.match(result, {
    capacity: { devices: 0, limit: 'duty-cycle' },
    warnings: [/At SF12 .* duty cycle of 1 %.* every 182 s/],
  });
  t.match(plan({ ...hasty, region: 'IN865' }), { lost: { 'duty-cycle': 0 }, meetsTarget: true });
  t.match(plan({ ...hasty, dutyCycle: '10%' }), { lost: { 'duty-cycle': 0 } });
});

t.test('the region and the payload decide which SFs there are', async (t) => {
  const sfs = (parameters) => Object.keys(plan({ sf: 'random', ...parameters }).sf).map(Number);
  t.same(sfs({ bytes: 51 }), [7, 8, 9, 10, 11, 12]);
  t.same(sfs({ bytes: 52 }), [7, 8, 9]);
  t.same(sfs({ bytes: 11, region: 'US915' }), [7, 8, 9, 10]);
  t.same(sfs({ bytes: 12, region: 'AU915' }), [7, 8, 9]);
  t.same(sfs({ bytes: 12, region: 'AU915', dwell: false }), [7, 8, 9, 10, 11, 12]);
  t.match(plan({ bytes: 12, region: 'US915' }).warnings, [/11 bytes at SF10, so devices stay at SF9/]);
  t.match(plan({ power: 20 }).warnings, [/above the 16 dBm EIRP/]);
});

t.test('rings share the devices by area, and the lowest SF by the range of each', async (t) => {
  const rings = plan({ sf: 'rings' }).sf;
  for (let ring = 0; ring < 6; ring++) near(t, rings[7 + ring].share, (2 * ring + 1) / 36, 1e-9);
  // SF7 needs 2.5 dB and SF8 0 dB; at 30 dB a decade they reach 825 m and 1 km.
  const lowest = plan({ snrAt1km: 0, alpha: 3, shadowingDb: 0, radius: 2000 }).sf;
  near(t, lowest[7].share, (825.2 / 2000) ** 2, 5e-4);
  near(t, lowest[7].share + lowest[8].share, 0.25, 5e-4);
});

t.test("a survey's fit is taken from a report, from its pathLoss or from single values", async (t) => {
  const pathLoss = { snrAt1KmDb: -15, exponent: 2.2, shadowingDb: 4, fadingDb: 3, sites: 9 };
  const lone = { devices: 1, sf: 12, radius: 1000 };
  const result = plan({ ...lone, survey: { devices: [], pathLoss } });
  // The edge is 5 dB above SF12's limit, and the two spreads make 5 dB together.
  near(t, result.edge.delivery, 0.841345, 2e-4);
  t.strictSame(plan({ ...lone, survey: pathLoss }), result);
  t.strictSame(plan({ ...lone, snrAt1km: -15, alpha: 2.2, shadowingDb: 4, fadingDb: 3 }), result);
  near(t, plan({ ...lone, survey: pathLoss, gain: -5 }).edge.delivery, 0.5, 2e-4);
  t.match(plan({ survey: { ...pathLoss, distanceExplainsLittle: true } }).warnings, [
    /Distance explains little/,
  ]);
  t.match(plan({ survey: { ...pathLoss, exponent: 0.4 } }).warnings, [/exponent of 0.40 is below/]);
  const uphill = { ...pathLoss, exponent: -0.3 };
  t.throws(() => plan({ survey: uphill }), /it is -0.3. Survey more sites, near and far, or give `alpha`/);
  t.match(plan({ survey: uphill, alpha: 3 }).settings, { alpha: 3, snrAt1km: -15 });
  const points = [{ distanceM: 300 }, { distanceM: 900.4 }];
  t.match(plan({ survey: { ...pathLoss, points } }).warnings, [/farthest site is 900 m away/]);
  t.same(plan({ survey: { ...pathLoss, points }, radius: 900, interval: '1h' }).warnings, []);
});
