// The channel and the receivers, against closed forms, SciPy's values and another simulator's results.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readScenario, simulate, sweep } from '../../agent/sim';
import { root } from '../support/project';
import { AIRTIME_S, ONE_QUIET_CHANNEL, atSnr, near, offering, withUplinks } from './support';

function reference(file, start) {
  const lines = readFileSync(join(root, 'test/reference', file), 'utf8').split('\n');
  return Number(
    lines
      .find((line) => line.startsWith(start))
      .split(',')
      .at(-1),
  );
}

/** Long enough for this many frames. */
const durationFor = (frames, load, sf = 7) => Math.round((frames * AIRTIME_S[sf]) / load);

t.test("the example reproduces LoRaSim's four results", async (t) => {
  const { cases } = await sweep(readScenario('lorasim'));
  for (const [index, published] of [0.503, 0.584, 0.88, 0.78].entries())
    near(t, cases[index].delivery, published, 0.02, cases[index].name);
});

t.test('with no capture and no fading, delivery is exp(-2G)', async (t) => {
  for (const load of [0.1, 0.5, 1.5]) {
    const result = await simulate({
      ...ONE_QUIET_CHANNEL,
      duration: durationFor(20_000, load),
      receiver: { type: 'no-capture' },
      nodes: [offering(load, 7, { placement: { type: 'disc', radiusM: 500 } })],
    });
    near(t, result.load, load, 0.02 * load, 'load');
    near(t, result.delivery, Math.exp(-2 * load), 0.012, `delivery at G ${load}`);
    near(t, result.predicted, Math.exp(-2 * result.load), 0.002, 'prediction');
    t.equal(result.received + result.lost.collision, result.sent);
  }
});

t.test('three channels share the load', async (t) => {
  const result = await simulate({
    ...ONE_QUIET_CHANNEL,
    channels: 3,
    duration: durationFor(20_000, 0.9),
    nodes: [offering(0.9, 7, { placement: atSnr(10) })],
  });
  near(t, result.delivery, Math.exp(-0.6), 0.015, 'delivery');
});

t.test('both receivers agree with values computed by SciPy', async (t) => {
  const disc = (load, receiver) =>
    simulate({
      ...ONE_QUIET_CHANNEL,
      duration: durationFor(25_000, load),
      propagation: { alpha: 2.01, fading: 'gamma', sigmaDb: 3 },
      receiver: { thresholdDb: -6, demodulators: null, ...receiver },
      nodes: [offering(load, 7, { count: 5000, placement: { type: 'disc', radiusM: 1000 } })],
    });
  const scenario = '1000.0,2.01,0.69,-6.0,14.0,gamma';
  const single = await disc(0.5, { marginDb: 1 });
  near(t, single.delivery, reference('single-capture.csv', `${scenario},1.0,0.5,`), 0.015, 'single capture');
  const multi = await disc(5, { type: 'multi-capture' });
  near(
    t,
    multi.delivery * multi.load,
    reference('network.csv', `${scenario},50,0.1,`),
    0.04,
    'frames a slot',
  );
  for (const { predicted, delivery } of [single, multi]) near(t, predicted, delivery, 0.015, 'prediction');
});

t.test('path loss and noise give the SNR and RSSI of the link budget', async (t) => {
  const heard = async (propagation) => {
    const nodes = [{ count: 1, placement: { type: 'circle', radiusM: 999 } }];
    const { uplinks } = await withUplinks({ propagation: { fading: 'none', ...propagation }, nodes });
    return uplinks[0].receptions[0];
  };
  // Noise is -117.03 dBm. One metre at 868 MHz loses 15.61 alpha dB, and each decade 10 alpha more.
  t.match(await heard({ alpha: 2.7 }), { snrDb: 7.9, rssiDbm: -108 });
  t.match(await heard({ alpha: 2.7, noiseFigureDb: 9 }), { snrDb: 4.9 });
  t.match(await heard({ alpha: 3, reference: { distanceM: 99.9, lossDb: 105 } }), { snrDb: -4 });
  t.match(await heard({ alpha: 2 }), { snrDb: 13.5, rssiDbm: -77 }, 'reported SNR saturates');
});

t.test('fading loses frames to a weak signal', async (t) => {
  const lone = (propagation, placement) =>
    simulate({ duration: '10d', propagation, nodes: [{ count: 1, interval: '2m', sf: 9, placement }] });
  // SF9 needs -12.5 dB.
  const cases = [
    [{ fading: 'rayleigh' }, atSnr(-9.5), Math.exp(-(10 ** -0.3))],
    [{ fading: 'normal', sigmaDb: 3 }, atSnr(-9.5), 0.8413],
    [{ fading: 'none' }, { type: 'sites', sites: [{ at: [5, 5], snrDb: -14.5, spreadDb: 2 }] }, 0.1587],
    [{ fading: 'none' }, atSnr(-12.6), 0],
  ];
  for (const [propagation, placement, wanted] of cases) {
    const { delivery, predicted, sent, received, lost } = await lone(propagation, placement);
    near(t, delivery, wanted, 0.015, propagation.fading);
    if (wanted > 0) near(t, predicted, wanted, 0.005, 'prediction');
    t.equal(lost['weak-signal'], sent - received);
  }
});

t.test('shadowing is fixed for each link', async (t) => {
  const { uplinks } = await withUplinks({
    duration: '30m',
    propagation: { fading: 'none', shadowingDb: 4, alpha: 3, reference: { distanceM: 100, lossDb: 131 } },
    nodes: [{ count: 500, sf: 9, placement: { type: 'circle', radiusM: 100 } }],
  });
  const snrs = new Map(
    uplinks.map(({ phyPayload, receptions }) => [phyPayload.slice(2, 10), receptions[0].snrDb]),
  );
  t.ok(
    uplinks.every(({ phyPayload, receptions }) => snrs.get(phyPayload.slice(2, 10)) === receptions[0].snrDb),
  );
  near(t, Math.hypot(...snrs.values()) / Math.sqrt(snrs.size), 4, 0.4, 'spread round 0 dB');
});

t.test('another SF interferes as the matrix says', async (t) => {
  const survival = async (interSf, louderByDb) => {
    const { byGroup } = await simulate({
      ...ONE_QUIET_CHANNEL,
      duration: '4h',
      receiver: { interSf },
      nodes: [
        { count: 1, sf: 7, interval: '4s', placement: atSnr(0) },
        offering(0.5, 9, { count: 500, interval: (500 * AIRTIME_S[9]) / 0.2, placement: atSnr(louderByDb) }),
      ],
    });
    return byGroup[0].delivery;
  };
  // SF7 bears an SF9 that is 18 dB louder by Goursaud, and 9 dB by FLoRa.
  const untouched = Math.exp((-0.2 * (AIRTIME_S[7] + AIRTIME_S[9])) / AIRTIME_S[9]);
  t.equal(await survival('orthogonal', 40), 1);
  t.equal(await survival('goursaud', 17), 1);
  near(t, await survival('goursaud', 19), untouched, 0.025, 'Goursaud');
  near(t, await survival('flora', 10), untouched, 0.025, 'FLoRa');
});

t.test('the demodulator limit blocks as Erlang B says', async (t) => {
  const { lost, sent } = await simulate({
    ...ONE_QUIET_CHANNEL,
    channels: 8,
    duration: durationFor(25_000, 6),
    nodes: [offering(6, 7, { count: 5000, placement: atSnr(10) })],
  });
  near(t, lost['no-demodulator'] / sent, 0.1219, 0.012, '6 erlangs on 8 servers');
});

t.test('several gateways fade independently, and a frame counts once', async (t) => {
  const { result, uplinks } = await withUplinks({
    duration: '10d',
    propagation: { fading: 'rayleigh' },
    gateways: [{ at: [-100, 0], name: 'west' }, { at: [100, 0] }],
    nodes: [{ count: 1, interval: '2m', sf: 7, placement: atSnr(-7.5, [0, 0]) }],
  });
  for (const { delivery } of result.byGateway) near(t, delivery, Math.exp(-1), 0.02, 'one gateway');
  near(t, result.delivery, 1 - (1 - Math.exp(-1)) ** 2, 0.02, 'either');
  near(t, result.predicted, 0.6004, 0.005, 'prediction');
  t.equal(uplinks.length, result.received);
  t.equal(
    uplinks.flatMap(({ receptions }) => receptions).length,
    result.byGateway[0].received + result.byGateway[1].received,
  );
});

t.test('a gateway is deaf while it sends', async (t) => {
  const run = (halfDuplex) =>
    simulate({
      region: 'IN865',
      duration: '3h',
      propagation: { fading: 'none' },
      receiver: { halfDuplex, interSf: 'orthogonal' },
      nodes: [
        { count: 1, sf: 12, interval: '10s', confirmed: true, placement: atSnr(10) },
        { count: 1, sf: 7, interval: '3s', arrivals: 'poisson', placement: atSnr(10) },
      ],
    });
  const { byGroup, downlinks } = await run(true);
  // An acknowledgement of 12 bytes at SF12 takes 0.991 s.
  const deafShare = (downlinks.sent * (0.991 + AIRTIME_S[7])) / 10_800;
  t.equal(downlinks.sent, 1080);
  near(t, byGroup[1].lost['gateway-transmitting'] / byGroup[1].sent, deafShare, 0.015, 'lost');
  t.equal((await run(false)).delivery, 1);
});
