import fc from 'fast-check';
import t from 'tap';
import { near } from '../support/near';
import { MINUTE_MS, START_MS, analyse, bySf, byTime, heard, inTurn, meterOf, range, uplink } from './support';

function counts(observations) {
  const { received, sent, restarts } = meterOf(observations);
  return { received, sent, restarts };
}

const later = (frame, ms, fields = {}) => ({ ...frame, timeMs: frame.timeMs + ms, ...fields });

t.test('sent is the span of the counters', async (t) => {
  t.same(counts([3, 4, 7, 8, 12].map((fCnt) => uplink(fCnt))), { received: 5, sent: 10, restarts: 0 });
  t.same(counts(inTurn([3, 4, 7], { timeMs: null })), { received: 3, sent: 5, restarts: 0 }, 'without times');
  t.same(counts(inTurn([null, null, null])), { received: 3, sent: null, restarts: 0 }, 'without counters');
});

t.test('a 16-bit counter wraps with no loss and no restart', async (t) => {
  t.same(counts(inTurn([65_534, 65_535, 0, 1])), { received: 4, sent: 4, restarts: 0 });
  t.same(counts(inTurn([65_533, 2])), { received: 2, sent: 6, restarts: 0 }, 'with loss across the wrap');
  t.same(counts(inTurn([65_535, 65_536, 65_537], { trust: 'mic' })), { received: 3, sent: 3, restarts: 0 });
  t.same(counts(inTurn([70_000, 70_002])), { received: 2, sent: 3, restarts: 0 }, 'first heard past 65535');
});

t.test('a reboot is a restart, and neither loss nor silence', async (t) => {
  t.same(counts(inTurn([40, 41, 43, 0, 1, 2])), { received: 6, sent: 7, restarts: 1 });
  t.same(analyse(inTurn([40, 41, 0, 1])).overview().skipped, {});
  const flagged = [
    ...inTurn([40, 41], { trust: 'mic' }),
    uplink(0, { minute: 2, trust: 'mic', restart: true }),
  ];
  t.same(counts(flagged), { received: 3, sent: 3, restarts: 1 }, 'told by the network layer');
  const join = { kind: 'join', id: 'meter', name: null, devAddr: null, timeMs: START_MS + 1.5 * MINUTE_MS };
  const [first, second, third] = inTurn([40, 41, 0]);
  t.match(meterOf([first, second, join, third]), { received: 3, sent: 3, restarts: 1, joins: 1 });
});

t.test('a lone old frame is no restart, and is counted as skipped', async (t) => {
  const frames = inTurn([40, 41, 42, 7, 43, 44]);
  t.same(counts(frames), { received: 5, sent: 5, restarts: 0 });
  t.same(analyse(frames).overview().skipped, { 'old-counter': 1 });
});

t.test('three days without the gateway are an outage, not radio loss', async (t) => {
  const away = 3 * 24 * 60;
  const counters = [...range(0, 99), ...range(100 + away, 199 + away)];
  const analysis = analyse(counters.map((fCnt) => uplink(fCnt)));
  const device = analysis.device('meter');
  t.match(device, { received: 200, sent: 200 + away, lostInOutages: away, restarts: 0 });
  t.match(device.loss, { outage: away / (200 + away), weakSignal: 0, collisions: 0, unexplained: 0 });
  t.ok(device.sf[9].predicted.low > 0.95, 'kept out of the estimate');
  t.same(analysis.overview().outages, [
    { fromMs: START_MS + 99 * MINUTE_MS, toMs: START_MS + (100 + away) * MINUTE_MS, lost: away },
  ]);

  const neighbour = range(0, 199 + away).map((fCnt) => uplink(fCnt, { id: 'neighbour', minute: fCnt + 0.5 }));
  const alone = meterOf(
    byTime(
      counters.map((fCnt) => uplink(fCnt)),
      neighbour,
    ),
  );
  t.equal(alone.lostInOutages, 0, 'but not while the gateway hears another device');
});

t.test('a status report that overtakes frames makes no outage', async (t) => {
  const frames = range(0, 299).flatMap((fCnt) => (fCnt % 10 === 5 ? [] : uplink(fCnt)));
  const status = { kind: 'gateway', gatewayId: 'roof', timeMs: START_MS + 239.5 * MINUTE_MS, heard: 1 };
  const analysis = analyse(frames.toSpliced(180, 0, { ...status, crcGood: 1, transmitted: 0 }));
  t.same([analysis.device('meter').lostInOutages, analysis.overview().outages], [0, []]);
});

t.test('uneven hopping is no loss on any channel', async (t) => {
  const device = meterOf(
    range(0, 99).map((fCnt) => uplink(fCnt, { frequencyHz: fCnt < 45 ? 868_100_000 : 868_300_000 })),
  );
  t.same(
    device.channels.map(({ loss }) => loss),
    [0, 0],
  );
});

t.test('a near node that leaks into a wrong channel gives one frame, the stronger', async (t) => {
  const leak = uplink(1, { frequencyHz: 867_500_000, receptions: [heard('roof', 9, -100)] });
  const real = later(leak, 5, { frequencyHz: 868_300_000, receptions: [heard('roof', 8, -35)] });
  for (const copies of [
    [leak, real],
    [real, leak],
  ]) {
    const device = meterOf(copies);
    t.match(device, { received: 1, sent: 1, repeats: 1, rssiMean: -35, snrMean: 8 });
    t.same(
      device.channels.map(({ frequencyHz }) => frequencyHz),
      [868_300_000],
    );
  }
});

t.test('repeats, and a gateway that is listed twice, give one frame', async (t) => {
  const frame = uplink(1, {
    confirmed: true,
    receptions: [heard('roof', 3), heard('roof', -2), heard('mast', 1)],
  });
  const analysis = analyse([]);
  t.same(
    [frame, later(frame, 5000), later(frame, 11_000)].map((one) => analysis.add(one)),
    [true, false, false],
  );
  const device = analysis.device('meter');
  t.match(device, { received: 1, sent: 1, repeats: 2, snrMean: 3 });
  t.same(
    device.gateways.map(({ gatewayId, received }) => [gatewayId, received]),
    [
      ['mast', 1],
      ['roof', 1],
    ],
  );
});

t.test('a gap between frames of different SFs is pinned on neither', async (t) => {
  const at = (sf, counters) => counters.map((fCnt) => uplink(fCnt, { sf }));
  const device = meterOf([...at(7, [0, 1, 3]), ...at(10, [9, 10, 13])]);
  t.same(bySf(device, 'received'), [3, 0, 0, 3, 0, 0]);
  t.same(bySf(device, 'sent'), [4, 0, 0, 5, 0, 0]);
  t.same(bySf(device, 'per'), [0.25, null, null, 0.4, null, null]);
  t.match(device, { sent: 14, lostAtUnknownSf: 5 });
});

t.test('at +13 dB with half the frames lost, signal strength is not the cause', async (t) => {
  const channels = [868_100_000, 868_300_000];
  const frames = range(0, 400)
    .filter((fCnt) => fCnt % 4 < 2)
    .map((fCnt) => uplink(fCnt, { snrDb: 13, frequencyHz: channels[fCnt % 4] }));
  const device = meterOf(frames);
  t.match(device.verdict, { status: 'fails', cause: 'unexplained', why: /Signal strength is not the cause/ });
  near(t, device.loss.unexplained, 0.5, 0.01);
  t.match(device.channels, [
    { frequencyHz: channels[0], received: 101 },
    { frequencyHz: channels[1], received: 100 },
  ]);
});

t.test('a missed acknowledgement is downlink loss, apart from uplink loss', async (t) => {
  const story = range(0, 9).flatMap((fCnt) => {
    const frame = uplink(fCnt, { trust: 'mic', confirmed: true });
    const answer = { kind: 'acknowledged', id: 'meter', fCnt, timeMs: frame.timeMs };
    return fCnt % 5 === 0 ? [frame, answer, later(frame, 8000), later(answer, 8000)] : [frame, answer];
  });
  t.match(meterOf(story), { received: 10, sent: 10, downlink: { sent: 12, missed: 2, loss: 2 / 12 } });
  t.equal(meterOf(inTurn([0, 1])).downlink, null);
});

t.test('two devices that share a DevAddr are counted apart', async (t) => {
  const of = (id, counters) => inTurn(counters, { id, devAddr: '26011f2a', trust: 'mic' });
  const { devices } = analyse(byTime(of('a', [5, 6, 8]), of('b', [900, 901, 902]))).report();
  t.same(
    devices.map(({ id, received, sent, restarts }) => [id, received, sent, restarts]),
    [
      ['a', 3, 4, 0],
      ['b', 3, 3, 0],
    ],
  );
});

t.test('unknown is null, and so is what no radio can give', async (t) => {
  const device = meterOf(inTurn([0, 1], { receptions: [heard('roof', 999, 200)] }));
  t.match(device, { snrMean: null, rssiMean: null, signal: null });
  t.same(bySf(device, 'predicted').map(Boolean), [false, false, true, false, false, false]);
  t.match(analyse([]).report(), { devices: [], totals: { received: 0, delivery: null }, pathLoss: null });
});

t.test('whatever the order of arrival and the copies, each frame counts once', async (t) => {
  const arrivals = fc.array(fc.integer({ min: 0, max: 60 }), { minLength: 1, maxLength: 80 });
  const countsOnce = (counters) => {
    const device = meterOf(counters.map((fCnt) => uplink(fCnt)));
    const span = Math.max(...counters) - Math.min(...counters) + 1;
    return device.received === new Set(counters).size && device.sent === span && device.sf[9].sent === span;
  };
  t.doesNotThrow(() => fc.assert(fc.property(arrivals, countsOnce), { seed: 1, numRuns: 150 }));
});

t.test('the list of devices is searched, sorted and paged', async (t) => {
  const of = (id, name, counters) => inTurn(counters, { id, name });
  const analysis = analyse(
    byTime(of('a', 'Pump 10', [0, 1]), of('b', 'Pump 9', [0, 3]), of('c', 'Gate', [0, 2])),
  );
  const ids = (query) =>
    analysis
      .devices(query)
      .devices.map(({ id }) => id)
      .join('');
  t.equal(ids({}), 'cba');
  t.equal(ids({ search: 'PUMP' }), 'ba');
  t.equal(ids({ sort: 'delivery' }), 'bca');
  t.equal(ids({ sort: 'delivery', reverse: true, offset: 1, limit: 1 }), 'c');
});
