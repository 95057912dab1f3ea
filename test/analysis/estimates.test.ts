// The estimator against links whose truth is known.
import t from 'tap';
import { near } from '../support/near';
import { AIRTIME_S, LIMIT_DB, SFS, seededRandom } from '../support/synthetic-network';
import { analyse, bySf, fadingLink, heard, meterOf, range, shareAbove, uplink } from './support';

function predictsNormalLink(t, { sf }, meanDb, tolerance, share = 1) {
  for (const key of SFS) {
    const { delivery } = sf[key].predicted ?? sf[key];
    near(t, delivery, share * shareAbove(LIMIT_DB[key], meanDb), tolerance, `SF${key}`);
  }
}

t.test('frames at SF12 predict every SF', async (t) => {
  predictsNormalLink(t, meterOf(fadingLink({ meanDb: -11, frames: 1000 })), -11, 0.04);
});

t.test('lost frames count, so the lucky ones do not flatter a weak link', async (t) => {
  const device = meterOf(fadingLink({ meanDb: -8.5, frames: 1000, sf: 7 }));
  t.ok(device.snrMean > -6.2, 'the frames that arrived look good');
  near(t, device.signal.snrMedianDb, -8.5, 1.5, 'median SNR');
  const { low, high } = device.sf[9].predicted;
  const truth = shareAbove(LIMIT_DB[9], -8.5);
  t.ok(low < truth && truth < high && low > device.delivery, `${truth} lies within ${low} to ${high}`);
});

t.test('a device that changes SF at every frame is learnt too', async (t) => {
  const device = meterOf(fadingLink({ meanDb: -12, frames: 1000, sf: SFS }));
  t.ok(device.lostAtUnknownSf > 0.9 * (device.sent - device.received));
  predictsNormalLink(t, device, -12, 0.06);
});

t.test('intervals narrow as frames come', async (t) => {
  const [few, some, many] = [10, 100, 1000].map((frames) => {
    const { low, high } = meterOf(fadingLink({ meanDb: -11, frames, sf: 9 })).sf[9].predicted;
    return high - low;
  });
  t.ok(few > 2 * some && some > 2 * many, `widths ${few}, ${some}, ${many}`);
});

t.test('a link that gets worse is followed within 50 frames', async (t) => {
  const device = meterOf([
    ...fadingLink({ meanDb: -2, frames: 2000 }),
    ...fadingLink({ meanDb: -14, from: 2000, frames: 50 }),
  ]);
  predictsNormalLink(t, device, -14, 0.15);
  t.match(device.verdict.why, /rests on the latest \d\d\./);
});

t.test('a link that was mended works, and its earlier loss keeps its cause', async (t) => {
  const before = fadingLink({ meanDb: -8, frames: 600, sf: 7 });
  const analysis = analyse([...before, ...fadingLink({ meanDb: 4, from: 600, frames: 200, sf: 7 })]);
  const { verdict, loss, charts, received, sent } = analysis.device('meter');
  t.match(verdict, { status: 'works', sf: 7, cause: null });
  near(t, loss.total, 1 - received / sent, 1e-12);
  near(t, loss.weakSignal + loss.collisions + loss.unexplained + loss.outage, loss.total, 1e-9);
  t.ok(loss.weakSignal > 0.6 * loss.total, `weak signal has ${loss.weakSignal} of ${loss.total}`);
  t.equal(loss.collisions, 0);
  const surprise = charts.history.find(({ measured }) => measured > 0.9);
  t.ok(surprise.predicted < 0.7, 'a past prediction knows only the frames before it');
});

t.test('one wild reading changes little', async (t) => {
  const steady = fadingLink({ meanDb: 0, spreadDb: 1, frames: 60 });
  const device = meterOf([...steady, uplink(60, { sf: 12, snrDb: -19 })]);
  t.ok(device.sf[7].predicted.delivery > 0.95);
});

t.test('gateways are pooled, and a bad one is shown', async (t) => {
  const random = seededRandom(1);
  const meansDb = { roof: -11, mast: -12, cellar: -18 };
  const frames = range(0, 999).flatMap((fCnt) => {
    const all = Object.entries(meansDb).map(([id, meanDb]) => heard(id, meanDb + 3 * random.normal()));
    const receptions = all.filter(({ snrDb }) => snrDb >= LIMIT_DB[9]);
    return receptions.length > 0 ? [uplink(fCnt, { receptions })] : [];
  });
  const { sf, gateways } = meterOf(frames);
  for (const key of [7, 8, 9]) {
    const missed = Object.values(meansDb).reduce(
      (all, meanDb) => all * (1 - shareAbove(LIMIT_DB[key], meanDb)),
      1,
    );
    near(t, sf[key].predicted.delivery, 1 - missed, 0.04, `SF${key} at any gateway`);
  }
  t.same(
    gateways.map(({ gatewayId }) => gatewayId),
    ['roof', 'mast', 'cellar'],
  );
  for (const { gatewayId, delivery } of gateways)
    near(t, delivery, shareAbove(LIMIT_DB[9], meansDb[gatewayId]), 0.04, gatewayId);
});

t.test('channels are pooled, and a bad one is named', async (t) => {
  const random = seededRandom(2);
  const frames = fadingLink({ meanDb: 0, frames: 900 })
    .map((frame) => ({ ...frame, frequencyHz: random.pick([868_100_000, 868_300_000, 868_500_000]) }))
    .filter(({ frequencyHz }) => frequencyHz !== 868_300_000 || random.uniform() < 0.4);
  const { channels, verdict, sf } = meterOf(frames);
  t.same(
    channels.map(({ poor }) => poor),
    [false, true, false],
  );
  near(t, channels[1].loss, 0.6, 0.08);
  near(t, sf[12].predicted.delivery, 0.8, 0.04);
  t.match(verdict.why, 'fewer frames arrive on 868.3 MHz');
});

t.test('loss is split into weak signal and the unexplained', async (t) => {
  const weak = meterOf(fadingLink({ meanDb: -18, frames: 1000 }));
  near(t, weak.loss.weakSignal, 1 - shareAbove(-20, -18), 0.08);
  t.equal(weak.verdict.cause, 'weakSignal');
  const dropping = meterOf(fadingLink({ meanDb: -8, frames: 1000, dropped: 0.3 }));
  near(t, dropping.loss.unexplained, 0.3, 0.03);
  t.equal(dropping.verdict.cause, 'unexplained');
  predictsNormalLink(t, dropping, -8, 0.05, 0.7);
});

t.test('the lowest SF that meets the target is recommended', async (t) => {
  // The link delivers 0.5 at SF8, 0.8 at SF9, 0.95 at SF10 and 0.99 at SF11.
  const frames = fadingLink({ meanDb: -10, frames: 1000 });
  const { verdict } = meterOf(frames);
  t.match(verdict, { status: 'works', sf: 10, headline: 'Works at SF10' });
  near(t, verdict.airtimeMs, 1000 * AIRTIME_S[10], 0.1);
  near(t, verdict.marginDb, 5, 0.5);
  t.match(meterOf(fadingLink({ meanDb: 2, frames: 200 })).verdict, { sf: 7, settled: true });
  t.equal(meterOf(frames, { target: 0.7 }).verdict.sf, 9);
  t.equal(analyse(frames).estimate('meter', { target: 0.98 }).verdict.sf, 11);
});

t.test('or none does, or it is too early to tell', async (t) => {
  const failing = meterOf(fadingLink({ meanDb: -19, frames: 200 })).verdict;
  t.match(failing, { status: 'fails', sf: null, headline: 'No SF reaches 90 %' });
  const early = meterOf(fadingLink({ meanDb: -15, frames: 4 })).verdict;
  t.match(early, { status: 'unsure', settled: false, headline: 'Cannot tell yet' });
});

t.test('an SF that the region lacks is not recommended', async (t) => {
  const frames = fadingLink({ meanDb: -13.5, frames: 1000, sf: 10 });
  const device = meterOf(frames, { region: 'US915', target: 0.75 });
  t.equal(device.verdict.status, 'fails');
  t.equal(meterOf(frames, { target: 0.75 }).verdict.status, 'works');
});

t.test('what if the device sent with 6 dB less', async (t) => {
  const estimate = analyse(fadingLink({ meanDb: -7, frames: 1000 })).estimate('meter', { powerDb: -6 });
  predictsNormalLink(t, estimate, -13, 0.04);
  t.match(estimate.verdict.why, /^With 6 dB less power/);
});

t.test('a what-if that makes no sense is refused by name', async (t) => {
  const analysis = analyse([uplink(0)]);
  t.throws(() => analysis.estimate('meter', { powerDb: 100 }), /powerDb must be a number from -60 to 60 dB/);
  t.throws(() => analysis.estimate('meter', { extraDevices: '5' }), /extraDevices must be a number/);
  t.throws(() => analysis.estimate('meter', { devices: 5 }), /no "devices"; choose from extraDevices/);
  t.throws(() => analysis.estimate('meter', { receiver: 'x' }), /single-capture or multi-capture/);
  t.throws(() => analyse([], { target: 90 }), /such as 0.9, not 90/);
  t.equal(analysis.estimate('nobody'), null);
});

t.test('any link gives ordered probabilities, and loss that adds up', async (t) => {
  const random = seededRandom(3);
  const unsound = range(1, 150).filter((seed) => {
    const frames = fadingLink({
      seed,
      meanDb: random.between(-24, 20),
      spreadDb: random.pick([0, 0.3, 3, 12]),
      frames: random.pick([1, 2, 9, 80, 400]),
      sf: random.pick([7, 12, SFS]),
      dropped: random.pick([0, 0.5, 0.95]),
    });
    if (frames.length === 0) return false;
    const device = meterOf(frames);
    const { total, ...causes } = device.loss;
    const rest = Object.values(causes).reduce((left, share) => left - share, total);
    const isOrdered = ({ low, delivery, high }) =>
      low >= 0 && low <= delivery && delivery <= high && high <= 1;
    return !(bySf(device, 'predicted').every(isOrdered) && Math.abs(rest) < 1e-9);
  });
  t.same(unsound, []);
});
