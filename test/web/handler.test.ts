import { parse as parseCsv } from 'csv-parse/sync';
import t from 'tap';
import { UserError } from '../../agent/domain/errors';
import { GATEWAY, frame, startPage, surveyRun } from '../support/page';
import { eventually } from '../support/project';

const meter = [0, 1, 2, 4].map((fCnt) => frame('26000002', fCnt, { name: '=1+1', phyPayload: '40aabbcc' }));
const weakRun = surveyRun(2, { snrDb: -11, arrives: (sf, round) => sf > 8 || (sf === 8 && round < 5) });
const everything = [...meter, ...surveyRun(1), ...weakRun];

const post = (page, body, headers = {}, path = 'api/sites') =>
  page.get(path, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', ...headers },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });

t.test('the page and its files', async (t) => {
  const page = await startPage(t);
  const response = await page.get('');
  const html = await response.text();
  t.match(response.headers.get('content-security-policy'), /default-src 'none'.*script-src 'self' 'wasm/);
  t.notMatch(html, /(src|href)="(https?:)?\//, 'links are relative, so any mount works');

  const bare = await page.get('/chirpmeter', { redirect: 'manual' });
  t.equal(new URL(bare.headers.get('location'), bare.url).href, page.url);

  for (const name of ['live.js', 'style.css']) {
    const zipped = await page.get(name);
    const plain = await page.get(name, { headers: { 'Accept-Encoding': 'identity' } });
    t.same([zipped.headers.get('content-encoding'), plain.headers.get('content-encoding')], ['gzip', null]);
    t.ok((await zipped.text()) === (await plain.text()), `${name} is the same either way`);
    t.equal((await page.get(name, { headers: { 'If-None-Match': plain.headers.get('etag') } })).status, 304);
  }
  t.ok(WebAssembly.validate(await (await page.get('model.wasm')).arrayBuffer()));
  t.match(await (await page.get('licences.txt')).text(), /== leaflet ==[^]*== preact ==/);

  t.equal(await (await page.get('other')).text(), 'passed on');
  const wrong = await page.get('api/report', { method: 'DELETE' });
  t.same([wrong.status, wrong.headers.get('allow')], [405, 'GET, HEAD']);
});

t.test('questions', async (t) => {
  const page = await startPage(t, everything);
  const [first, second] = (await page.json('api/overview')).surveys.map(({ key }) => encodeURIComponent(key));

  t.match(await page.json('api/devices?search=WALK'), { total: 1, devices: [{ name: 'walker' }] });
  t.match(await page.json('api/devices?sort=received&reverse=true&limit=1'), {
    total: 2,
    devices: [{ received: 4 }],
  });
  t.match(await page.json('api/device?id=26000002'), { received: 4, sent: 5, charts: Object });
  t.match(await page.json(`api/compare?first=${first}&second=${second}`), { better: 'first' });
  t.match(await page.json(`api/estimate?id=${first}&powerDb=-40`), { verdict: { status: 'fails' } });

  const [newest] = await page.json('api/frames');
  t.match(newest, { fCnt: 241, gateways: 1, snrDb: -11 });
  t.same(
    Object.keys(newest).filter((key) => /payload/i.test(key)),
    [],
    'the log shows no payload',
  );

  const { revision } = await page.json('api/pulse');
  page.add([frame('26000002', 5)]);
  t.not((await page.json('api/pulse')).revision, revision);

  const refusals = [
    ['api/device', 400, /"id"/],
    ['api/device?id=nobody', 404, /No such device/],
    ['api/devices?limit=5000', 400, /"limit".*100/],
    ['api/devices?sort=colour', 400, /"sort"/],
    ['api/estimate?id=26000002&powerDb=much', 400, /"powerDb"/],
    ['api/estimate?id=26000002&extraDevices=-5', 400, /extraDevices/],
    [`api/compare?first=${first}&second=none`, 404, /No such run/],
  ];
  for (const [path, status, error] of refusals) {
    const response = await page.get(path);
    t.match({ status: response.status, ...(await response.json()) }, { status, error }, path);
  }
});

t.test('site notes', async (t) => {
  const page = await startPage(t, everything);
  const note = { device: '26000001', site: 2, name: ' Cellar ', position: { latitude: 52.01, longitude: 5 } };
  const refusals = [
    [{ ...note, position: { latitude: 91, longitude: 5 } }, {}, 400, /latitude.*-90 to 90/],
    [{ ...note, name: 'x'.repeat(81) }, {}, 400, /80 characters/],
    [{ device: '26000001' }, {}, 400, /a name, a position or both/],
    ['{"device":', {}, 400, /not JSON/],
    [{ ...note, padding: 'x'.repeat(5000) }, {}, 413, /4096 bytes/],
    [note, { 'Content-Type': 'text/plain' }, 415, /application\/json/],
    [note, { Origin: 'https://elsewhere.example' }, 403, /page itself/],
    [note, { 'Sec-Fetch-Site': 'cross-site' }, 403, /page itself/],
  ];
  for (const [body, headers, status, error] of refusals) {
    const response = await post(page, body, headers);
    t.match({ status: response.status, ...(await response.json()) }, { status, error });
  }
  t.equal((await page.json('api/report')).surveys[1].name, null, 'none of those was stored');

  t.equal((await post(page, note)).status, 200);
  const { name, distanceM } = (await page.json('api/report')).surveys[1];
  t.equal(name, 'Cellar');
  t.ok(Math.abs(distanceM - 1112) < 3, 'a hundredth of a degree north is 1,112 m');

  const full = await startPage(t, [], { noteSite: () => Promise.reject(new UserError('No room.')) });
  const response = await post(full, note);
  t.same([response.status, await response.json()], [503, { error: 'No room.' }]);
});

t.test('a gateway with no GPS is given its position', async (t) => {
  const unplaced = surveyRun(1).map((uplink) => ({
    ...uplink,
    receptions: uplink.receptions.map((reception) => ({ ...reception, position: null })),
  }));
  const page = await startPage(t, unplaced);
  await post(page, { device: '26000001', site: 1, position: { latitude: 52.01, longitude: 5 } });
  const before = await page.json('api/report');
  t.equal(before.surveys[0].distanceM, null);

  const place = (body, headers) => post(page, body, headers, 'api/gateways');
  const { id: gatewayId, position } = GATEWAY;
  t.equal((await place({ gatewayId: 'other', position })).status, 404);
  t.match(await (await place({ gatewayId })).json(), { error: /a latitude and a longitude/ });
  t.equal((await place({ gatewayId, position }, { 'Sec-Fetch-Site': 'cross-site' })).status, 403);
  t.equal((await place({ gatewayId, position })).status, 200);
  const after = await page.json('api/report');
  t.ok(Math.abs(after.surveys[0].distanceM - 1112) < 3);
  t.strictSame(after.gateways, [{ ...before.gateways[0], position }], 'nothing else about it changes');
});

t.test('exports', async (t) => {
  const page = await startPage(t, everything);
  await post(page, { device: '26000001', site: 2, position: { latitude: 52.01, longitude: 5 } });

  const { nowMs } = await page.json('api/pulse');
  t.strictSame(await page.json('api/report'), JSON.parse(JSON.stringify(page.analysis.report(nowMs))));

  const csv = await page.get('api/report.csv');
  t.equal(csv.headers.get('content-disposition'), 'attachment; filename="chirpmeter-report.csv"');
  const rows = parseCsv(await csv.text(), { columns: true });
  t.match(
    rows.find((row) => row.kind === 'site' && row.site === '2' && row.sf === '8'),
    { sent: '20', received: '5' },
  );
  t.equal(rows.find(({ device }) => device === '26000002').name, "'=1+1");

  const { features } = await page.json('api/report.geojson');
  t.same(features.find(({ properties }) => properties.kind === 'site').geometry.coordinates, [5, 52.01]);

  const pcap = Buffer.from(await (await page.get('api/uplinks.pcap')).arrayBuffer());
  t.equal(pcap.readUInt32LE(20), 270, 'LINKTYPE_LORATAP');
  t.equal(pcap.length, 24 + 4 * (16 + 15 + 4), 'a record for each frame whose bytes are known');

  const lines = (await (await page.get('api/uplinks')).text()).trimEnd().split('\n');
  t.strictSame(
    lines.map((line) => JSON.parse(line)),
    everything,
  );
});

t.test('a download that fails never passes for a whole one', async (t) => {
  const batch = Array.from({ length: 500 }, (_, fCnt) => frame('a', fCnt));
  const failingAfter = (batches) =>
    startPage(t, [], {
      storedUplinks: async function* () {
        yield* batches;
        throw new UserError('The database is away.');
      },
    });
  for (const path of ['api/uplinks', 'api/uplinks.pcap']) {
    const early = await (await failingAfter([])).get(path);
    t.same([early.status, await early.json()], [503, { error: 'The database is away.' }]);
  }
  await t.rejects((await failingAfter([batch])).get('api/uplinks').then((late) => late.text()));
});

t.test('a reader that leaves ends the reading of the database', async (t) => {
  let closed = false;
  const page = await startPage(t, [], {
    storedUplinks: async function* () {
      try {
        for (;;) yield [frame('a', 0)];
      } finally {
        closed = true;
      }
    },
  });
  await (await page.get('api/uplinks')).body.cancel();
  t.ok(await eventually('the end of the reading', () => closed));
});
