import t from 'tap';
import { analyse, fadingLink, heard, inTurn, range, uplink } from './support';

const stranger = (number, fCnt = 0) =>
  uplink(fCnt, { id: `stranger-${number}`, trust: 'unverified', minute: number / 100 + fCnt });

t.test('devices without keys are bounded in number, and nothing goes uncounted', async (t) => {
  const analysis = analyse([
    ...inTurn([0]),
    stranger(0),
    stranger(0, 1),
    ...range(1, 12_000).map((number) => stranger(number)),
  ]);
  const { totals, skipped, gateways } = analysis.overview();
  t.ok(totals.unverifiedDevices <= 10_000 && totals.unverifiedDevices > 9000);
  t.equal(totals.received + skipped['unverified-device-dropped'], 12_003);
  t.equal(gateways[0].received, 12_003, 'all are load');
  t.match(analysis.device('meter'), { trust: 'server' }, 'a known device stays');
  t.match(
    analysis.device('stranger-0'),
    { trust: 'unverified', received: 2 },
    'so does one that was heard twice',
  );
  t.equal(analysis.device('stranger-1'), null);
  t.equal([...analysis.changes()].filter(([key]) => key.startsWith('device/')).length, totals.devices);
});

function savedBytes(frames) {
  const [, bytes] = [...analyse(frames).changes()].find(([key]) => key.startsWith('device/'));
  return bytes.length;
}

t.test("a link's memory does not grow with its frames", async (t) => {
  const [early, late] = [1000, 100_000].map((frames) => savedBytes(fadingLink({ meanDb: -18, frames })));
  t.ok(late < 1.2 * early && late < 5000, `${early} bytes, then ${late}`);
});

t.test('nor with the gateways and channels that it passes', async (t) => {
  const roaming = (frames) =>
    range(0, frames).map((fCnt) =>
      uplink(fCnt, { frequencyHz: 868e6 + 100 * fCnt, receptions: [heard(`gateway-${fCnt}`, 2)] }),
    );
  t.ok(savedBytes(roaming(3000)) < 1.1 * savedBytes(roaming(300)));
  t.ok(analyse(roaming(3000)).overview().gateways.length <= 2000);
});
