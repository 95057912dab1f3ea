import t from 'tap';
import { Buttons, setupText } from '../../agent/wasm/firmware';
import { ABP, Board, MINUTE, OTAA, PowerCut, devNonceOf } from '../support/firmware/board';

const lab = (setup = {}) => new Board({ pacing: 'lab', ...setup });
const isRising = (values) => values.every((value, at) => at === 0 || value > values[at - 1]);
const counters = (board) => board.frames.map((frame) => board.open(frame).fCnt);

/** What a cut leaves of a slot: flash that was erased first, or a file or EEPROM that was not. */
const TEARS = {
  'after an erase': (at) => (record) => Buffer.from(record).fill(0xff, at),
  'over the old record': (at) => (record, old) => Buffer.concat([record.subarray(0, at), old.subarray(at)]),
  'during the erase': (at) => (_, old) => Buffer.from(old).fill(0xff, 0, at),
};

function cutDuringNextWrite(board, tear, action) {
  board.tear = tear;
  try {
    for (;;) action();
  } catch (error) {
    if (!(error instanceof PowerCut)) throw error;
  }
  board.reboot();
}

t.test('a write torn at any byte repeats no counter and loses no setting', async (t) => {
  for (const [name, tear] of Object.entries(TEARS)) {
    const board = lab();
    board.type('site 77');
    const send = () => board.send({ sf: 7 });
    for (let at = 0; at <= board.slots[0].length; at++) {
      cutDuringNextWrite(board, tear(at), send);
      send();
      board.reboot();
    }
    t.ok(isRising(counters(board)), name);
    t.match(board.type('plan'), /^site 77/);
  }
});

t.test('DevNonce rises through power cuts and torn writes', async (t) => {
  const board = lab({ device: OTAA });
  const tryToJoin = () => board.type('ping') + board.run(MINUTE).nowMs;
  for (let at = 0; at < 800; at += 37) {
    tryToJoin();
    cutDuringNextWrite(board, TEARS['after an erase'](at), tryToJoin);
  }
  t.ok(board.frames.length > 100);
  t.ok(isRising(board.frames.map(devNonceOf)));
});

t.test('writes are few', async (t) => {
  const surveyor = new Board().beHeard();
  surveyor.press(Buttons.one).settle();
  t.ok(surveyor.writes <= 50, `${surveyor.writes} for a survey of 300 probes`);

  const sensor = new Board().beHeard();
  for (let frame = 0; frame < 1000; frame++) sensor.run(10 * MINUTE).send({ sf: 7, confirmed: true });
  t.ok(sensor.writes <= 35, `${sensor.writes} for 1,000 acknowledged frames`);

  const { writes } = sensor;
  for (let cut = 0; cut < 10; cut++) sensor.reboot().run(MINUTE);
  t.equal(sensor.writes, writes, 'none for starting up');
});

t.test('switching off after a survey or a ping skips no counter', async (t) => {
  const board = lab({ plan: { framesPerSf: 1 } }).beHeard();
  for (const button of [Buttons.two, Buttons.one, Buttons.two, Buttons.two])
    board.press(button).settle().reboot();
  t.same(counters(board), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
});

t.test('nothing is sent that the storage does not answer for', async (t) => {
  const board = lab();
  board.send();
  board.storageWorks = false;
  for (let frame = 0; frame < 40; frame++) board.settle().request();
  t.equal(board.settle().frames.length, 32);
  t.same(board.lines.slice(-2), ['error: cannot save', 'not sent']);
  board.storageWorks = true;
  t.equal(board.reboot().send().fCnt, 32);
});

t.test('an ABP counter goes on through every change of keys, region or setup', async (t) => {
  const board = lab();
  const changes = [
    'region IN865',
    'join',
    'dwell off',
    `appkey ${OTAA.appKey}`,
    'devaddr 01020304',
    'fcnt 0',
  ];
  for (const change of changes) {
    board.send();
    board.type(change);
    board.type(setupText({ device: ABP, region: 'EU868' }));
  }
  board.setup = setupText({ device: ABP, region: 'US915' });
  board.reboot().send();
  t.ok(isRising(counters(board)));
  t.equal(board.frames.length, 7);
});

t.test('what is typed outlasts a restart, until the board gets other setup lines', async (t) => {
  const board = lab({ plan: { framesPerSf: 10 } });
  board.type('frames 3');
  t.match(board.reboot().type('plan'), ': 3 frames');
  board.setup += 'sf 7\n';
  t.match(board.reboot().type('plan'), ': 10 frames at SF7,');
});

t.test("a newer firmware's record is neither used nor overwritten", async (t) => {
  const newer = Buffer.from(lab().slots[1]);
  newer.set([2, 0xfd], 6);
  const board = new Board({}, { slots: [null, newer] });
  board.press(Buttons.two).settle();
  t.same([board.frames, board.writes], [[], 0]);
  t.ok(board.lines.includes('error: saved state needs newer firmware'));
});
