import t from 'tap';
import { reverseHex } from '../../agent/wasm/lorawan';
import { peerJoinAccept, peerJoinRequest, peerOpen, peerOpenAccept } from '../support/lora-packet';
import { Bench, ROOF, reception } from '../support/network';

const accepted = (bench, nonces) => nonces.filter((devNonce) => bench.join(ROOF, devNonce) !== null);

t.test('a device joins, sends and is answered', async (t) => {
  const bench = new Bench();
  const session = bench.join(ROOF, 0);
  t.has(session, { micValid: true, netId: '000000', dlSettings: 0, rxDelay: 1, cfList: '' });
  t.has(session.downlink.window, { name: 'rx1', delayS: 5, frequencyHz: 868_100_000, sf: 7 });
  t.ok(parseInt(session.devAddr, 16) < 2 ** 25, 'the address is of the private NetID');
  t.same([bench.loadOnly, bench.reasons], [1, []], 'the request is load');

  const downlink = bench.send(session, { fCnt: 0, confirmed: true });
  t.has(peerOpen(session, downlink.phyPayload), { micValid: true, ack: true, fCnt: 0 });
  t.equal(bench.restarted().count(session, [1]).story(ROOF.devEui), 'J 0 1');
  t.has(bench.observations.at(-1), {
    name: 'roof',
    devEui: ROOF.devEui,
    devAddr: session.devAddr,
    payload: 'c0ffee',
  });
});

t.test('the accept fits the region', async (t) => {
  const accept = (region, frequencyHz, bandwidthHz = 125_000) =>
    new Bench({ region }).join(ROOF, 1, { frequencyHz, sf: 8, bandwidthHz });
  const secondGroup = '00ff0000000000000200000000000001';
  t.has(accept('US915', 904_300_000), { micValid: true, dlSettings: 8, cfList: secondGroup });
  t.has(accept('US915', 904_600_000, 500_000), { cfList: secondGroup });
  t.has(accept('AU915', 927_800_000), { dlSettings: 8, cfList: '00000000000000ff8000000000000001' });
  t.has(accept('AS923-1', 923_200_000), { dlSettings: 2, cfList: '' });
  t.has(accept('IN865', 865_062_500), { dlSettings: 2, cfList: '' });
});

t.test('the old session holds until the new one is used', async (t) => {
  const bench = new Bench();
  const first = bench.join(ROOF, 1);
  bench.count(first, [0, 1]);
  const [second, third] = [bench.join(ROOF, 2), bench.join(ROOF, 3)];
  t.same([second.joinNonce, third.joinNonce], [first.joinNonce + 1, first.joinNonce + 2]);
  const [before, after] = [
    bench.send(first, { fCnt: 2, confirmed: true }),
    bench.send(second, { fCnt: 0, confirmed: true }),
  ];
  t.not(before.claims[0].scope, after.claims[0].scope);
  t.equal(bench.count(first, [3]).count(second, [1]).story(ROOF.devEui), 'J 0 1 2 J 0 1');
  t.same(bench.reasons, ['wrong-mic']);
});

t.test('a joined device cannot restart its counter', async (t) => {
  const bench = new Bench();
  t.equal(bench.count(bench.join(ROOF, 1), [0, 1, 2, 0, 1, 3]).story(ROOF.devEui), 'J 0 1 2 3');
  t.same(bench.reasons, ['replay', 'replay']);
});

t.test('DevNonces', async (t) => {
  t.same(accepted(new Bench(), [5, 5, 4, 6, 0, 9]), [5, 6, 9], 'a counter must rise');
  t.same(
    accepted(new Bench(), [5000, 5001, 5002, 5003, 17]),
    [5000, 5001, 5002, 5003],
    'however far it goes back',
  );
  const random = [51_234, 802, 30_555, 64_001, 12_345, 7];
  t.same(
    accepted(new Bench(), [...random, ...random]),
    random,
    'random ones, of LoRaWAN 1.0.3, are each good once',
  );

  const bench = new Bench();
  const { joinNonce, downlink } = bench.join(ROOF, 7);
  t.match(downlink.claims, [{ scope: /^dev-nonce\/.*\/7$/ }, { scope: /^join-nonce/, value: joinNonce }]);
  t.equal(bench.join(ROOF, 7, { afterMs: 300, receptions: [reception('slow')] }), null);
  const after = bench.restarted();
  t.equal(after.join(ROOF, 7), null, 'also after a restart');
  t.same(after.reasons, ['duplicate', 'old-dev-nonce']);
  t.equal(after.join(ROOF, 8).joinNonce, joinNonce + 1);
});

t.test('JoinNonces still rise when the database was lost a day later', async (t) => {
  t.ok(new Bench().join(ROOF, 2, { afterMs: 86_400_000 }).joinNonce > new Bench().join(ROOF, 1).joinNonce);
});

t.test('a request that cannot be answered spends nothing', async (t) => {
  const bench = new Bench({ reaches: () => false });
  t.equal(bench.join(ROOF, 1), null);
  t.same([bench.network.takeChanges(), bench.network.status().unanswered['no-gateway']], [[], 1]);
});

t.test('a request that does not fit says why', async (t) => {
  for (const [mistake, reason, detail] of [
    [{ devEui: '0200000000000099' }, 'unknown-join', /0200000000000099 asked to join; if it is yours/],
    [{ devEui: reverseHex(ROOF.devEui) }, 'unknown-join', /devEui of roof is in reversed byte order/],
    [{ appKey: '77'.repeat(16) }, 'wrong-mic', /check its appKey/],
    [{ appKey: reverseHex(ROOF.appKey) }, 'wrong-mic', /appKey is in reversed byte order/],
    [{ joinEui: reverseHex(ROOF.joinEui) }, 'wrong-join-eui', /joinEui is in reversed byte order/],
  ]) {
    const bench = new Bench();
    t.equal(bench.join({ ...ROOF, ...mistake }, 1), null);
    t.match(bench.observations, [
      { reason, detail },
      { kind: 'uplink', id: null },
    ]);
  }
});

t.test("a capture of another server's joins gives the sessions", async (t) => {
  const bench = new Bench({ reaches: undefined });
  for (const [devNonce, joinNonce, devAddr] of [
    [40, 900, '260b0001'],
    [41, 17, '260b0002'],
  ]) {
    const accept = peerJoinAccept(ROOF, { joinNonce, netId: '000013', devAddr });
    t.equal(bench.hear(peerJoinRequest(ROOF, devNonce)), null);
    bench.hear(accept);
    bench.count(peerOpenAccept(ROOF, accept, devNonce), [0, 1]);
  }
  t.same([bench.story(ROOF.devEui), bench.reasons], ['J 0 1 J 0 1', []]);
});
