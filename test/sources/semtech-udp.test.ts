import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import t from 'tap';
import { listenSemtechUdp } from '../../agent/sources/links/semtech-udp';
import { answerTo, next, startLink } from '../support/links';
import { GATEWAY, datagram, frame, rxpk } from '../support/logs';

const OTHER = '0016c001ff10a235';
const [PUSH_DATA, PULL_DATA, TX_ACK] = [0, 2, 5];
const push = (fields, header) => datagram(PUSH_DATA, { rxpk: [rxpk(frame(1), fields)] }, header);

async function openSocket(t) {
  const socket = createSocket('udp4');
  const inbox = [];
  socket.on('message', (bytes, { port }) => inbox.push({ bytes, port }));
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  t.teardown(() => socket.close());
  const send = (bytes, port) => socket.send(bytes, port, '127.0.0.1');
  const ask = async (bytes, port) => (send(bytes, port), (await next(inbox)).bytes.toString('hex'));
  return { port: socket.address().port, inbox, send, ask };
}

/** A forwarder, with its two sockets, that has sent a keep-alive and an uplink. */
async function startGateway(t, { link, observed }, header = {}, fields = {}) {
  const [up, down] = [await openSocket(t), await openSocket(t)];
  const acks = [
    await down.ask(datagram(PULL_DATA, '', header), link.port),
    await up.ask(push(fields, header), link.port),
  ];
  return { down, acks, uplink: await next(observed) };
}

const txpkIn = ({ bytes }) => JSON.parse(bytes.subarray(4)).txpk;
const txAck = ({ bytes }, body) => datagram(TX_ACK, body, { token: bytes.readUInt16BE(1) });

t.test('gateways of both versions are acknowledged and answered in their own', async (t) => {
  const server = await startLink(t, listenSemtechUdp);
  const second = await startGateway(t, server);
  const first = await startGateway(t, server, { version: 1, token: 0xabcd, gateway: OTHER });
  t.same(
    [second.acks, first.acks],
    [
      ['02123404', '02123401'],
      ['01abcd04', '01abcd01'],
    ],
  );
  t.equal(first.uplink.phyPayload, frame(1).phyPayload);

  server.link.transmit(answerTo(first.uplink));
  const sent = await next(first.down.inbox);
  t.same([sent.bytes[0], sent.bytes[3], second.down.inbox], [1, 3, []]);
  t.strictSame(txpkIn(sent), {
    imme: false,
    tmst: 5_000_000,
    freq: 868.3,
    rfch: 0,
    powe: 14,
    modu: 'LORA',
    datr: 'SF9BW125',
    codr: '4/5',
    ipol: true,
    ncrc: true,
    size: 12,
    data: 'YCofAfwgAACqu8zd',
  });
  t.hasStrict(server.results, [{ error: null }], 'version 1 has no TX_ACK to wait for');
});

t.test('a downlink is timed modulo 2^32, on the antenna that heard best', async (t) => {
  const server = await startLink(t, listenSemtechUdp);
  const rsig = [
    { ant: 0, rssic: -110, lsnr: -3 },
    { ant: 1, rssic: -90, lsnr: 8 },
  ];
  const { down, uplink } = await startGateway(t, server, {}, { tmst: 2 ** 32 - 400_000, brd: 2, rsig });
  server.link.transmit(answerTo(uplink));
  t.hasStrict(txpkIn(await next(down.inbox)), { tmst: 600_000, brd: 2, ant: 1 });
});

t.test('every spelling of TX_ACK', async (t) => {
  const server = await startLink(t, listenSemtechUdp);
  const { down, uplink } = await startGateway(t, server);
  const bodies = [
    ['', null],
    ['\0', null],
    ['{"txpk_ack":{"error":"NONE"}}\0', null],
    [{ txpk_ack: { warn: 'TX_POWER', value: 12 } }, null],
    [{ txpk_ack: { error: 'TOO_LATE' } }, 'TOO_LATE'],
    [{ txpk_ack: { error: '<script>' } }, 'UNKNOWN'],
  ];
  for (const [body, error] of bodies) {
    const downlink = answerTo(uplink);
    server.link.transmit(downlink);
    down.send(txAck(await next(down.inbox), body), server.link.port);
    t.strictSame(await next(server.results), { downlink, error });
  }
  server.link.transmit({ ...answerTo(uplink), gatewayId: OTHER });
  t.equal((await next(server.results)).error, 'NO_PATH');
});

t.test('bad datagrams and strangers are counted, and the server goes on', async (t) => {
  const server = await startLink(t, listenSemtechUdp, { allowedGateways: ['B8-27-EB-FF-FE-61-51-B5'] });
  const stranger = await openSocket(t);
  for (const [bytes, reason] of [
    [Buffer.alloc(0), 'malformed'],
    [Buffer.from('hello, gateway'), 'malformed'],
    [push().subarray(0, 9), 'malformed'],
    [push({}, { gateway: OTHER }), 'gateway-not-allowed'],
  ]) {
    stranger.send(bytes, server.link.port);
    t.equal((await next(server.observed)).reason, reason);
  }
  t.equal((await startGateway(t, server)).uplink.kind, 'uplink');
  t.same([stranger.inbox, server.link.reaches(OTHER), server.link.reaches(GATEWAY)], [[], false, true]);
});

t.test('with forward, the other server sees the gateway as before', async (t) => {
  const upstream = await openSocket(t);
  const server = await startLink(t, listenSemtechUdp, {
    forward: { host: '127.0.0.1', port: upstream.port },
  });
  const { down, uplink } = await startGateway(t, server);
  const [pull, pushed] = [await next(upstream.inbox), await next(upstream.inbox)];
  t.same([pull.bytes, pushed.bytes], [datagram(PULL_DATA), push()], 'byte for byte');

  // The other server happens to choose the token that ours would start with.
  upstream.send(Buffer.from('02123404', 'hex'), pull.port);
  server.link.transmit(answerTo(uplink));
  upstream.send(
    Buffer.concat([Buffer.from([2, 0, 1, 3]), Buffer.from('{"txpk":{"data":"theirs"}}')]),
    pull.port,
  );
  const [ours, theirs] = [await next(down.inbox), await next(down.inbox)];
  t.same([txpkIn(ours).size, txpkIn(theirs)], [12, { data: 'theirs' }], 'and no second PULL_ACK');

  const refusal = { txpk_ack: { error: 'COLLISION_PACKET' } };
  down.send(txAck(theirs, refusal), server.link.port);
  down.send(txAck(ours, ''), server.link.port);
  t.same((await next(upstream.inbox)).bytes, datagram(TX_ACK, refusal, { token: 1 }));
  t.equal((await next(server.results)).error, null);

  await startGateway(t, server, { gateway: OTHER });
  const other = await next(upstream.inbox);
  t.same(other.bytes, datagram(PULL_DATA, '', { gateway: OTHER }), 'our TX_ACK was not passed on');
  t.not(other.port, pull.port, 'each gateway has a path of its own');
});

t.test('when the other server is away, frames still count and the cause is named', async (t) => {
  const gone = createSocket('udp4');
  await once(gone.bind(0, '127.0.0.1'), 'listening');
  const forward = { host: '127.0.0.1', port: gone.address().port };
  const server = await startLink(t, listenSemtechUdp, { forward });
  const gateway = await openSocket(t);
  gone.close();
  gateway.send(push(), server.link.port);
  t.match(
    [await next(server.observed), await next(server.observed)],
    [{ kind: 'uplink' }, { reason: 'not-forwarded', detail: /nothing listens there/ }],
  );
});

t.test('wrong settings are refused in one line', async (t) => {
  const { port } = await openSocket(t);
  await t.rejects(startLink(t, listenSemtechUdp, { port }), /is busy.*--udp-port/);
  await t.rejects(
    startLink(t, listenSemtechUdp, { port, forward: { host: 'localhost', port } }),
    /to itself/,
  );
  await t.rejects(startLink(t, listenSemtechUdp, { allowedGateways: ['roof'] }), /16 hex digits/);
});
