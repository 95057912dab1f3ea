import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import t from 'tap';
import * as logs from '../support/logs';
import { chirpmeter, chirpmeterJson, scratchFolder } from '../support/project';

const { DEVICE, DEV_EUI, WALK, frame, lines, rxpk } = logs;
const folder = scratchFolder(t);
const write = (content) => logs.writeInto(folder, content);
const serverLog = write(lines(WALK.map(logs.thingsStack)));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

t.test('one JSON document, from a gzipped pipe', async (t) => {
  const { devices, skipped } = chirpmeterJson(['report', '-'], { input: gzipSync(readFileSync(serverLog)) });
  t.hasStrict(devices, [{ id: DEV_EUI, name: 'walker', received: 10, sent: 12, restarts: 0 }]);
  t.same([Object.keys(devices[0].sf), skipped], [['7', '8', '9', '10', '11', '12'], {}]);
  t.hasStrict(devices[0].sf, { 7: { received: 0, snrMean: null }, 9: { received: 10 } });
  t.equal(devices[0].sf[9].snrMean.toFixed(6), mean(WALK.map(({ snr }) => snr)).toFixed(6));
});

t.test('a table by default, with the verdict first and what-ifs last', async (t) => {
  const { status, stdout, stderr } = chirpmeter([
    'report',
    serverLog,
    '--target',
    '30%',
    '--power-db',
    '-40',
  ]);
  t.same([status, stderr], [0, '']);
  t.match(stdout, /^1 of 1 device can deliver 30 % of frames/);
  t.match(stdout, /walker \(70b3d57ed00a1b2c\) +Works at SF\d+ .* 10 +12 +83\.3 %/);
  t.match(stdout, /What if.*\nwalker +(No SF|Nothing)/);
});

t.test("a gateway's log is verified with keys, and each copy is counted once", async (t) => {
  const forged = { ...frame(15), phyPayload: `${frame(15).phyPayload.slice(0, -8)}00000000` };
  const entries = [
    ...WALK.flatMap((f) => [rxpk(f, { rssi: -120, freq: 867.1 }), rxpk(f)]),
    rxpk(forged),
    rxpk(WALK[9], { stat: -1 }),
  ];
  const log = write(lines(entries.map((entry) => `JSON up: ${JSON.stringify({ rxpk: [entry] })}`)));
  const exports = ['html', 'csv', 'geojson', 'pcap'].map((kind) => [
    `--${kind}`,
    join(folder, `keyed.${kind}`),
  ]);
  const { stdout, stderr } = chirpmeter([
    'report',
    log,
    '--devices',
    write(JSON.stringify([DEVICE])),
    '--json',
    ...exports.flat(),
  ]);
  const { devices, skipped } = JSON.parse(stdout);
  t.hasStrict(devices, [
    { id: DEVICE.devAddr, trust: 'mic', received: 10, sent: 12, channels: [{ frequencyHz: 868_300_000 }] },
  ]);
  t.same([skipped['bad-crc'], Object.values(skipped)], [1, [1, 1]]);
  const written = Buffer.concat([
    Buffer.from(stdout + stderr),
    ...exports.map(([, path]) => readFileSync(path)),
  ]);
  const spellings = [DEVICE.nwkSKey, DEVICE.appSKey].flatMap((key) => [
    key,
    key.toUpperCase(),
    logs.base64(key),
    Buffer.from(key, 'hex'),
  ]);
  t.same(
    spellings.filter((key) => written.includes(key)),
    [],
    'no output holds a key',
  );
  t.hasStrict(chirpmeterJson(['report', log]).devices, [{ trust: 'unverified', received: 11, sent: 13 }]);
});

t.test('the region follows the frequencies unless it is given', async (t) => {
  const log = write(lines(WALK.map((f) => logs.thingsStack({ ...f, hz: 904_300_000 }))));
  const { stdout, stderr } = chirpmeter(['report', log, '--json']);
  t.hasStrict(JSON.parse(stdout), {
    region: 'US915',
    devices: [{ received: 10, sf: { 12: { allowed: false } } }],
  });
  t.match(stderr, /904\.3 MHz.*US915; --region/);
  t.equal(chirpmeterJson(['report', log, '--region', 'au915']).region, 'AU915');
});

t.test('exports keep names as text', async (t) => {
  const names = ['<script>alert(1)</script>', '=1+1', 'a,"b";\x1b[2J'];
  const rows = names.map(
    (name, index) =>
      `${index + 1},"${name.replaceAll('"', '""')}",38.6${index},-9.2,7,50,${50 - 20 * index},-4.5`,
  );
  const [html, csv, geojson] = ['r.html', 'r.csv', 'r.geojson'].map((name) => join(folder, name));
  const input = write(lines(['site,name,lat,lon,sf,sent,received,snr', ...rows]));
  const { status, stdout } = chirpmeter([
    'report',
    input,
    '--html',
    html,
    '--csv',
    csv,
    '--geojson',
    geojson,
  ]);
  t.equal(status, 0);
  t.notMatch(stdout, '\x1b');

  const page = readFileSync(html, 'utf8');
  t.match(page, /&lt;script(>|&gt;)alert\(1\)/);
  t.notMatch(page, names[0]);

  const atSf7 = parse(readFileSync(csv), { columns: true }).filter(
    ({ kind, sf }) => kind === 'site' && sf === '7',
  );
  t.strictSame(
    atSf7.map(({ name, loss, snr_mean_db, longitude }) => [name, loss, snr_mean_db, longitude]),
    [
      [names[0], '0', '-4.5', '-9.2'],
      ["'=1+1", '0.4', '-4.5', '-9.2'],
      [names[2], '0.8', '-4.5', '-9.2'],
    ],
  );
  t.hasStrict(JSON.parse(readFileSync(geojson, 'utf8')), {
    type: 'FeatureCollection',
    features: names.map((name, index) => ({
      type: 'Feature',
      geometry: { type: 'Point', coordinates: [-9.2, Number(`38.6${index}`)] },
      properties: { kind: 'site', name, sent: 50, received: 50 - 20 * index, sf8Loss: null },
    })),
  });
});

t.test('--pcap writes LoRaTap, here to standard output', async (t) => {
  const log = write(lines(WALK.toReversed().map(logs.gatewayEvent)));
  const { stdout } = chirpmeter(['report', log, '--pcap', '-'], { encoding: 'buffer' });
  const packetOf = (f) => logs.loraTap(f).fill(f.rssi + 139, 10, 13);
  t.same(
    stdout,
    logs.pcap(
      270,
      WALK.map((f) => [f.timeMs, packetOf(f)]),
    ),
  );
});

t.test('a mistake gets one line, and no file is harmed', async (t) => {
  const output = join(folder, 'never.csv');
  const cases = [
    [[join(folder, 'absent.csv')], 1, /no such file/],
    [[write('PK\x03\x04[Content_Types].xml'), '--csv', output], 1, /save it as CSV/],
    [[serverLog, '--csv', serverLog], 2, /would be overwritten/],
    [[serverLog, '--html', join(folder, 'no', 'r.html')], 1, /Cannot write/],
    [[join(folder, 'absent.csv'), '--html', folder], 1, /it is a folder/],
    [[serverLog, '--power-db', '500'], 2, /--power-db.*-60 to 60 dB/],
    [[serverLog, '--extra-devices', '5', '--interval', '0s'], 2, /--interval.*1s to 365d/],
    [[serverLog, '--target', '120'], 2, /below 100 %/],
    [[serverLog, '--csv', '-', '--json'], 2, /both take standard output/],
  ];
  const before = readFileSync(serverLog, 'utf8');
  for (const [args, expected, message] of cases) {
    const { status, stdout, stderr } = chirpmeter(['report', ...args]);
    t.same([status, stdout, stderr.split('\n').length], [expected, '', 2]);
    t.match(stderr, message);
  }
  t.same([existsSync(output), readFileSync(serverLog, 'utf8')], [false, before]);
});
