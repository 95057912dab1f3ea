import t from 'tap';
import { ABP, Board, OTAA } from '../support/firmware/board';
import { peerJoinRequest } from '../support/lora-packet';

const pairs = (hex) => hex.toUpperCase().match(/../g);

t.test('a blank board is set up from the console alone', async (t) => {
  const board = new Board(null);
  t.same(board.lines, ['EU868 offtime multi unconfirmed no session']);
  const lines = [
    'REGION as923',
    `devaddr 0x${ABP.devAddr}`,
    `  NwkSKey\t${pairs(ABP.nwkSKey).join(':')}  `,
    `appskey { ${pairs(ABP.appSKey)
      .map((pair) => `0x${pair}`)
      .join(', ')} }`,
    'site 12\r',
    'frames 44\b',
    'sf 7,9-10',
    'order sequential',
    'mode single, confirmed',
    'pacing budget',
    'gap 10',
    'power 10',
    'channels 922.2, 922.4',
  ];
  for (const line of lines) t.equal(board.type(line), 'ok', line.trim().slice(0, 7));
  t.equal(board.type('\n# a comment\n'), '');
  t.equal(board.reboot().type('status'), 'AS923-1 budget single confirmed devaddr 49be7df1 fcnt 0');
  t.equal(board.type('start'), 'site 12: 4 frames at SF7 SF9 SF10, 2 min');
  t.has(board.run(15_000).surveyFrames()[1], {
    micValid: true,
    type: 'Confirmed Data Up',
    site: 12,
    startMs: 10_000,
    frequencyHz: 923.2e6,
    powerDbm: 10,
    plan: { spreadingFactors: [7, 9, 10], framesPerSf: 4, order: 'sequential' },
  });
});

t.test('the kind of key given last decides between ABP and OTAA', async (t) => {
  const board = new Board();
  board.type(`deveui ${pairs(OTAA.devEui).join('-')}\njoineui ${OTAA.joinEui}`);
  t.equal(board.type('ping'), 'error: keys missing');
  board.type(`appkey ${OTAA.appKey}`);
  t.equal(board.type('ping'), 'joining');
  t.equal(board.last.hex, peerJoinRequest(OTAA, 0));
});

t.test('a mistake is named, and changes nothing', async (t) => {
  const board = new Board({ fCnt: 100 });
  const mistakes = {
    'site 0': 'expected 1 to 4095',
    'site 4096': 'expected 1 to 4095',
    'site 4294967297': 'expected 1 to 4095',
    'site 3a': 'expected 1 to 4095',
    'site 1 2': 'one value only',
    frames: 'expected 1 to 255',
    'frames 1.5': 'expected 1 to 255',
    'sf 6-12': 'expected 7 to 12',
    'sf 10-8': 'expected 10 to 12',
    'power -3': 'expected 0 to 20',
    'subband 9': 'expected 0 to 8',
    'fcnt 99': 'expected 100 to 2000000000',
    'region EU': 'expected one of: EU868 US915 AU915 AS923-1 IN865',
    'pacing off': 'expected one of: offtime budget lab',
    'channels 867.1 868.65': 'expected up to 6 channels of the region, in MHz',
    'channels 867100000': 'expected up to 6 channels of the region, in MHz',
    [`channels ${'867.1 '.repeat(7)}`]: 'expected up to 6 channels of the region, in MHz',
    'devaddr 1234567': 'expected 8 hex digits',
    [`nwkskey ${ABP.nwkSKey}00`]: 'expected 32 hex digits',
    [`appskey ${ABP.appSKey.replace('e', 'g')}`]: 'expected 32 hex digits',
    'send hello': 'expected pairs of hex digits',
    [`site ${' '.repeat(200)}5`]: 'line over 111 characters',
  };
  const { writes } = board;
  for (const [line, message] of Object.entries(mistakes)) t.equal(board.type(line), `error: ${message}`);
  t.equal(board.type(ABP.nwkSKey), `error: expected one of: ${board.type('help')}`);
  t.equal(board.writes, writes);
  t.has(board.send(), { micValid: true, fCnt: 100, payload: 'c0ffee' });
  t.match(board.type('plan'), /^site 1: 50 frames at SF7 SF8 SF9 SF10 SF11 SF12,/);
});

t.test('during a survey the plan may be changed for the next one, the keys and region not', async (t) => {
  const board = new Board({ plan: { framesPerSf: 1 } }).beHeard();
  board.type('start');
  for (const line of ['start', 'join', 'send 01', 'region US915', `nwkskey ${ABP.appSKey}`])
    t.equal(board.type(line), 'error: busy; stop first');
  t.equal(board.type('frames 2'), 'ok');
  t.match(board.runToFrame(5).run(5000).type('status'), / fcnt 5 waiting, 2 min$/);
  t.equal(board.settle().lines.at(-1), 'done: run 1, probes 6');
  t.match(board.type('plan'), /^site 2: 2 frames/);
});
