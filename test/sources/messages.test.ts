import t from 'tap';
import { readMessage } from '../../agent/sources/message';
import { peerJoinRequest } from '../support/lora-packet';
import * as logs from '../support/logs';

const { DEVICE, DEV_EUI, GATEWAY, base64, frame, radioOf, radioOfFrame, rxpk } = logs;
const heard = frame(41);
const ARRIVAL_MS = heard.timeMs + 250;

const read = (message, context = {}) =>
  readMessage(message, { region: 'EU868', arrivalMs: ARRIVAL_MS, ...context });
const reasons = (observations) => observations.map(({ kind, reason }) => reason ?? kind);
const readEntry = (fields) => read({ rxpk: [rxpk(heard, fields)] })[0];

t.test("every server's uplink gives the same frame, as an object, text or bytes", async (t) => {
  const servers = [
    logs.thingsStack,
    logs.chirpStackV4,
    logs.chirpStackV3,
    logs.chirpStackV3Legacy,
    logs.helium,
    logs.thingsNetworkV2,
  ];
  for (const server of servers) {
    const message = server(heard);
    const [uplink, ...others] = read(message);
    t.strictSame([radioOf(uplink), others], [radioOfFrame(heard), []], server.name);
    t.hasStrict(uplink, {
      id: DEV_EUI,
      name: 'walker',
      trust: 'server',
      fCnt: 41,
      fPort: 2,
      payload: 'c0ffee',
    });
    t.hasStrict(uplink, { bandwidthHz: 125_000, sizeBytes: 16, receptions: [{ gatewayId: GATEWAY }] });
    t.equal(uplink.devAddr, /Legacy|V2/.test(server.name) ? null : DEVICE.devAddr);
    t.strictSame(read(JSON.stringify(message)), [uplink]);
    t.strictSame(read(Buffer.from(JSON.stringify(message, null, 2))), [uplink]);
    t.strictSame(read(JSON.stringify(uplink)), [uplink], 'our own spelling of it reads back');
  }
});

t.test("every gateway's uplink gives the same bytes", async (t) => {
  const legacyProtobuf = logs.protobuf({
    1: Buffer.from(heard.phyPayload, 'hex'),
    2: { 1: heard.hz, 3: { 1: 125, 2: 9, 3: '4/5' } },
    3: {
      1: Buffer.from(GATEWAY, 'hex'),
      2: { 1: heard.timeMs / 1000 },
      5: heard.rssi,
      6: { double: heard.snr },
    },
  });
  const { rx_metadata, settings } = logs.thingsStack(heard).uplink_message;
  const messages = {
    datagram: logs.datagram(0, { rxpk: [rxpk(heard)] }),
    'bare rxpk': { ...rxpk(heard), mac: GATEWAY },
    'ChirpStack JSON': logs.gatewayEvent(heard),
    'ChirpStack protobuf': logs.gatewayProtobuf(heard),
    'ChirpStack v3 protobuf': legacyProtobuf,
    'Basics Station': logs.stationUplink(heard),
    'The Things Stack': {
      raw_payload: base64(heard.phyPayload),
      rx_metadata,
      settings,
      received_at: logs.iso(heard.timeMs),
    },
  };
  for (const [name, message] of Object.entries(messages)) {
    const [uplink] = read(message, name === 'Basics Station' ? { gatewayId: GATEWAY } : {});
    t.strictSame(radioOf(uplink), radioOfFrame(heard), name);
    t.hasStrict(uplink, {
      phyPayload: heard.phyPayload,
      trust: 'unverified',
      receptions: [{ gatewayId: GATEWAY }],
    });
  }
});

t.test("Basics Station's joins and frames with no port are put together again", async (t) => {
  const join = peerJoinRequest(
    { joinEui: '0102030405060708', devEui: DEV_EUI, appKey: DEVICE.appSKey },
    0xbeef,
  );
  const radio = { DR: 5, Freq: 868_100_000 };
  const request = {
    msgtype: 'jreq',
    MHdr: 0,
    JoinEui: '01-02-03-04-05-06-07-08',
    DevEui: '70b3:d57e:d00a:1b2c',
  };
  const MIC = Buffer.from(join, 'hex').readInt32LE(19);
  t.equal(read({ ...request, DevNonce: 0xbeef, MIC, ...radio })[0].phyPayload, join);
  const macOnly = '402a1f01fc01090002a1b2c3d4';
  t.equal(read(logs.stationUplink({ ...heard, phyPayload: macOnly }))[0].phyPayload, macOnly);
  t.match(read({ ...logs.stationUplink(heard), DevAddr: 'x' }), [{ reason: 'malformed', detail: /DevAddr/ }]);
});

t.test("the frames tab of ChirpStack's console", async (t) => {
  const { rxInfo, txInfo } = logs.radioV4(heard);
  const v4 = (m_type) => ({
    phy_payload: { mhdr: { m_type }, payload: { f_port: 2, fhdr: { devaddr: DEVICE.devAddr, f_cnt: 41 } } },
    rx_info: rxInfo,
    tx_info: txInfo,
  });
  const [uplink, down] = read([v4('ConfirmedDataUp'), v4('UnconfirmedDataDown')]);
  t.strictSame(radioOf(uplink), radioOfFrame(heard));
  t.hasStrict([uplink, down], [{ id: DEVICE.devAddr, fCnt: 41, confirmed: true }, { reason: 'downlink' }]);
});

t.test('rsig gives a reception for each antenna, and a missing level is never 0', async (t) => {
  const rsig = [
    { ant: 0, rssic: -117, lsnr: -11 },
    { ant: 1, rssic: -104, lsnr: 2.5 },
  ];
  t.strictSame(readEntry({ rssi: undefined, lsnr: undefined, rsig }).receptions, [
    { gatewayId: null, antenna: 1, rssiDbm: -104, snrDb: 2.5 },
    { gatewayId: null, antenna: 0, rssiDbm: -117, snrDb: -11 },
  ]);
  t.hasStrict(readEntry({ rssi: undefined, lsnr: undefined }).receptions, [{ rssiDbm: null, snrDb: null }]);
});

t.test('an odd entry is counted under its reason, and the others are kept', async (t) => {
  const odd = [
    [{ modu: 'FSK', datr: 50_000 }, 'not-lora'],
    [{ modu: 'LR-FHSS', datr: 'M0CW137' }, 'not-lora'],
    [{ datr: 'SF5BW125' }, 'unsupported-sf'],
    [{ stat: -1 }, 'bad-crc'],
    [{ stat: 0 }, 'no-crc'],
    [{ data: 'QAEC', size: 3 }, 'short-frame'],
    [{ size: 40 }, 'short-frame'],
    [{ data: '%%%' }, 'malformed'],
    [{ data: base64('40'.repeat(256)) }, 'malformed'],
    [{ datr: 'fast' }, 'malformed'],
  ];
  for (const [fields, reason] of odd)
    t.same(reasons(read({ rxpk: [rxpk(heard), rxpk(heard, fields), rxpk(heard)] })), [
      'uplink',
      reason,
      'uplink',
    ]);
  t.same(reasons(read({ rxpk: [null, rxpk(heard)], stat: 'up' })), ['malformed', 'uplink', 'malformed']);
});

t.test("a gateway's statistics", async (t) => {
  const stat = {
    time: '2025-03-14 10:00:00 GMT',
    lati: 38.66,
    long: -9.2,
    alti: 90,
    rxnb: 7,
    rxok: 5,
    rxfw: 4,
    txnb: 1,
  };
  t.strictSame(read(logs.datagram(0, { stat })), [
    {
      kind: 'gateway',
      timeMs: Date.UTC(2025, 2, 14, 10),
      gatewayId: GATEWAY,
      position: { latitude: 38.66, longitude: -9.2, altitudeM: 90 },
      heard: 7,
      crcGood: 5,
      forwarded: 4,
      transmitted: 1,
    },
  ]);
  t.hasStrict(read({ stat: { lati: 10, long: 20, rxnb: 'many', ackr: null } }), [
    { position: null, heard: null },
  ]);
  const topic = `eu868/gateway/${GATEWAY}/event/stats`;
  t.hasStrict(read(logs.protobuf({ 5: 9, 17: GATEWAY }), { topic }), [
    { gatewayId: GATEWAY, heard: 9, crcGood: 0 },
  ]);
});

t.test('a trailing NUL and unpadded base64 are accepted', async (t) => {
  const json = JSON.stringify({ rxpk: [rxpk(heard)] }).replace('=="', '"');
  t.notMatch(json, '=');
  for (const message of [logs.datagram(0, `${json}\0`), `${json}\0`])
    t.equal(read(message)[0].phyPayload, heard.phyPayload);
});

t.test("a gateway's time that cannot be believed gives way to the time of arrival", async (t) => {
  for (const time of [
    undefined,
    null,
    '',
    'Fri Mar 14',
    '1970-01-01T00:02:11Z',
    '2019-03-14T10:11:00Z',
    '2044-01-01T00:00:00Z',
  ])
    t.equal(readEntry({ time }).timeMs, ARRIVAL_MS, String(time));
  // 2025-03-14 10:00:00 UTC is 1,425,981,618 s of GPS time.
  t.equal(readEntry({ time: undefined, tmms: 1_425_981_618_000 }).timeMs, Date.UTC(2025, 2, 14, 10));
});

t.test('servers omit zeros', async (t) => {
  const without = (message, ...keys) =>
    JSON.stringify(message, (key, value) => (keys.includes(key) ? undefined : value));
  const zeros = { fCnt: 0, fPort: 0, payload: '', receptions: [{ snrDb: 0, rssiDbm: heard.rssi }] };
  t.hasStrict(read(without(logs.thingsStack(heard), 'f_cnt', 'snr', 'f_port', 'frm_payload')), [zeros]);
  t.hasStrict(read(without(logs.chirpStackV4(heard), 'fCnt', 'snr', 'fPort', 'data')), [zeros]);
  t.hasStrict(read(without(logs.chirpStackV3Legacy(heard), 'dr')), [{ sf: 12 }]);
  t.hasStrict(
    read(logs.chirpStackV4({ ...heard, snr: null })),
    [{ receptions: [{ snrDb: null }] }],
    'null is no zero',
  );
});

t.test('frequencies and data rates in any spelling', async (t) => {
  for (const freq of [868.3, '868.300000', 868_300, 868_300_000, '868300000', 868.2999877929688])
    t.equal(readEntry({ freq }).frequencyHz, 868_300_000);
  const rateOf = (frequency, dr, region) => {
    const [uplink] = read({ ...logs.chirpStackV3Legacy(heard), txInfo: { frequency, dr } }, { region });
    return uplink.reason ?? `${uplink.sf}/${uplink.bandwidthHz}`;
  };
  t.equal(rateOf(868.3e6, 6, 'EU868'), '7/250000');
  t.equal(rateOf(868.8e6, 7, 'EU868'), 'not-lora');
  t.equal(rateOf(904.6e6, 4, 'US915'), '8/500000');
  t.equal(rateOf(903.9e6, 0, 'EU868'), '10/125000', 'the frequency corrects a region left at its default');
});

t.test('gateways behind Packet Broker are told apart', async (t) => {
  const message = logs.thingsStack(heard);
  message.uplink_message.rx_metadata = [
    { forwarder_gateway_eui: GATEWAY },
    { forwarder_net_id: '000013' },
  ].map((packet_broker, index) => ({
    gateway_ids: { gateway_id: 'packetbroker' },
    packet_broker,
    rssi: -90 - index,
  }));
  t.same(
    read(message)[0].receptions.map(({ gatewayId }) => gatewayId),
    [GATEWAY, 'packetbroker-000013'],
  );
});

t.test('joins are joins, and other events are no uplinks', async (t) => {
  const { end_device_ids, received_at } = logs.thingsStack(heard);
  const { deviceInfo, devAddr, time, rxInfo } = logs.chirpStackV4(heard);
  const joins = [
    { end_device_ids, received_at, join_accept: {} },
    { deviceInfo, devAddr, time },
    { ...logs.helium(heard), type: 'join' },
  ];
  for (const message of joins)
    t.strictSame(read(message), [
      { kind: 'join', timeMs: heard.timeMs, id: DEV_EUI, name: 'walker', devAddr },
    ]);
  const others = [
    { end_device_ids, downlink_sent: {} },
    { deviceInfo, margin: 7, rxInfo },
    { deviceInfo, queueItemId: 'a', fCntDown: 2 },
  ];
  t.same(reasons(read(others)), ['other-event', 'other-event', 'other-event']);
  t.same(reasons(read({ ...logs.thingsStack(heard), simulated: true })), ['simulated']);
});

t.test('a message is found inside what wraps it', async (t) => {
  const message = logs.thingsStack(heard);
  for (const wrapped of [
    { result: message },
    { topic: 'a', payload: JSON.stringify(message) },
    { data: { items: [message] } },
  ])
    t.strictSame(read(wrapped), read(message));
});

t.test('an unknown format says what it looks like and what is supported', async (t) => {
  const cases = [
    [{ DevEUI_uplink: {} }, /Actility/],
    [{ temperature: 21 }, /JSON with the fields temperature/],
    [[DEVICE], /devices file/],
    ['{"rxpk":[{"tm', /damaged or cut short/],
    [base64(heard.phyPayload), /bare frame/],
    [Buffer.from([0xff, 0xfe, 0x80]), /binary data/],
    [undefined, /empty/],
  ];
  for (const [message, looksLike] of cases) {
    const [{ reason, detail }] = read(message);
    t.equal(reason, 'unsupported-format');
    t.match(detail, looksLike);
    t.match(detail, /Supported messages: ChirpStack/);
    t.notMatch(detail, DEVICE.nwkSKey);
  }
});

t.test('limits and invalid messages of our own kind', async (t) => {
  t.same(reasons(read(' '.repeat(2 ** 20 + 1))), ['too-large']);
  t.same(reasons(read('['.repeat(100_000) + ']'.repeat(100_000))), ['unsupported-format']);
  t.match(read({ kind: 'uplink', id: 'a', fCnt: -1 }), [{ reason: 'malformed', detail: /fCnt/ }]);
  t.match(read({ kind: 'summary', device: 'a', site: 1, sf: 7, sent: 5, received: 6 }), [
    { detail: /received/ },
  ]);
});
