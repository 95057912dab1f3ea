import t from 'tap';
import { ABP, Board, DAY, HOUR, MINUTE, OTAA, devNonceOf, frequencyHex } from '../support/firmware/board';
import { fullestMs } from '../support/firmware/rules';
import { peerDataFrame, peerJoinRequest } from '../support/lora-packet';

const lab = (setup = {}) => new Board({ pacing: 'lab', ...setup });
const distinct = (values) => [...new Set(values)].sort((a, b) => a - b);
const megahertz = (frames) => distinct(frames.map(({ frequencyHz }) => frequencyHz / 1e6));
const windowsOf = ({ windows }) =>
  windows.map((w) => [w.delayMs, w.frequencyHz / 1e6, w.sf, w.bandwidthHz / 1e3]);

function joined(setup = {}, acceptFields = {}) {
  const board = lab({ device: OTAA, ...setup }).beHeard(acceptFields);
  board.type('join');
  return board.settle();
}

function sendMany(board, count, request = { sf: 7 }) {
  return Array.from({ length: count }, () => board.send(request));
}

t.test('the published example frame comes out byte for byte', async (t) => {
  const frames = sendMany(lab(), 3, { payload: Buffer.from('test').toString('hex'), sf: 7 });
  t.equal(frames[2].hex, '40f17dbe4900020001954378762b11ff0d');
});

t.test('payloads of every length equal those of lora-packet', async (t) => {
  const board = lab();
  const wrong = Array.from({ length: 242 }, (_, fCnt) => fCnt).filter((fCnt) => {
    const fields = { payload: 'a7'.repeat(fCnt + 1), fPort: 1 + (fCnt % 223), confirmed: fCnt % 2 === 1 };
    return board.send({ ...fields, sf: 7 }).hex !== peerDataFrame(ABP, { ...fields, fCnt });
  });
  t.same(wrong, []);
});

t.test('the counter has 32 bits', async (t) => {
  const board = lab({ fCnt: 65_534 });
  const frames = sendMany(board, 4);
  t.same(
    frames.map(({ hex }) => hex),
    [65_534, 65_535, 65_536, 65_537].map((fCnt) => peerDataFrame(ABP, { fCnt })),
  );
});

t.test('a frame that cannot be sent is refused with its reason', async (t) => {
  t.equal(new Board(null).request(), 'no-keys');
  t.equal(lab({ device: OTAA }).request(), 'not-joined');
  const board = lab();
  t.equal(board.request({ fPort: 0 }), 'bad-port');
  t.equal(board.request({ fPort: 224 }), 'bad-port');
  t.equal(board.request({ sf: 6 }), 'bad-sf');
  t.equal(board.request({ sf: 12, payload: '00'.repeat(52) }), 'too-long');
  t.equal(board.request({ sf: 7, payload: '00'.repeat(300) }), 'too-long');
  t.equal(board.request({ sf: 12, payload: '00'.repeat(51) }), 'accepted');
  t.equal(board.request(), 'busy');
  t.equal(board.settle().frames.length, 1);
});

t.test('12 bytes at US915 DR0 are refused, naming the limit', async (t) => {
  const board = lab({ region: 'US915' });
  t.equal(board.type(`send ${'ab'.repeat(12)}`), 'error: the application payload limit is 11 bytes');
  t.equal(board.type(`send ${'ab'.repeat(11)}`), '');
  t.has(board.open(board.last), { sf: 10, payload: 'ab'.repeat(11), micValid: true });
});

t.test('each region has its channels and its receive windows', async (t) => {
  const steps = (first, step) =>
    Array.from({ length: 8 }, (_, n) => Math.round(10 * (first + n * step)) / 10);
  const fixedRx1 = steps(923.3, 0.6);
  const regions = {
    EU868: { uplinks: [868.1, 868.3, 868.5], rx2: [869.525, 12, 125] },
    US915: { uplinks: steps(903.9, 0.2), rx1: fixedRx1, rx2: [923.3, 12, 500] },
    AU915: { uplinks: steps(916.8, 0.2), rx1: fixedRx1, rx2: [923.3, 12, 500] },
    'AS923-1': { uplinks: [923.2, 923.4], rx2: [923.2, 10, 125] },
    IN865: { uplinks: [865.0625, 865.4025, 865.985], rx2: [866.55, 10, 125] },
  };
  for (const [region, { uplinks, rx1 = uplinks, rx2 }] of Object.entries(regions)) {
    const frames = sendMany(lab({ region }), 80, { sf: 9 });
    t.same(megahertz(frames), uplinks, region);
    const expected = frames.map(({ frequencyHz }) => [
      [1000, rx1[uplinks.indexOf(frequencyHz / 1e6)], 9, rx1 === uplinks ? 125 : 500],
      [2000, ...rx2],
    ]);
    t.same(frames.map(windowsOf), expected);
  }
});

t.test('the user chooses the channels', async (t) => {
  const used = (setup, count = 60) => megahertz(sendMany(lab(setup), count));
  t.same(used({ region: 'US915', subBand: 1 }), [902.3, 902.5, 902.7, 902.9, 903.1, 903.3, 903.5, 903.7]);
  t.equal(used({ region: 'AU915', subBand: 0 }, 600).length, 64);
  t.same(used({ extraChannelsHz: [867.1e6, 869.525e6] }), [867.1, 868.1, 868.3, 868.5, 869.525]);
  t.same(used({ singleChannel: true }), [868.1]);
  t.same(used({ region: 'US915', singleChannel: true }), [903.9]);
});

t.test('no frame outlasts the dwell limit', async (t) => {
  for (const region of ['US915', 'AU915', 'AS923-1']) {
    const board = lab({ region });
    for (let sf = 7; sf <= 12; sf++) {
      let length = 255;
      while (length >= 0 && board.request({ sf, payload: '00'.repeat(length) }) !== 'accepted') length--;
      board.settle();
    }
    const sizes = board.frames.map(({ sf, hex }) => [sf, hex.length / 2 - 13]);
    t.same(sizes.flat(), [7, 242, 8, 125, 9, 53, 10, 11], region);
    t.ok(board.frames.every(({ startMs, endMs }) => endMs - startMs <= 400));
  }
  t.equal(lab({ region: 'AU915', dwellLimit: false }).send({ sf: 12 }).sf, 12, 'unless the user lifts it');
  t.equal(lab({ region: 'US915', dwellLimit: false }).request({ sf: 11 }), 'bad-sf', 'which US915 bars');
});

t.test('power keeps to the lower of the setting and the region', async (t) => {
  const power = (setup) => lab(setup).send().powerDbm;
  t.same([power({}), power({ powerDbm: 5 }), power({ powerDbm: 20 })], [14, 5, 14]);
  t.equal(power({ region: 'US915', powerDbm: 20 }), 20);
});

t.test('a downlink is taken in either window', async (t) => {
  for (const window of [1, 2]) {
    const board = lab();
    board.network = (_, at) => at === window && board.downlink({ fPort: 9, payload: '0102ff' });
    t.equal(board.send().windows.length, window, 'RX2 opens only after an empty RX1');
    t.same(board.notices, [
      ['downlink', 9, '0102ff'],
      ['uplinkDone', 'sent'],
    ]);
    t.ok(board.lines.includes('downlink on port 9: 0102ff'));
  }
  t.same(windowsOf(lab({ window: 2 }).send()), [[2000, 869.525, 12, 125]]);
});

t.test('downlinks that are not ours, or not new, are ignored', async (t) => {
  const board = lab();
  const fields = { down: true, fPort: 2, payload: '01' };
  const isTaken = (hex) => {
    board.network = (_, window) => window === 1 && hex;
    return board.send().windows.length === 1;
  };
  t.notOk(isTaken(peerDataFrame({ ...ABP, devAddr: '49be7df2' }, { ...fields, fCnt: 0 })));
  t.notOk(isTaken(peerDataFrame({ ...ABP, nwkSKey: ABP.appSKey }, { ...fields, fCnt: 0 })));
  t.notOk(isTaken(peerDataFrame(ABP, { ...fields, down: false, fCnt: 0 })), 'an uplink');
  t.notOk(isTaken(peerDataFrame(ABP, { ...fields, fCnt: 0, fPort: 0, payload: '06', fOpts: '06' })));
  const taken = (counters) => counters.filter((fCnt) => isTaken(peerDataFrame(ABP, { ...fields, fCnt })));
  t.same(taken([0, 0, 5, 4, 65_535, 65_536, 0, 70_000]), [0, 5, 65_535, 65_536, 70_000]);
  board.reboot();
  t.same(taken([70_000, 70_001, 0]), [70_001], 'after a power cut too');
  t.equal(board.type('join'), 'ok');
  t.same(taken([0]), [0], 'until the user starts afresh');
});

t.test('a confirmed downlink is acknowledged once', async (t) => {
  const board = lab().answerOnce({ confirmed: true });
  t.same(
    sendMany(board, 3).map(({ ack }) => ack),
    [false, true, false],
  );
});

t.test('a confirmed frame is repeated until it is acknowledged', async (t) => {
  const board = lab({ transmissions: 8 });
  board.network = () => board.frames.length > 1 && board.downlink({ ack: board.frames.length === 4 });
  board.send({ confirmed: true, sf: 7 });
  t.equal(board.frames.length, 4, 'a downlink without the bit does not end it');
  t.equal(new Set(board.frames.map(({ hex }) => hex)).size, 1, 'the same bytes each time');
  t.same(board.notices, [['uplinkDone', 'acknowledged']]);

  board.frames = [];
  board.beUnheard().send({ confirmed: true, sf: 7 });
  t.equal(board.frames.length, 8);
  t.same(board.notices.at(-1), ['uplinkDone', 'sent']);
  for (const [before, frame] of board.frames.slice(1).entries()) {
    const afterRx2Ms = frame.startMs - board.frames[before].endMs - 2200;
    t.ok(afterRx2Ms > 999 && afterRx2Ms <= 3000, 'after 2 s, give or take 1');
    t.not(frame.frequencyHz, board.frames[before].frequencyHz);
  }
});

t.test('an unconfirmed frame is repeated until any downlink', async (t) => {
  const board = lab({ transmissions: 3 });
  board.send();
  t.equal(board.frames.length, 3);
  board.answerOnce({}).send();
  t.equal(board.frames.length, 4);
});

t.test('a radio that fails is reported', async (t) => {
  const board = lab();
  board.radioWorks = false;
  board.request();
  t.same(board.settle().notices, [['uplinkDone', 'not-sent']]);
  board.radioWorks = true;
  t.equal(board.send().fCnt, 1, 'its counter is spent');
});

t.test('a join gives a session that lora-packet shares', async (t) => {
  const cfList = `${[867.1, 867.3, 0, 868.65, 867.9].map(frequencyHex).join('')}00`;
  const board = joined({}, { dlSettings: 0x23, rxDelay: 5, cfList });
  t.equal(board.frames[0].hex, peerJoinRequest(OTAA, 0));
  t.equal(board.frames[0].windows[0].delayMs, 5000);
  t.same(board.notices, [['joined', 0x26011f2a]]);

  const frames = sendMany(board, 60);
  t.has(frames[0], { micValid: true, devAddr: '26011f2a', fCnt: 0, payload: 'c0ffee' });
  t.same(windowsOf(frames[0]), [
    [5000, frames[0].frequencyHz / 1e6, 9, 125],
    [6000, 869.525, 9, 125],
  ]);
  t.same(megahertz(frames), [867.1, 867.3, 867.9, 868.1, 868.3, 868.5], 'the gap at 868.65 is left out');
  t.has(board.reboot().send(), { micValid: true, isJoin: false }, 'the session outlasts a power cut');

  board.type('join');
  t.has(board.settle().send(), { micValid: true, fCnt: 0 }, 'a new join counts from 0');
});

t.test('a CFList gives a fixed plan its channels', async (t) => {
  const board = joined({ region: 'US915' }, { dlSettings: 8, cfList: '00000300000000000000000000000001' });
  t.same(megahertz(sendMany(board, 20)), [905.5, 905.7]);
});

t.test('join accepts that are wrong or replayed are ignored', async (t) => {
  const board = lab({ device: OTAA });
  let accepted;
  const answers = [
    (request) => board.accept(request).replace(/..$/, (byte) => (byte === '00' ? '01' : '00')),
    (request) => board.accept(request, { dlSettings: 0x70 }),
    (request) => board.accept(request, { dlSettings: 0x0f }),
    (request) => (accepted = board.accept(request)),
    () => accepted,
    (request) => board.accept(request),
  ];
  board.network = (request, window) => window === 2 && answers[board.frames.length - 1](request);
  board.type('join');
  t.equal(board.settle().frames.length, 4);
  t.equal(board.last.windows[1].delayMs, 6000);
  board.type('join');
  t.same(board.settle().frames.map(devNonceOf), [0, 1, 2, 3, 4, 5]);
});

t.test('join requests try every rate, and back off', async (t) => {
  const rates = {
    EU868: [7, 8, 9, 10, 11, 12],
    US915: [8, 10],
    AU915: [8, 10],
    'AS923-1': [7, 8, 9, 10],
    IN865: [7, 8, 9, 10, 11, 12],
  };
  for (const [region, sfs] of Object.entries(rates)) {
    const board = lab({ device: OTAA, region, dwellLimit: false });
    board.type('join');
    const { frames } = board.run(6 * DAY);
    const between = (fromMs, toMs) => frames.filter(({ startMs }) => startMs >= fromMs && startMs < toMs);
    t.same(distinct(between(0, 10 * MINUTE).map(({ sf }) => sf)), sfs, region);
    t.ok(fullestMs(between(0, HOUR)) <= 36_000);
    t.ok(fullestMs(between(HOUR, 11 * HOUR), 10 * HOUR) <= 36_000);
    t.ok(fullestMs(between(11 * HOUR, Infinity), DAY) <= 8700);
    t.ok(between(5 * DAY, 6 * DAY).length > 3, 'without ever giving up');
    t.equal(board.type('stop'), 'stopped');
    t.equal(board.run(DAY).frames.length, between(0, 6 * DAY).length);
  }
});
