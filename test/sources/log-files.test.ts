import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { Timeline } from '../../agent/sources/files/timeline';
import { createUplink } from '../../agent/domain/uplink';
import * as logs from '../support/logs';
import { scratchFolder } from '../support/project';

const { GATEWAY, WALK, frame, iso, lines, radioOf, radioOfFrame, readPaths, rxpk, thingsStack } = logs;
const folder = scratchFolder(t);
const write = (content) => logs.writeInto(folder, content);
const read = (...contents) => readPaths(contents.map(write));
const EXPECTED = WALK.map(radioOfFrame);
const EVENTS = WALK.map(thingsStack);
const counters = ({ uplinks }) => uplinks.map(({ fCnt }) => fCnt);

async function readsTheWalk(t, files) {
  for (const [name, content] of Object.entries(files))
    t.strictSame((await read(content)).uplinks.map(radioOf), EXPECTED, name);
}

t.test('JSON in any layout, encoding and order', async (t) => {
  const pretty = JSON.stringify(EVENTS, null, 2);
  const quoted = (event) => `"${JSON.stringify(event).replaceAll('"', '""')}"`;
  await readsTheWalk(t, {
    NDJSON: lines(EVENTS),
    array: JSON.stringify(EVENTS),
    'indented, from Windows': `\ufeff${pretty.replaceAll('\n', '\r\n')}`,
    'from PowerShell': Buffer.from(`\ufeff${lines(EVENTS)}`, 'utf16le'),
    'back to back': EVENTS.map((event) => JSON.stringify(event)).join(''),
    'storage integration': EVENTS.map((result) => JSON.stringify({ result })).join('\n\n'),
    'an API answer': JSON.stringify({ count: 10, items: EVENTS }),
    'from Python, with NaN and a last comma': lines(EVENTS).replaceAll(
      '"f_port":2',
      '"x":[NaN,-Infinity,],"f_port":2',
    ),
    'newest first': lines(EVENTS.toReversed()),
    shuffled: lines([4, 9, 0, 7, 2, 8, 1, 6, 3, 5].map((index) => EVENTS[index])),
    gzipped: gzipSync(lines(EVENTS)),
    'two gzip members': Buffer.concat([
      gzipSync(lines(EVENTS.slice(0, 4))),
      gzipSync(lines(EVENTS.slice(4))),
    ]),
    'mosquitto_sub -v': lines(EVENTS.map((event) => `v3/app@ttn/devices/walker/up ${JSON.stringify(event)}`)),
    'a column of a CSV file': lines([
      'id,message',
      ...EVENTS.map((event, index) => `${index},${quoted(event)}`),
    ]),
    'protobuf as hex': lines(
      WALK.map((f) => `eu868/gateway/${GATEWAY}/event/up ${logs.gatewayProtobuf(f).toString('hex')}`),
    ),
    'flat records': lines(
      WALK.map((f) => ({ ts: f.timeMs, seq: f.fCnt, sf: f.sf, freq: f.hz, rssi: f.rssi, snr: f.snr })),
    ),
  });
});

t.test('an array larger than any message is read piece by piece', async (t) => {
  const events = Array.from({ length: 3000 }, (_, fCnt) => thingsStack({ ...WALK[0], fCnt }));
  const found = await read(JSON.stringify({ uplinks: events }));
  t.same([counters(found), found.skipped], [events.map((_, fCnt) => fCnt), {}]);
});

t.test("a forwarder's console, whatever prefixes the JSON", async (t) => {
  const up = (f) => `JSON up: ${JSON.stringify({ rxpk: [rxpk(f, { time: undefined })] })}`;
  const clock = (f) => iso(f.timeMs).slice(11, 19);
  await readsTheWalk(t, {
    journalctl: lines([
      '-- Logs begin at 2025-03-01 08:00:00 --',
      ...WALK.map((f) => `Mar 14 ${clock(f)} pi fwd[71]: ${up(f)}`),
    ]),
    OpenWrt: lines(WALK.map((f) => `Fri Mar 14 ${clock(f)} 2025 daemon.info fwd[9]: ${up(f)}`)),
    'ISO with a zone': lines(
      WALK.map((f) => `${iso(f.timeMs + 3_600_000).slice(0, 19)}+0100 pi \x1b[32m${up(f)}\x1b[0m`),
    ),
    Docker: lines(WALK.map((f) => ({ log: `${up(f)}\n`, stream: 'stdout', time: iso(f.timeMs) }))),
  });
  const found = await read(
    lines([
      `INFO: gateway MAC address is configured to ${GATEWAY.toUpperCase()}`,
      'JSON up: {"stat":{"time":"2025-03-14 09:30:00 GMT","rxnb":0}}',
      '##### END #####',
      up(WALK[0]),
      'JSON down: {"txpk":{"data":"YCofAfwgAACqu8zd"}}',
    ]),
  );
  t.hasStrict(found.uplinks, [{ timeMs: logs.START_MS, receptions: [{ gatewayId: GATEWAY }] }]);
  t.same(found.skipped, { downlink: 1, 'other-text': 2 });
});

t.test("Basics Station's log", async (t) => {
  const line = (f) =>
    `${iso(f.timeMs).replace('T', ' ').slice(0, 23)} [S2E:VERB] RX 868.3MHz DR3 SF9/BW125 snr=${f.snr} rssi=${f.rssi} xtime=0x3D00000A1B2C3D - updf mhdr=40 DevAddr=FC011F2A FCtrl=00 FCnt=${f.fCnt} FOpts=[] 02C0FFEE mic=-12345 (16 bytes)`;
  const found = await read(lines(WALK.map(line)));
  t.same([found.uplinks.map(radioOf), counters(found)], [EXPECTED, WALK.map(({ fCnt }) => fCnt)]);
});

t.test('captures', async (t) => {
  const taps = WALK.map((f) => [f.timeMs, logs.loraTap(f)]);
  const overEthernet = (f) => {
    const payload = logs.datagram(0, { rxpk: [rxpk(f, { time: undefined })] });
    const headers = Buffer.from(
      `${'00'.repeat(12)}0800450000000000400040110000${'7f000001'.repeat(2)}06a406a400000000`,
      'hex',
    );
    headers.writeUInt16BE(8 + payload.length, 38);
    return [f.timeMs, Buffer.concat([headers, payload])];
  };
  await readsTheWalk(t, {
    pcap: logs.pcap(270, taps),
    'big-endian, in nanoseconds': logs.pcap(270, taps, { bigEndian: true, nanoseconds: true }),
    pcapng: logs.pcapNg(270, taps),
    'tcpdump of port 1700': logs.pcap(1, WALK.map(overEthernet)),
  });
  const cut = await read(logs.pcap(270, taps).subarray(0, -5));
  t.same([cut.uplinks.length, cut.skipped], [9, { truncated: 1 }]);

  const version1 = (flags) => {
    const packet = logs.loraTap(WALK[0]);
    packet.set([1, 0, 0, 35]);
    return [
      1e12 * 1.7,
      Buffer.concat([
        packet.subarray(0, 15),
        Buffer.from(`${GATEWAY}00000000${flags}05000000000000`, 'hex'),
        packet.subarray(15),
      ]),
    ];
  };
  const flagged = await read(logs.pcap(270, ['08', '10', '02'].map(version1)));
  t.hasStrict(flagged.uplinks, [
    { phyPayload: WALK[0].phyPayload, codingRate: '4/5', receptions: [{ gatewayId: GATEWAY }] },
  ]);
  t.same(flagged.skipped, { 'bad-crc': 1, downlink: 1 });
});

t.test('several files, in any order, overlapping, or as a folder', async (t) => {
  const [early, late] = [lines(EVENTS.slice(0, 6)), lines(WALK.slice(4).map(logs.chirpStackV4))];
  t.same((await read(late, early)).uplinks.map(radioOf), EXPECTED);
  const inner = join(folder, 'logs');
  mkdirSync(inner);
  for (const content of [late, early, '%PDF-1.7']) logs.writeInto(inner, content);
  const found = await readPaths([inner]);
  t.same([found.uplinks.map(radioOf), found.skipped], [EXPECTED, { 'unreadable-file': 1 }]);
  t.match(found.warnings, [/a document or a picture/]);
});

t.test('damage costs only the damaged message, and is counted with its line', async (t) => {
  const texts = EVENTS.map((event) => JSON.stringify(event));
  const damaged = await read(
    lines(texts.with(2, texts[2].slice(0, 150))) + '\0'.repeat(40) + texts[0].slice(0, 99),
  );
  t.same(
    [counters(damaged), damaged.skipped],
    [[3, 4, 7, 8, 9, 10, 12, 13, 14], { malformed: 1, truncated: 1 }],
  );
  t.match(damaged.details, /line 3: The JSON/);

  const zipped = gzipSync(lines(EVENTS), { level: 0 });
  const cut = await read(zipped.subarray(0, zipped.indexOf(texts[6]) + 20));
  t.same(counters(cut), [3, 4, 5, 7, 8, 9]);
  t.match(cut.warnings, [/gzip file that is damaged or cut short/]);
});

t.test('a file of another kind says what it looks like', async (t) => {
  const cases = [
    ['', /is empty/],
    ['PK\x03\x04....[Content_Types].xml', /a spreadsheet; save it as CSV\. Supported: /],
    ['<?xml version="1.0"?><gpx/>', /XML/],
    ['Dear diary,\nit rained.\n', /text with no frames/],
    ['city,people\nLisbon,545000\n', /no column for a frame counter.*city, people.*--column/],
    [lines([{ DevEUI_uplink: { FCntUp: 1 } }]), /line 1: This looks like an Actility/],
    [logs.pcap(105, [[1.7e12, Buffer.alloc(60)]]), /other traffic \(link type 105\)/],
    [JSON.stringify([logs.DEVICE]), /a devices file/],
  ];
  for (const [content, message] of cases) await t.rejects(read(content), message);
  await t.rejects(readPaths([join(folder, 'absent')]), /no such file/);
});

t.test('a clock that is set back does not mix up the frames', async (t) => {
  // Summer time ends after the sixth frame, in a log of local times.
  const frames = Array.from({ length: 12 }, (_, fCnt) =>
    frame(fCnt, { timeMs: logs.START_MS + (fCnt % 6) * 600_000 }),
  );
  for (const order of [frames, frames.toReversed()])
    t.same(
      counters(await read(lines(order.map(thingsStack)))),
      frames.map(({ fCnt }) => fCnt),
    );
});

t.test('bytes of another encoding are never passed over in silence', async (t) => {
  const found = await read(Buffer.from(lines(EVENTS).replaceAll('walker', 'café'), 'latin1'));
  t.match([found.uplinks.length, found.warnings], [10, [/bytes that are not UTF-8.*--encoding/]]);
});

t.test('sorting on disk loses nothing', async (t) => {
  const position = { latitude: 1, longitude: 2, altitudeM: null };
  const reception = { gatewayId: 'é', antenna: 1, rssiDbm: -99, snrDb: 2.5 };
  const [fromServer] = (await read(lines(EVENTS))).uplinks;
  const kinds = [
    { ...fromServer, phyPayload: '40', fCnt: null, receptions: [reception] },
    createUplink({ restart: true, position, receptions: [{ ...reception, position }] }),
    { kind: 'join', id: 'a', name: null, devAddr: null },
  ];
  const at = (timeMs) => ({ ...kinds[timeMs % 3], timeMs });
  const timeline = new Timeline(450);
  t.teardown(() => timeline.close());
  timeline.beginFile('a');
  for (let index = 0; index < 5003; index++) timeline.add(at((index * 7919) % 5003));
  t.ok(
    isDeepStrictEqual(
      [...timeline.inOrder()],
      Array.from({ length: 5003 }, (_, timeMs) => at(timeMs)),
    ),
  );
});
