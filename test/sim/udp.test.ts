// The virtual gateway against a server of the test's own, whose frames come from lora-packet.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import t from 'tap';
import { scenarioDevices, simulate } from '../../agent/sim';
import { peerDataFrame, peerJoinAccept } from '../support/lora-packet';
import { atSnr, near } from './support';

const STEADY = { propagation: { fading: 'none' } };

/** `answer` may give a txpk for an rxpk; `drops` leaves a datagram unacknowledged. */
async function startServer(t, { answer = () => null, drops = () => false } = {}) {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  t.teardown(() => socket.close());
  const server = { udp: { host: '127.0.0.1', port: socket.address().port }, rxpk: [], stat: [], txAcks: [] };
  const paths = new Map();
  socket.on('message', (datagram, from) => {
    const eui = datagram.toString('hex', 4, 12);
    const body = datagram.length > 12 ? JSON.parse(datagram.subarray(12)) : {};
    const send = (type, to, text = '') =>
      socket.send(
        Buffer.concat([datagram.subarray(0, 3), Buffer.of(type), Buffer.from(text)]),
        to.port,
        to.address,
      );
    if (datagram[3] === 5) return server.txAcks.push(body.txpk_ack.error);
    if (datagram[3] === 2) return (paths.set(eui, from), send(4, from));
    if (drops(body)) return;
    send(1, from);
    if (body.stat) server.stat.push({ ...body.stat, eui });
    for (const packet of body.rxpk ?? []) {
      server.rxpk.push({ ...packet, eui, arrivedMs: Date.now() });
      for (const txpk of [answer(packet) ?? []].flat()) send(3, paths.get(eui), JSON.stringify({ txpk }));
    }
  });
  return server;
}

function reply({ tmst, freq, datr }, delayS, frame) {
  const data = Buffer.from(frame, 'hex').toString('base64');
  return { tmst: (tmst + delayS * 1e6) % 2 ** 32, freq, datr, codr: '4/5', ipol: true, powe: 14, data };
}

t.test('a fast-forwarded run is the local one, with the times that it would have had', async (t) => {
  const scenario = {
    duration: '3h',
    origin: { latitude: 50, longitude: 10 },
    gateways: [{ at: [0, 0] }, { at: [0, 1112] }],
    nodes: [{ count: 10 }],
  };
  const server = await startServer(t);
  const startMs = Date.now();
  const result = await simulate(scenario, { udp: server.udp });
  t.strictSame(result, await simulate(scenario));
  for (const { id, received } of result.byGateway) {
    const own = server.rxpk.filter(({ eui }) => eui === id);
    const reports = server.stat.filter(({ eui }) => eui === id);
    t.equal(own.length, received);
    t.equal(
      reports.reduce((sum, { rxfw }) => sum + rxfw, 0),
      received,
    );
    const spanUs = 1000 * (Date.parse(own.at(-1).time) - Date.parse(own[0].time));
    near(t, (own.at(-1).tmst - own[0].tmst - spanUs) | 0, 0, 1000, 'tmst keeps step with time, and wraps');
    near(t, spanUs / 60e6, 176, 4, 'minutes');
  }
  t.ok(Date.parse(server.rxpk[0].time) >= startMs - 3 * 3_600_000);
  t.ok(
    server.rxpk.every(({ time, arrivedMs }) => Date.parse(time) <= arrivedMs),
    'never in the future',
  );
  t.match(server.rxpk[0], { stat: 1, modu: 'LORA', datr: /^SF\d+BW125$/, codr: '4/5', size: 23 });
  t.match(
    server.stat.find(({ eui }) => eui === result.byGateway[1].id),
    { lati: 50.01, long: 10 },
  );
});

t.test('no frame comes sooner than the speed allows', async (t) => {
  for (const [speed, duration] of [
    [1, 1],
    [600, 600],
  ]) {
    const server = await startServer(t);
    const nodes = [{ count: 5, interval: duration, arrivals: 'poisson', sf: 7, placement: atSnr(10) }];
    await simulate({ ...STEADY, seed: 2, duration, nodes }, { udp: server.udp, speed });
    const startMs = Date.parse(server.stat[0].time);
    const last = server.rxpk.at(-1);
    t.ok(last, 'frames came');
    t.ok(Date.parse(last.time) - startMs > 300 * duration, 'well into the run');
    t.ok(
      server.rxpk.every(({ time, arrivedMs }) => Date.parse(time) <= arrivedMs + 1),
      `speed ${speed}`,
    );
  }
});

t.test("another server's join accept and acknowledgements reach the firmware", async (t) => {
  const scenario = { ...STEADY, nodes: [{ count: 1, activation: 'otaa', placement: atSnr(10) }] };
  const accept = peerJoinAccept(scenarioDevices(scenario)[0], {
    joinNonce: 1,
    netId: '000013',
    devAddr: '26010203',
  });
  const joins = await startServer(t, {
    answer: (packet) => (packet.data.startsWith('A') ? reply(packet, 5, accept) : null),
  });
  t.match((await simulate(scenario, { udp: joins.udp })).joins, { joined: 1, requests: 1 });
  t.equal(Buffer.from(joins.rxpk.at(-1).data, 'base64').toString('hex', 1, 5), '03020126');

  const confirmed = {
    ...STEADY,
    duration: '3h',
    nodes: [{ count: 1, confirmed: true, placement: atSnr(10) }],
  };
  const [device] = scenarioDevices(confirmed);
  let fCnt = 0;
  const acknowledge = (packet) => {
    const frame = peerDataFrame(device, { down: true, ack: true, fCnt: fCnt++ });
    // The first try is refused, or cannot be read; the second is for RX2.
    const bad = fCnt % 2 ? reply(packet, -1 + 2 ** 32 / 1e6, frame) : { freq: 'x' };
    return [bad, reply({ ...packet, freq: 869.525, datr: 'SF12BW125' }, 2, frame)];
  };
  const acks = await startServer(t, { answer: acknowledge });
  t.match(await simulate(confirmed, { udp: acks.udp }), {
    confirmed: { sent: 18, acknowledged: 18 },
    downlinks: { sent: 18, refused: 9 },
  });
  t.same(acks.txAcks.slice(0, 4), ['TOO_LATE', 'NONE', 'UNKNOWN', 'NONE']);
});

t.test('a lost datagram is sent again', async (t) => {
  let frames = 0;
  const server = await startServer(t, { drops: (body) => body.rxpk && ++frames === 2 });
  await simulate({ ...STEADY, nodes: [{ count: 1, placement: atSnr(10) }] }, { udp: server.udp });
  t.equal(new Set(server.rxpk.map(({ data }) => data)).size, 6);
});

t.test('a server that is silent, or has no keys, is reported', async (t) => {
  const [silent, keyless] = [await startServer(t, { drops: () => true }), await startServer(t)];
  const warnings = [];
  const nodes = [{ count: 12, interval: '1s', sf: 7, confirmed: true, placement: atSnr(10) }];
  const [result] = await Promise.all([
    simulate(
      { ...STEADY, region: 'US915', duration: '1s', nodes },
      { udp: keyless.udp, onWarning: (text) => warnings.push(text) },
    ),
    t.rejects(simulate({ nodes }, { udp: silent.udp }), {
      name: 'UserError',
      message: /Nobody answers at 127.0.0.1:\d+; start/,
    }),
  ]);
  t.equal(result.confirmed.acknowledged, 0);
  t.match(warnings, { length: 1, 0: /needs the keys/ });
});
