// Tables as field testers, gateways' own pages, data frames and hands write them.
import t from 'tap';
import * as logs from '../support/logs';
import { scratchFolder } from '../support/project';

const { DEV_EUI, WALK, iso, lines, radioOf, radioOfFrame } = logs;
const folder = scratchFolder(t);
const read = (titles, rowOf, options) =>
  logs.readPaths([logs.writeInto(folder, lines([titles, ...WALK.map(rowOf)]))], options);

t.test('whole numbers with a point, and a count of days beside a clock', async (t) => {
  const { uplinks } = await read(
    'Date,Time,FCnt,TX DR,Freq,RSSI,SNR',
    (f) => `45730,${iso(f.timeMs).slice(11, 19)},${f.fCnt}.0,3.0,${f.hz}.0,${f.rssi}.0,${f.snr}`,
  );
  t.strictSame(uplinks.map(radioOf), WALK.map(radioOfFrame));
});

t.test("a gateway's packet list, with downlinks and both levels in one cell", async (t) => {
  const { uplinks, skipped } = await read(
    'Device EUI/Group,Frequency,Datarate,RSSI/SNR,Fcnt,Type,Time',
    (f) =>
      `${DEV_EUI},${f.hz},SF9BW125,${f.rssi}/${f.snr},${f.fCnt},UpCnf,${iso(f.timeMs)}\n` +
      `${DEV_EUI},${f.hz},SF9BW125,-/-,${f.fCnt + 100},DnUnc,${iso(f.timeMs + 1000)}`,
  );
  t.strictSame(
    uplinks.map((uplink) => [uplink.id, uplink.confirmed, ...radioOf(uplink)]),
    WALK.map((f) => [DEV_EUI, true, ...radioOfFrame(f)]),
  );
  t.same(Object.values(skipped), [10]);
});

t.test('a numbered set of columns for each gateway', async (t) => {
  for (const set of ['gw#_id,gw#_rssi,gw#_snr', 'rxInfo.#.gatewayId,rxInfo.#.rssi,rxInfo.#.snr']) {
    const { uplinks } = await read(
      `fcnt,sf,${set.replaceAll('#', '0')},${set.replaceAll('#', '1')}`,
      (f) => `${f.fCnt},9,${f.fCnt % 2 ? 'far,-119,-14' : ',,'},near,${f.rssi},${f.snr}`,
    );
    t.strictSame(
      uplinks.map(({ receptions }) => receptions.map((one) => [one.gatewayId, one.rssiDbm, one.snrDb])),
      WALK.map((f) => [['near', f.rssi, f.snr], ...(f.fCnt % 2 ? [['far', -119, -14]] : [])]),
    );
  }
});

t.test('positions with hemispheres, minutes and seconds', async (t) => {
  const positionIn = async (cells) => {
    const [{ position }] = (await read('fcnt;sf;lat;lon', (f) => `${f.fCnt};9;${cells}`)).uplinks;
    return position && [position.latitude.toFixed(6), position.longitude.toFixed(6)];
  };
  for (const cells of ['38,66 N;9,2 W', `38°39'36"N;9°12'0"W`, 'N 38° 39.6′;W 009 12.0', `38°39.6';-9°12'`])
    t.same(await positionIn(cells), ['38.660000', '-9.200000'], cells);
  t.equal(await positionIn('3839.600N;00912.000W'), undefined, 'NMEA is not taken for degrees');
});

t.test('a name that is typed in several ways is one device', async (t) => {
  const spellings = ['Café 1', 'CAFÉ 1', 'Cafe\u0301  1', 'Ｃafé\u00a01', '\x1b[32mCafé 1\x1b[0m'];
  const { uplinks } = await read('device,fcnt,sf', (f, at) => `${spellings[at % 5]},${f.fCnt},9`);
  t.same(
    uplinks.map(({ id }) => id),
    Array(10).fill('Café 1'),
  );
  const base64 = await read('devaddr,fcnt,sf', (f, at) => `${at % 2 ? 'AAAAAQ==' : 'AAAAaQ=='},${f.fCnt},9`);
  t.same([...new Set(base64.uplinks.map(({ id }) => id))], ['00000069', '00000001']);
});

t.test('frames from several sites, or with no SF, get a warning and a flag that helps', async (t) => {
  const walk = (options) =>
    read('Spot,DevEUI,fcnt,rssi', (f) => `${f.fCnt < 9 ? 'Quay' : 'Barn'},${DEV_EUI},${f.fCnt},-99`, options);
  t.match((await walk()).warnings, [/no SF or data rate/, /--column device="Spot"/]);
  const { uplinks, warnings } = await walk({ columns: { device: 'Spot' } });
  t.same([[...new Set(uplinks.map(({ id }) => id))], warnings.length], [['Quay', 'Barn'], 1]);
});
