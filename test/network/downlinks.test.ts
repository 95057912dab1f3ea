import t from 'tap';
import { airtimeUs } from '../../agent/wasm/lorawan';
import { peerOpen } from '../support/lora-packet';
import { Bench, WALKER, range, reception } from '../support/network';

const open = (downlink) => peerOpen(WALKER, downlink.phyPayload);
const confirm = (bench, fCnt, radio) => bench.send(WALKER, { fCnt, confirmed: true }, radio);
const causes = ({ network }) =>
  Object.fromEntries(Object.entries(network.status().unanswered).filter(([, count]) => count > 0));

t.test('a confirmed frame is acknowledged in RX1, in each region', async (t) => {
  for (const [region, uplink, window] of [
    ['EU868', [867_300_000, 9, 125_000], [867_300_000, 3, 9, 125_000, 14]],
    ['US915', [904_300_000, 10, 125_000], [924_500_000, 10, 10, 500_000, 20]],
    ['US915', [904_600_000, 8, 500_000], [923_900_000, 13, 7, 500_000, 20]],
    ['AU915', [918_200_000, 12, 125_000], [927_500_000, 8, 12, 500_000, 27]],
    ['AS923-1', [923_400_000, 10, 125_000], [923_400_000, 2, 10, 125_000, 14]],
    ['IN865', [865_402_500, 7, 125_000], [865_402_500, 5, 7, 125_000, 27]],
  ]) {
    const bench = new Bench({ region });
    const downlink = confirm(bench, 4, { frequencyHz: uplink[0], sf: uplink[1], bandwidthHz: uplink[2] });
    const [frequencyHz, dataRate, sf, bandwidthHz, powerDbm] = window;
    t.same(
      downlink.window,
      { name: 'rx1', delayS: 1, frequencyHz, dataRate, sf, bandwidthHz, powerDbm },
      region,
    );
    t.has(open(downlink), { micValid: true, type: 'Unconfirmed Data Down', ack: true, fCnt: 0, fPort: null });
    t.has(bench.observations.at(-1), { kind: 'acknowledged', id: WALKER.devAddr, fCnt: 4 });
  }
});

t.test('repeats are passed on and acknowledged afresh, 15 transmissions at most', async (t) => {
  const bench = new Bench();
  const answers = range(1, 20).map(() => confirm(bench, 4, { afterMs: 3000 }));
  t.same(
    answers.filter(Boolean).map((downlink) => open(downlink).fCnt),
    range(0, 14),
  );
  t.equal(bench.story(), Array(15).fill(4).join(' '));
  t.same(bench.reasons, Array(5).fill('replay'));
  confirm(bench, 5);
  t.equal(confirm(bench, 5, { afterMs: 7_200_000 }), null, 'and not hours later');
});

t.test('a copy that missed the wait for duplicates is not answered again', async (t) => {
  const bench = new Bench();
  confirm(bench, 4);
  t.equal(confirm(bench, 4, { afterMs: 400, receptions: [reception('slow')] }), null);
  t.ok(confirm(bench, 4, { afterMs: 3000, receptions: [reception('slow')] }));
});

t.test('the downlink counter goes on through restarts of the device and of the agent', async (t) => {
  let bench = new Bench();
  const answers = [confirm(bench, 30), confirm(bench, 0), confirm(bench, 1)];
  bench = bench.restarted();
  answers.push(confirm(bench, 2));
  t.same(
    answers.map((downlink) => downlink && open(downlink).fCnt),
    [0, null, 1, 2],
  );
  t.same(
    answers.filter(Boolean).map(({ claims }) => claims),
    [0, 1, 2].map((value) => [{ scope: answers[0].claims[0].scope, value }]),
  );
});

t.test('link check, device time and ADRACKReq', async (t) => {
  const bench = new Bench();
  const receptions = [
    reception('a', -90, 3.2),
    { ...reception('a', -95, 1), antenna: 1 },
    reception('b', -110, -4),
  ];
  t.has(open(bench.send(WALKER, { fCnt: 0, fOpts: '02' }, { sf: 9, receptions })), {
    micValid: true,
    ack: false,
    fOpts: '020f02',
  });
  t.equal(
    open(bench.send(WALKER, { fCnt: 1, fOpts: '02' }, { receptions: [reception('a', -125, -9)] })).fOpts,
    '020001',
  );

  // GPS week 2000 began at this moment.
  const timeMs = Date.UTC(2018, 4, 5, 23, 59, 42, 500);
  const answer = Buffer.from(
    open(bench.send(WALKER, { fCnt: 2, fPort: 0, payload: '0d0d0d0d' }, { timeMs })).fOpts,
    'hex',
  );
  t.same([answer.length, answer[0], answer.readUInt32LE(1), answer[5]], [6, 0x0d, 2000 * 604_800, 128]);
  t.equal(bench.observations.at(-1).payload, '', 'MAC commands are no application payload');

  t.has(open(bench.send(WALKER, { fCnt: 3, adr: true, adrAckReq: true })), {
    micValid: true,
    fOpts: '',
    fPort: null,
  });
  t.equal(bench.send(WALKER, { fCnt: 4, fOpts: '0307' }), null, 'an answer needs none');
});

t.test('the strongest gateway that can be reached answers', async (t) => {
  const bench = new Bench({ reaches: (gatewayId) => gatewayId !== 'deaf' });
  const receptions = [
    reception('deaf', -60, 10),
    { ...reception('log', -70, 9), replyContext: undefined },
    reception('b'),
    reception('c', -120, -5),
  ];
  t.has(confirm(bench, 0, { receptions }), { gatewayId: 'b', replyContext: 'context of b' });
  t.equal(confirm(bench, 1, { receptions: receptions.slice(0, 2) }), null);
  t.equal(
    confirm(bench, 2, { frequencyHz: 904_300_000 }),
    null,
    'nothing is sent when the region is set wrong',
  );
  t.same(causes(bench), { 'no-gateway': 1, 'outside-region': 1 });
  t.equal(bench.observations.filter(({ kind }) => kind === 'acknowledged').length, 1);
  t.equal(confirm(new Bench({ reaches: undefined }), 0), null, 'nor from a log');
});

t.test('a gateway that is busy in RX1 uses RX2, and then the next gateway does', async (t) => {
  const bench = new Bench();
  const receptions = [reception('a'), reception('b', -100, 0)];
  const answers = range(0, 2).map((fCnt) => confirm(bench, fCnt, { afterMs: 5, receptions }));
  t.same(
    answers.map(({ gatewayId, window }) => `${gatewayId} ${window.name}`),
    ['a rx1', 'a rx2', 'b rx1'],
  );
  t.same(answers[1].window, {
    name: 'rx2',
    delayS: 2,
    frequencyHz: 869_525_000,
    dataRate: 0,
    sf: 12,
    bandwidthHz: 125_000,
    powerDbm: 27,
  });
});

t.test("the gateway's duty cycle holds in every hour, also across restarts of the agent", async (t) => {
  let bench = new Bench();
  const saved = new Map();
  const sent = { rx1: [], rx2: [] };
  for (const fCnt of range(0, 1999)) {
    const downlink = confirm(bench, fCnt, { afterMs: 5000, sf: 12 });
    if (downlink) sent[downlink.window.name].push(bench.clockMs);
    if (fCnt % 700 !== 699) continue;
    for (const [key, json] of bench.network.takeChanges()) saved.set(key, json);
    bench = bench.restarted();
    for (const [key, json] of saved) bench.network.restore(key, json);
  }
  const ackMs = airtimeUs({ sf: 12, bandwidthHz: 125_000, frameBytes: 12, downlink: true }) / 1000;
  const busiestHourMs = (times) =>
    ackMs *
    Math.max(...times.map((from) => times.filter((at) => at >= from && at <= from + 3_600_000).length));
  t.ok(busiestHourMs(sent.rx1) <= 36_000 && busiestHourMs(sent.rx1) > 35_000, '1 % in RX1');
  t.ok(busiestHourMs(sent.rx2) <= 360_000 && busiestHourMs(sent.rx2) > 359_000, '10 % in RX2');
  t.equal(sent.rx1.length, 3 * 36, 'and the budget comes back each hour');
  t.ok(causes(bench)['duty-cycle'] > 0);
});

t.test('a clock that goes back forgives no airtime', async (t) => {
  const bench = new Bench();
  for (const fCnt of range(0, 35)) confirm(bench, fCnt, { afterMs: 5000, sf: 12 });
  t.equal(confirm(bench, 36, { afterMs: -86_400_000, sf: 12 }).window.name, 'rx2');
  t.equal(confirm(bench, 37, { afterMs: 3_700_000, sf: 12 }).window.name, 'rx1');
});

t.test('queued downlinks go out in order, one for each uplink', async (t) => {
  const bench = new Bench();
  t.equal(bench.network.queueDownlink('walker', { fPort: 5, payload: '01 02' }), 1);
  t.equal(bench.network.queueDownlink('26011F2A', { fPort: 6, payload: '' }), 2);
  const after = bench.restarted();
  t.has(after.network.status(), { queued: 2 });
  t.has(open(confirm(after, 0)), { micValid: true, ack: true, fPort: 5, payload: '0102', fPending: true });
  t.equal(after.send(WALKER, { fCnt: 0 }), null, 'but not for an unconfirmed repeat');
  t.has(open(after.send(WALKER, { fCnt: 1 })), { ack: false, fPort: 6, payload: '', fPending: false });
  t.equal(after.send(WALKER, { fCnt: 2 }), null);
  t.has(after.network.status(), { queued: 0, sent: 2 });
});

t.test('a confirmed downlink is sent until it is acknowledged, three times at most', async (t) => {
  const bench = new Bench();
  for (const payload of ['aa', 'bb'])
    bench.network.queueDownlink('walker', { fPort: 1, payload, confirmed: true });
  const answers = [false, false, true, false, false, false].map((ack, fCnt) =>
    bench.send(WALKER, { fCnt, ack }),
  );
  t.same(
    answers.map((downlink) => downlink && open(downlink).payload),
    ['aa', 'aa', 'bb', 'bb', 'bb', null],
  );
  t.equal(open(answers[0]).type, 'Confirmed Data Down');
  t.has(bench.network.status(), { queued: 0, sent: 5, acknowledged: 1, abandoned: 1 });
});

t.test('a downlink too large for the data rate waits for a faster one, but not for ever', async (t) => {
  const bench = new Bench();
  for (const bytes of [52, 52, 51])
    bench.network.queueDownlink('walker', { fPort: 1, payload: 'aa'.repeat(bytes) });
  t.has(open(confirm(bench, 0, { sf: 12 })), { ack: true, fPort: null }, 'the acknowledgement does not wait');
  const sizes = [9, 12, 12, 12, 12]
    .map((sf, index) => bench.send(WALKER, { fCnt: 1 + index }, { sf }))
    .map((downlink) => downlink && open(downlink).payload.length / 2);
  t.same(sizes, [52, null, null, null, 51]);
  t.same([causes(bench), bench.network.status().abandoned], [{ 'too-large': 3 }, 1]);
});

t.test('what cannot be queued is refused with its cause', async (t) => {
  const { network } = new Bench();
  const queue = (message, device = 'walker') =>
    network.queueDownlink(device, { fPort: 1, payload: '00', ...message });
  t.throws(() => queue({}, 'nobody'), /No device is called "nobody"/);
  for (const fPort of [0, 224, 1.5, '1', undefined]) t.throws(() => queue({ fPort }), /1 to 223/);
  for (const payload of ['0', 'xy', 7, null]) t.throws(() => queue({ payload }), /pairs of hex digits/);
  t.throws(() => queue({ payload: '00'.repeat(243) }), /at most 242 bytes/);
  for (let count = 0; count < 16; count++) queue({});
  t.throws(() => queue({}), /16 downlinks wait/);
});

t.test('what a gateway refuses is tried in RX2, and then goes back into the queue', async (t) => {
  const bench = new Bench();
  const { network } = bench;
  network.queueDownlink('walker', { fPort: 1, payload: 'aa' });
  const first = bench.send(WALKER, { fCnt: 0 });
  const second = network.transmitted({ downlink: structuredClone(first), error: 'TOO_LATE' }, bench.clockMs);
  t.has(second, { phyPayload: first.phyPayload, window: { name: 'rx2' } });
  t.same(second.claims, []);
  t.equal(network.transmitted({ downlink: second, error: 'TX_FREQ' }, bench.clockMs), null);
  t.same(causes(bench), { 'gateway-refused': 1 });

  const third = bench.send(WALKER, { fCnt: 1 });
  t.has(open(third), { payload: 'aa', fCnt: 1 });
  network.withheld(third);
  const fourth = bench.send(WALKER, { fCnt: 2 });
  t.has(open(fourth), { payload: 'aa', fCnt: 2 }, 'as does one whose claim was not granted');
  t.equal(network.transmitted({ downlink: fourth, error: null }, bench.clockMs), null);
  t.has(network.status(), { queued: 0, sent: 1 });
});
