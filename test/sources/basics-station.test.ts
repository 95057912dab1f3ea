import { once } from 'node:events';
import t from 'tap';
import { WebSocket } from 'ws';
import { listenBasicsStation } from '../../agent/sources/links/basics-station';
import { answerTo, next, startLink } from '../support/links';
import { GATEWAY, frame, radioOf, radioOfFrame, stationUplink } from '../support/logs';
import { eventually } from '../support/project';

/** Above 2^53, as the times of real stations are. */
const XTIME = '68116944405337035';

async function open(t, url, options) {
  const socket = new WebSocket(url, options);
  const inbox = [];
  socket.on('message', (data) => inbox.push(data.toString()));
  await once(socket, 'open');
  t.teardown(() => socket.terminate());
  const ask = async (message) => {
    socket.send(typeof message === 'string' ? message : JSON.stringify(message));
    return JSON.parse(await next(inbox));
  };
  return { socket, inbox, ask };
}

async function discover(t, { link }, message = { router: 'b827:ebff:fe61:51b5' }, options = {}) {
  return (await open(t, `ws://127.0.0.1:${link.port}/router-info`, options)).ask(message);
}

async function startStation(t, server) {
  const station = await open(t, (await discover(t, server)).uri);
  const config = await station.ask({ msgtype: 'version', station: '2.0.6', protocol: 2 });
  const hear = (heard) => {
    station.socket.send(
      JSON.stringify(stationUplink(heard)).replace('"rctx":0,"xtime":1', `"rctx":3,"xtime":${XTIME}`),
    );
    return next(server.observed);
  };
  return { ...station, config, hear };
}

t.test('discovery takes an EUI in every form, and gives an address with a port', async (t) => {
  const server = await startLink(t, listenBasicsStation);
  const uriOf = (eui) => `ws://127.0.0.1:${server.link.port}/gateway/${eui}`;
  for (const router of ['"b8-27-eb-ff-fe-61-51-b5"', '"B827EBFFFE6151B5"', BigInt(`0x${GATEWAY}`)])
    t.hasStrict(await discover(t, server, `{"router":${router}}`), {
      router: 'b827:ebff:fe61:51b5',
      uri: uriOf(GATEWAY),
    });
  for (const [router, eui] of [
    ['::1', '0000000000000001'],
    ['a::', '000a000000000000'],
    ['1:2::f3', '00010002000000f3'],
  ])
    t.equal((await discover(t, server, { router })).uri, uriOf(eui));
  t.match((await discover(t, server, { router: '1::2::3' })).error, /EUI/);
  const headers = { Host: 'lns.example', 'X-Forwarded-Proto': 'https' };
  t.equal(
    (await discover(t, server, undefined, { headers })).uri,
    `wss://lns.example:443/gateway/${GATEWAY}`,
  );
});

t.test('each region gets its channels, within the reach of two radios', async (t) => {
  const eight = (firstKhz) => Array.from({ length: 8 }, (_, index) => firstKhz + 200 * index);
  const plans = [
    [
      { region: 'EU868' },
      'EU863',
      eight(867_100),
      [868_300, 250_000, 7],
      { 0: [12, 125, 0], 6: [7, 250, 0] },
    ],
    [
      { region: 'US915' },
      'US902',
      eight(903_900),
      [904_600, 500_000, 8],
      { 0: [10, 125, 0], 5: [-1, 0, 0], 12: [8, 500, 1] },
    ],
    [{ region: 'US915', subBand: 8 }, 'US902', eight(913_500), [914_200, 500_000, 8], {}],
    [
      { region: 'AU915', subBand: 1 },
      'AU915',
      eight(915_200),
      [915_900, 500_000, 8],
      { 6: [8, 500, 0], 8: [12, 500, 1] },
    ],
    [{ region: 'AS923-1' }, 'AS923', eight(922_000), [922_100, 250_000, 7], { 2: [10, 125, 0] }],
    [{ region: 'IN865' }, 'IN865', [865_062.5, 865_402.5, 865_985], null, { 6: [-1, 0, 0] }],
  ];
  for (const [options, region, narrowKhz, wide, rates] of plans) {
    const { config } = await startStation(t, await startLink(t, listenBasicsStation, options));
    t.hasStrict(config, { msgtype: 'router_config', region, hwspec: 'sx1301/1', NetID: null });
    const [chip] = config.sx1301_conf;
    const khzOf = (channel) => (chip[`radio_${channel.radio}`].freq + channel.if) / 1000;
    const narrow = Array.from({ length: 8 }, (_, index) => chip[`chan_multiSF_${index}`]).filter(
      ({ enable }) => enable,
    );
    t.same(narrow.map(khzOf).sort(), narrowKhz);
    const std = chip.chan_Lora_std;
    t.same(std.enable ? [khzOf(std), std.bandwidth, std.spread_factor] : null, wide);
    // The limits of Semtech's driver for the SX1301.
    t.ok(narrow.every((channel) => Math.abs(channel.if) + 62_500 <= 462_500));
    t.ok(
      !std.enable || Math.abs(std.if) + std.bandwidth / 2 <= (std.bandwidth === 500_000 ? 550_000 : 500_000),
    );
    for (const [index, rate] of Object.entries(rates)) t.same(config.DRs[index], rate);
  }
  await t.rejects(startLink(t, listenBasicsStation, { region: 'US915', subBand: 9 }), /from 1 to 8/);
});

t.test('an uplink is answered at its exact time, and the answer is confirmed', async (t) => {
  const server = await startLink(t, listenBasicsStation);
  const station = await startStation(t, server);
  const heard = frame(7, { timeMs: Date.now() - 500 });
  const uplink = await station.hear(heard);
  t.same([uplink.phyPayload, radioOf(uplink)], [heard.phyPayload, radioOfFrame(heard)]);

  const downlink = answerTo(uplink, { name: 'rx2', delayS: 2, frequencyHz: 869_525_000, dataRate: 0 });
  server.link.transmit(downlink);
  const text = await next(station.inbox);
  t.match(text, `"xtime":${XTIME},`);
  const message = JSON.parse(text);
  t.hasStrict(message, {
    msgtype: 'dnmsg',
    dC: 0,
    pdu: downlink.phyPayload,
    RxDelay: 2,
    RX1DR: 0,
    RX1Freq: 869_525_000,
    rctx: 3,
  });
  t.match(message.DevEui, /[1-9a-f]/, 'a station confirms nothing for an EUI of zeros');
  station.socket.send(JSON.stringify({ msgtype: 'dntxed', diid: message.diid }));
  t.strictSame(await next(server.results), { downlink, error: null });

  const { txtime, gpstime } = await station.ask({ msgtype: 'timesync', txtime: 1_023_024_197 });
  t.equal(txtime, 1_023_024_197);
  t.ok(Math.abs(gpstime / 1e6 - (Date.now() / 1000 - 315_964_800 + 18)) < 15);
});

t.test('a station that calls again replaces its old connection, whose downlinks fail', async (t) => {
  const server = await startLink(t, listenBasicsStation);
  const downlink = answerTo(await (await startStation(t, server)).hear(frame(1)), { delayS: 15 });
  server.link.transmit(downlink);
  const again = await startStation(t, server);
  t.equal((await next(server.results)).error, 'NO_TX_ACK');
  t.ok(server.link.reaches(GATEWAY));
  again.socket.close();
  await eventually('the station to be gone', () => !server.link.reaches(GATEWAY));
  server.link.transmit(downlink);
  t.equal((await next(server.results)).error, 'NO_PATH');
});

t.test('bad messages are counted; only one that is too large ends the connection', async (t) => {
  const server = await startLink(t, listenBasicsStation);
  const { socket, hear } = await startStation(t, server);
  for (const message of [
    '{"msgtype":',
    '[]',
    '{"msgtype":"updf"}',
    '{"msgtype":"new"}',
    Buffer.from([1, 2]),
  ]) {
    socket.send(message);
    t.equal((await next(server.observed)).reason, 'malformed');
  }
  t.equal((await hear(frame(1))).kind, 'uplink');
  socket.send(' '.repeat(65_537));
  t.same([(await once(socket, 'close'))[0], (await next(server.observed)).reason], [1009, 'too-large']);
});

t.test('strangers and web pages are kept out', async (t) => {
  const server = await startLink(t, listenBasicsStation, { allowedGateways: [GATEWAY] });
  const base = `ws://127.0.0.1:${server.link.port}`;
  t.match(await discover(t, server, { router: '::1' }), { error: /not on the list/, uri: undefined });
  await t.rejects(open(t, `${base}/gateway/0000000000000001`), /403/);
  t.same(
    server.observed.map(({ reason }) => reason),
    ['gateway-not-allowed', 'gateway-not-allowed'],
  );
  await t.rejects(open(t, `${base}/gateway/${GATEWAY}`, { origin: 'https://page.example' }), /403/);
  await t.rejects(open(t, `${base}/elsewhere`), /404/);
  t.equal((await fetch(base.replace('ws', 'http'))).status, 426);
});

t.test('a busy port is named, and closing frees it at once', async (t) => {
  const server = await startLink(t, listenBasicsStation);
  const { port } = server.link;
  await startStation(t, server);
  await t.rejects(startLink(t, listenBasicsStation, { port }), /is busy.*--station-port/);
  await server.link.close();
  t.equal((await startLink(t, listenBasicsStation, { port })).link.port, port);
});
