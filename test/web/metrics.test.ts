import t from 'tap';
import { frame, startPage } from '../support/page';

const LABEL = String.raw`[a-z_]+="(?:[^"\\\n]|\\[\\"n])*"`;
const SAMPLE = new RegExp(
  String.raw`^(chirpmeter_[a-z_]+)((?:\{${LABEL}(?:,${LABEL})*\})?) (-?[\d.]+(?:e[-+]\d+)?)$`,
);

/** Reads Prometheus' text format, and throws at any line that breaks it. */
async function scrape(page) {
  const samples = new Map();
  const types = new Map();
  for (const line of (await (await page.get('metrics')).text()).trimEnd().split('\n')) {
    const [, name, type] = /^# TYPE (\w+) (counter|gauge)$/.exec(line) ?? [];
    if (name) types.set(name, type);
    if (name || line.startsWith('# HELP ')) continue;
    const [, family, labels, value] = SAMPLE.exec(line) ?? [];
    if (!types.has(family) || samples.has(family + labels)) throw new Error(`Bad line: ${line}`);
    samples.set(family + labels, Number(value));
  }
  return { types, value: (series) => samples.get(`chirpmeter_${series}`) };
}

t.test('metrics give the counts of the report and of the agent', async (t) => {
  const skipped = { kind: 'skipped', reason: 'bad-crc', count: 4 };
  const page = await startPage(t, [...[0, 1, 4].map((fCnt) => frame('a', fCnt)), skipped]);
  Object.assign(page.status.broker, { state: 'down', waiting: 17 });
  Object.assign(page.status.network, { queued: 2, unanswered: { 'duty-cycle': 5 } });
  page.status.counters.shed = 9;
  const { value, types } = await scrape(page);
  const expected = {
    devices: 1,
    frames_received_total: 3,
    frames_sent: 5,
    delivery_ratio: 0.6,
    shed_total: 9,
    queue_waiting: 2,
    'skipped_total{reason="bad-crc"}': 4,
    'unanswered_total{cause="duty-cycle"}': 5,
    'service_up{service="broker"}': 0,
    'service_up{service="database"}': 1,
    'service_waiting{service="broker"}': 17,
  };
  for (const [series, wanted] of Object.entries(expected)) t.equal(value(series), wanted, series);
  t.same([types.get('chirpmeter_shed_total'), types.get('chirpmeter_devices')], ['counter', 'gauge']);
  t.match((await page.get('metrics')).headers.get('content-type'), /^text\/plain; version=0\.0\.4/);
});

t.test('what is unknown is left out, not given as 0', async (t) => {
  const page = await startPage(t);
  page.status.broker = null;
  const { value } = await scrape(page);
  t.same(
    [value('devices'), value('delivery_ratio'), value('service_up{service="broker"}')],
    [0, undefined, undefined],
  );
});

t.test("a gateway's text cannot add a series", async (t) => {
  const page = await startPage(t);
  page.status.downlinkErrors = [
    { gatewayId: 'a\\', error: '"} 1\nchirpmeter_devices 99', count: 3, lastMs: 0 },
  ];
  const { value } = await scrape(page);
  t.equal(value(String.raw`downlink_errors_total{gateway="a\\",error="\"} 1\nchirpmeter_devices 99"}`), 3);
  t.equal(value('devices'), 0);
});

t.test('health is 200 while uplinks are accepted, and says what is wrong', async (t) => {
  const page = await startPage(t);
  const health = async () => {
    const response = await page.get('health');
    return { code: response.status, ...(await response.json()) };
  };
  t.same(await health(), { code: 200, status: 'ok', broker: 'up', database: 'up', warnings: [] });
  page.status.database.state = 'down';
  t.match(await health(), { code: 200, status: 'degraded', database: 'down' });
  Object.assign(page.status, { accepting: false, warnings: ['The disk is full.'] });
  t.match(await health(), { code: 503, status: 'unavailable', warnings: ['The disk is full.'] });
});
