import fc from 'fast-check';
import t from 'tap';
import { peerOpen } from '../support/lora-packet';
import { Bench, ROOF, WALKER, range, reception } from '../support/network';

const VIA_B = { receptions: [reception('b')] };
const MESSAGE = { fPort: 1, payload: 'aa' };

/** Exchanges state until neither has anything new. Returns the rounds that took. */
function settle(a, b) {
  let rounds = 0;
  while (a.share(b).length + b.share(a).length > 0 && rounds < 10) rounds++;
  return rounds;
}

t.test('an uplink changes one small record, and no record holds a key', async (t) => {
  const bench = new Bench().count(WALKER, [0]);
  const session = bench.join(ROOF, 1);
  bench.send(session, { fCnt: 0, confirmed: true });
  const stored = JSON.stringify(bench.network.takeChanges());
  for (const key of [WALKER.nwkSKey, WALKER.appSKey, ROOF.appKey, session.nwkSKey, session.appSKey])
    t.notMatch(stored, key);
  const changes = bench.count(WALKER, [1, 2]).network.takeChanges();
  t.equal(changes.length, 1);
  t.ok(changes[0][1].length < 200);
  t.same(bench.network.takeChanges(), []);
});

t.test('a record of this format stays readable', async (t) => {
  const bench = new Bench();
  const count = {
    session: null,
    fCntDown: 12,
    restarts: 0,
    formerHigh: -1,
    fCnt: 70_000,
    digest: 1,
    transmissions: 1,
    timeMs: 0,
    gaps: 0,
    gateways: [['a', 70_000]],
    held: [],
  };
  bench.network.restore('count/088869f46419b595', JSON.stringify({ v: 1, ...count }));
  t.equal(bench.send(WALKER, { fCnt: 69_999, confirmed: true }), null);
  t.equal(peerOpen(WALKER, bench.send(WALKER, { fCnt: 70_001, confirmed: true }).phyPayload).fCnt, 12);
});

t.test('a newer or damaged record is refused', async (t) => {
  const { network } = new Bench();
  t.throws(() => network.restore('count/x', '{"v":2}'), /format 2.*upgrade/);
  for (const json of ['{"v', 'null', '{}']) t.throws(() => network.restore('count/x', json), /damaged/);
});

t.test('new keys start a new count; old keys find their counters again', async (t) => {
  const rekeyed = { ...WALKER, nwkSKey: '55'.repeat(16) };
  const bench = new Bench();
  const counterAfter = (device, fCnt) => {
    bench.network.setDevices([device]);
    return peerOpen(device, bench.send(device, { fCnt, confirmed: true }).phyPayload).fCnt;
  };
  t.same(
    [
      counterAfter(WALKER, 50),
      counterAfter({ ...WALKER, name: 'renamed' }, 51),
      counterAfter(rekeyed, 0),
      counterAfter(WALKER, 52),
    ],
    [0, 1, 0, 2],
  );
  t.equal(bench.story(), '50 51 R0 R52');
});

t.test('state that is restored before its device is listed is kept', async (t) => {
  const bench = new Bench().count(WALKER, [50]).restarted({ devices: [] });
  bench.network.setDevices([WALKER]);
  t.equal(bench.count(WALKER, [49]).story(), '50');
});

t.test('restoring never goes back, and says when ours is newer', async (t) => {
  const bench = new Bench().count(WALKER, [1]);
  const old = bench.network.takeChanges();
  const restore = (changes) => {
    for (const [key, json] of changes) bench.network.restore(key, json);
    return bench.network.takeChanges();
  };
  t.same(restore(old), []);
  bench.send(WALKER, { fCnt: 2, confirmed: true });
  const newer = bench.network.takeChanges().filter(([key]) => key.startsWith('count/'));
  t.same(restore(old), newer);
});

t.test('two agents that hear one frame make the same claim, so that one answers', async (t) => {
  const [a, b] = [new Bench(), new Bench()];
  t.same(
    a.send(WALKER, { fCnt: 0, confirmed: true }).claims,
    b.send(WALKER, { fCnt: 0, confirmed: true }, VIA_B).claims,
  );
  const [ofA, ofB] = [a.join(ROOF, 1), b.join(ROOF, 1, { ...VIA_B, afterMs: 7_200_000 })];
  t.same(ofA.downlink.claims[0], ofB.downlink.claims[0]);
  settle(a, b);
  t.equal(b.count(ofA, [0]).story(ROOF.devEui), 'J 0', "and either knows the other's session");
});

t.test('an agent that lags behind the shared state sees no restart', async (t) => {
  const [a, b] = [new Bench().count(WALKER, range(0, 9), { afterMs: 10 }), new Bench()];
  a.share(b);
  t.equal(b.count(WALKER, range(0, 10), { ...VIA_B, afterMs: 500 }).story(), range(0, 10).join(' '));
});

t.test('a restart is confirmed across agents', async (t) => {
  const [a, b] = [new Bench().count(WALKER, [30, 0]), new Bench()];
  a.share(b);
  b.clockMs = a.clockMs;
  t.equal(b.count(WALKER, [1], VIA_B).story(), 'R0 1');
  b.share(a);
  t.equal(a.count(WALKER, [2]).story(), '30 2');
});

t.test('a downlink queued on one agent is sent by another, once', async (t) => {
  const [a, b] = [new Bench(), new Bench()];
  a.network.queueDownlink('walker', MESSAGE);
  const stale = a.share(b);
  t.equal(peerOpen(WALKER, b.send(WALKER, { fCnt: 0 }).phyPayload).payload, 'aa');
  b.share(a);
  for (const [key, json] of stale) b.network.restore(key, json);
  t.same([a.network.queuedDownlinks('walker'), b.network.queuedDownlinks('walker')], [[], []]);
});

t.test('agents that queue at the same moment merge what is the same and keep what differs', async (t) => {
  const [a, b] = [new Bench(), new Bench()];
  for (const [bench, payload] of [
    [a, 'aa'],
    [b, 'aa'],
    [a, 'bb'],
    [b, 'cc'],
  ])
    bench.network.queueDownlink('walker', { fPort: 1, payload });
  settle(a, b);
  t.same(
    a.network
      .queuedDownlinks('walker')
      .map(({ payload }) => payload)
      .sort(),
    ['aa', 'bb', 'cc'],
  );
  t.same(a.network.queuedDownlinks('walker'), b.network.queuedDownlinks('walker'));
});

t.test('the agent that loses the claim does not send the message again', async (t) => {
  const [a, b] = [new Bench(), new Bench()];
  a.network.queueDownlink('walker', MESSAGE);
  a.share(b);
  a.send(WALKER, { fCnt: 0 });
  b.network.withheld(b.send(WALKER, { fCnt: 0 }, VIA_B));
  settle(a, b);
  t.same([a.network.status().queued, b.network.status().queued], [0, 0]);
});

t.test('whatever two agents hear, their states come to rest', async (t) => {
  const steps = fc.array(
    fc.tuple(fc.nat(1), fc.constantFrom('send', 'send', 'join', 'queue', 'share'), fc.nat(12)),
    { maxLength: 50, size: 'max' },
  );
  const rests = fc.property(steps, (events) => {
    const agents = [new Bench(), new Bench()];
    for (const [index, action, value] of events) {
      const [bench, radio] = [agents[index], { receptions: [reception(`gateway ${value}`)] }];
      if (action === 'send') bench.send(WALKER, { fCnt: value, confirmed: value % 2 === 0 }, radio);
      else if (action === 'join') bench.join(ROOF, value * 2000, radio);
      else if (action === 'share') bench.share(agents[1 - index]);
      else if (bench.network.status().queued < 16)
        bench.network.queueDownlink('walker', { fPort: 1 + value, payload: '', confirmed: value > 8 });
    }
    return settle(...agents) <= 3;
  });
  t.doesNotThrow(() => fc.assert(rests, { seed: 2, numRuns: 150 }));
});
