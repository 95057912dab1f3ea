import t from 'tap';
import { Deduplicator } from '../../agent/network/deduplicator';
import { START_MS, rawUplink, reception } from '../support/network';

function merged(...uplinks) {
  const deduplicator = new Deduplicator(150, 10);
  for (const uplink of uplinks) deduplicator.add(uplink, 0);
  return deduplicator.takeDue(Infinity);
}

t.test('frames wait their time and leave in order', async (t) => {
  const deduplicator = new Deduplicator(150, 10);
  deduplicator.add(rawUplink('01'), 1000);
  deduplicator.add(rawUplink('02'), 1100);
  deduplicator.add(rawUplink('01'), 1140);
  const due = (nowMs) => deduplicator.takeDue(nowMs).map(({ phyPayload }) => phyPayload);
  t.same([due(1149), due(1150), deduplicator.nextDueMs], [[], ['01'], 1250]);
  deduplicator.add(rawUplink('01'), 1200);
  t.same(due(0), ['02', '01'], 'a clock that went back holds nothing up');
  t.same([deduplicator.size, deduplicator.nextDueMs], [0, null]);
});

t.test(
  'copies from several gateways make one frame, strongest first, whatever their clocks say',
  async (t) => {
    const frames = merged(
      rawUplink('01', { receptions: [reception('far', -118, -9)] }),
      rawUplink('01', {
        receptions: [reception('near', -80, 8), reception('far', -118, -9)],
        timeMs: START_MS,
      }),
      rawUplink('01', { receptions: [reception('mid', -100, 2)], timeMs: START_MS + 18_000 }),
    );
    t.same(
      frames.map(({ receptions }) => receptions.map(({ gatewayId }) => gatewayId)),
      [['near', 'mid', 'far']],
    );
  },
);

t.test('a near node that also leaks into a wrong channel keeps the stronger reception', async (t) => {
  const leak = rawUplink('01', { frequencyHz: 867_500_000, receptions: [reception('a', -100, 9.5)] });
  const real = rawUplink('01', { frequencyHz: 868_300_000, receptions: [reception('a', -35, 9)] });
  t.same(merged(leak, real), [real]);
  t.same(merged(real, leak), [real]);
});

t.test('a repeat in sped-up traffic stays a frame of its own', async (t) => {
  t.equal(merged(rawUplink('01'), rawUplink('01', { timeMs: START_MS + 3000 })).length, 2);
});

t.test('what a server opened is not merged', async (t) => {
  const opened = rawUplink('01', { trust: 'server' });
  const bare = { ...rawUplink('01'), phyPayload: null };
  t.equal(merged(opened, opened, bare, bare).length, 4);
});

t.test('when full it refuses new frames but still takes copies', async (t) => {
  const deduplicator = new Deduplicator(150, 2);
  t.same(
    ['01', '02', '03', '01'].map((frame) => deduplicator.add(rawUplink(frame), 0)),
    [true, true, false, true],
  );
});
