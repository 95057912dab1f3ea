import fc from 'fast-check';
import t from 'tap';
import { createUplink } from '../../agent/domain/uplink';
import { reverseHex } from '../../agent/wasm/lorawan';
import { peerDataFrame } from '../support/lora-packet';
import { Bench, START_MS, WALKER, range, reception } from '../support/network';

const DAY_MS = 86_400_000;
const STRANGER = { ...WALKER, nwkSKey: 'ab'.repeat(16), appSKey: 'cd'.repeat(16) };
const story = (counters, options, radio) => new Bench(options).count(WALKER, counters, radio).story();

t.test('a frame is verified, decrypted and named', async (t) => {
  const bench = new Bench();
  t.equal(bench.send(WALKER, { fCnt: 5, fPort: 9, payload: '0102' }), null);
  t.match(bench.observations, [
    {
      id: '26011f2a',
      name: 'walker',
      trust: 'mic',
      fCnt: 5,
      fPort: 9,
      payload: '0102',
      confirmed: false,
      sf: 7,
    },
  ]);
  t.equal(bench.observations.length, 1);
});

t.test('counters pass 65535 with no loss and no restart', async (t) => {
  const bench = new Bench().count(WALKER, range(65_534, 65_537));
  t.equal(bench.story(), '65534 65535 65536 65537');
  t.same(new Set(bench.observations.map(({ payload }) => payload)), new Set(['c0ffee']));
});

t.test('the upper half of a counter is found by the MIC, within a bound', async (t) => {
  t.equal(story([70_000, 70_001]), '70000 70001');
  t.equal(story([200_000_000, 200_000_001]), '200000000 200000001');
  t.equal(story([5, 400_000, 400_001]), '5 400000 400001');
  t.same(new Bench().count(WALKER, [3_000_000_000]).reasons, ['wrong-mic']);
});

t.test("one device's wrong key does not use up the search for another's counter", async (t) => {
  const old = { ...STRANGER, name: 'old', devAddr: '26011f2b' };
  const bench = new Bench({ devices: [WALKER, old] }).count(STRANGER, range(0, 299));
  t.equal(bench.count(old, [9_000_000]).story(old.devAddr), '9000000');
});

t.test('an ABP restart is shown as one, and its first frame is not lost', async (t) => {
  const bench = new Bench().count(WALKER, [40, 41, 0]);
  t.equal(bench.story(), '40 41');
  t.equal(bench.network.status().held, 1);
  const heldAtMs = bench.clockMs;
  t.equal(bench.count(WALKER, [1, 2]).story(), '40 41 R0 1 2');
  t.equal(bench.observations[2].timeMs, heldAtMs);
  t.same(bench.reasons, []);

  t.equal(story([100_000, 3, 7]), '100000 R3 7', 'from past 65535, with the first frames lost');
  t.equal(story([200_000, 1, 2]), '200000 R1 2');
  t.equal(story([0, 1, 2, 0, 1, 2, 0, 1]), '0 1 2 R0 1 2 R0 1', 'byte-identical frames');
  t.equal(story([20, 21, 0, 1], {}, { afterMs: 1 }), '20 21 R0 1', 'in quick succession');
  t.equal(
    story([20, 21, 0, 1], { reaches: undefined }, { timeMs: null }),
    '20 21 R0 1',
    'in a log without times',
  );
});

t.test('a node that reboots before every frame', async (t) => {
  const bench = new Bench();
  for (const payload of ['01', '02', '03', '04', '05']) bench.send(WALKER, { fCnt: 0, payload });
  t.equal(bench.story(), '0 R0 R0 R0 R0');
});

t.test('the held frame survives a restart of the agent', async (t) => {
  t.equal(new Bench().count(WALKER, [40, 0]).restarted().count(WALKER, [1]).story(), '40 R0 1');
});

t.test('a lone old frame is no restart, is not passed on and gets no downlink', async (t) => {
  const bench = new Bench().count(WALKER, [0, 1, 2, 3]);
  bench.network.queueDownlink('walker', { fPort: 1, payload: '01' });
  t.equal(bench.send(WALKER, { fCnt: 1, confirmed: true }), null);
  t.equal(bench.send(WALKER, { fCnt: 1, confirmed: true }), null, 'nor when it is played twice');
  t.equal(bench.count(WALKER, [4, 2, 5]).story(), '0 1 2 3 4 5');
  t.same(bench.reasons, ['replay', 'replay', 'replay']);
  t.equal(bench.loadOnly, 3);
});

t.test('what is still held at the end of a log counts as a replay', async (t) => {
  const { network } = new Bench({ reaches: undefined }).count(WALKER, [7, 8, 2]);
  t.match(network.flush(), [{ reason: 'replay' }, { kind: 'uplink', id: null, payload: null }]);
  t.same(network.flush(), []);
});

t.test('one old frame played again and again takes bounded room', async (t) => {
  const bench = new Bench().count(WALKER, [9, ...Array(200).fill(3)]);
  t.equal(bench.network.status().held + bench.reasons.length, 200);
  t.ok(bench.network.status().held <= 32);
});

t.test('replays around restarts', async (t) => {
  const fast = { afterMs: 3000 };
  t.equal(story([500, 501, 0, 1, 500, 2], {}, fast), '500 501 R0 1 2', 'a frame of the earlier count');
  t.equal(story([500, 0, 1, 300, 301], {}, fast), '500 R0 1 300 301', 'a true leap is only delayed');
  t.equal(story([500, 501, 400, 401, 502], {}, fast), '500 501 502', 'two old frames far from 0');
  t.equal(
    story([500, 400, 401, 402, 403], {}, fast),
    '500 R400 401 402 403',
    'a counter that was saved too seldom',
  );
  t.equal(story([500, 0, 1, 501, 502], {}, fast), '500 R0 1 R501 502', 'a feigned restart makes no loss');
});

t.test('a device can be set to refuse restarts', async (t) => {
  const bench = new Bench({ devices: [{ ...WALKER, allowRestarts: false }] }).count(WALKER, [8, 0, 1, 2, 9]);
  t.equal(bench.story(), '8 9');
  t.same(bench.reasons, ['replay', 'replay', 'replay']);
  t.match(bench.skips[0].detail, /allowRestarts/);
});

t.test('after three days away the devices are accepted again', async (t) => {
  const bench = new Bench().count(WALKER, [10, 11]).restarted();
  t.equal(bench.count(WALKER, [25_931], { afterMs: 3 * DAY_MS }).story(), '10 11 25931');
});

t.test('a clock that is set back hides no restart', async (t) => {
  const bench = new Bench().count(WALKER, [10, 11]).count(WALKER, [12], { afterMs: -DAY_MS });
  t.equal(bench.count(WALKER, [0], { afterMs: -DAY_MS }).count(WALKER, [1]).story(), '10 11 12 R0 1');
});

t.test('late frames are no restart', async (t) => {
  t.equal(
    story([1, 2, 5, 3, 4, 6], {}, { afterMs: 10 }),
    '1 2 5 3 4 6',
    'datagrams that overtook each other',
  );
  const bench = new Bench().count(WALKER, [1, 2, 3], { afterMs: 3000 });
  bench.count(WALKER, [1, 2, 3], { afterMs: 10, receptions: [reception('slow')] });
  t.equal(bench.story(), '1 2 3 1 2 3', 'a second gateway that lags');
  bench.count(WALKER, [1, 2], { timeMs: START_MS + 3000 });
  t.same(bench.reasons, ['duplicate', 'duplicate'], 'messages delivered again, with their old times');
});

t.test('a log may run newest first, across a restart', async (t) => {
  const counters = [2, 1, 0, 300_001, 300_000, 70_000, 0];
  t.equal(story(counters, { reaches: undefined }, { afterMs: -60_000 }), counters.join(' '));
  t.equal(story([300_000, 70_000], { reaches: undefined }, { afterMs: -60_000 }), '300000 70000');
});

t.test('two devices that share a DevAddr are told apart by the MIC', async (t) => {
  const bench = new Bench({ devices: [WALKER, { ...STRANGER, name: 'twin' }] });
  for (const fCnt of [0, 1]) bench.count(WALKER, [fCnt]).count(STRANGER, [90_000 + fCnt]);
  t.same([bench.story('26011f2a'), bench.story('26011f2a-2'), bench.reasons], ['0 1', '90000 90001', []]);
});

t.test('a wrong MIC is skipped and is load, but counts for no device', async (t) => {
  const bench = new Bench().count(WALKER, [1]);
  t.equal(bench.send(STRANGER, { fCnt: 900, confirmed: true }), null);
  t.same([bench.count(WALKER, [2]).story(), bench.reasons, bench.loadOnly], ['1 2', ['wrong-mic'], 1]);
});

t.test('an unknown device is passed on unverified, and never answered', async (t) => {
  const bench = new Bench();
  t.equal(bench.send({ ...STRANGER, devAddr: '01020304' }, { fCnt: 65_540, confirmed: true }), null);
  t.match(bench.observations, [
    { reason: 'unknown-device' },
    { id: '01020304', trust: 'unverified', fCnt: 4, confirmed: true, payload: null },
  ]);
  t.same(bench.network.takeChanges(), [], 'and takes no room');
  t.same(new Bench({ devices: [] }).count(WALKER, [1]).reasons, [], 'with no devices listed, none is missed');
});

t.test('reversed or swapped keys are suggested, and never quoted', async (t) => {
  for (const [mistake, hint] of [
    [{ nwkSKey: reverseHex(WALKER.nwkSKey) }, /nwkSKey is in reversed byte order/],
    [{ nwkSKey: WALKER.appSKey, appSKey: WALKER.nwkSKey }, /swapped/],
    [{ devAddr: '2a1f0126' }, /devAddr of walker is in reversed byte order/],
  ]) {
    const [{ detail }] = new Bench({ devices: [{ ...WALKER, ...mistake }] }).count(WALKER, [3]).skips;
    t.match(detail, hint);
    t.notMatch(detail, /[0-9a-f]{32}/);
  }
});

t.test('other input', async (t) => {
  const bench = new Bench();
  for (const frame of ['48656c6c6f', 'e0010203', 'not hex', peerDataFrame(WALKER, { fCnt: 1, down: true })])
    bench.hear(frame);
  t.same([bench.reasons, bench.loadOnly], [['not-lorawan', 'not-lorawan', 'not-lorawan', 'downlink'], 3]);
  const opened = createUplink({
    trust: 'server',
    id: 'x',
    fCnt: 3,
    phyPayload: peerDataFrame(WALKER, { fCnt: 3, confirmed: true }),
  });
  t.strictSame(bench.network.accept(opened, 0), { observations: [opened], downlink: null });
});

t.test('whatever the order of counters, each frame is accounted for once', async (t) => {
  const steps = fc.array(
    fc.record({
      fCnt: fc.oneof(fc.nat(5), fc.nat(100), fc.integer({ min: 65_530, max: 65_540 })),
      payload: fc.constantFrom('01', '02'),
      afterMs: fc.constantFrom(-60_000, -5, 0, 500, 5000, 4_000_000),
      gateway: fc.constantFrom('a', 'a', 'b'),
    }),
    { maxLength: 40, size: 'max' },
  );
  const accounted = fc.property(steps, (frames) => {
    const bench = new Bench();
    const counters = frames
      .map(({ afterMs, gateway, ...frame }) =>
        bench.send(WALKER, { ...frame, confirmed: true }, { afterMs, receptions: [reception(gateway)] }),
      )
      .filter((downlink) => downlink !== null)
      .map(({ claims }) => claims[0].value);
    bench.observations.push(...bench.network.flush());
    const passed = bench.observations.filter(({ trust }) => trust === 'mic').length;
    return passed + bench.skips.length === frames.length && counters.every((fCnt, index) => fCnt === index);
  });
  t.doesNotThrow(() => fc.assert(accounted, { seed: 7, numRuns: 150 }));
});
