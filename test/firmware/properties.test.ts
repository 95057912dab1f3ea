// Whatever happens to a node, judged only by what it puts on air and on its console.
// CHIRPMETER_RUNS=5000 searches for longer, and CHIRPMETER_SEED elsewhere.
import fc from 'fast-check';
import t from 'tap';
import { REGIONS } from '../../agent/domain/region';
import { Firmware, setupText } from '../../agent/wasm/firmware';
import {
  ABP,
  Board,
  DAY,
  HOUR,
  OTAA,
  PowerCut,
  devNonceOf,
  frequencyHex,
  nmea,
} from '../support/firmware/board';
import { dutyViolations, offTimeViolations } from '../support/firmware/rules';
import { peerOpen } from '../support/lora-packet';

const options = {
  seed: Number(process.env.CHIRPMETER_SEED ?? 1),
  numRuns: Number(process.env.CHIRPMETER_RUNS ?? 120),
};

const hexOf = (bytes) => Buffer.from(bytes).toString('hex');
const bytes = (minLength, maxLength = minLength) =>
  fc.uint8Array({ minLength, maxLength, size: 'max' }).map(hexOf);
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(''));
const oneOf = (...values) => fc.constantFrom(...values);
const between = (min, max) => fc.integer({ min, max });

const frequency = oneOf(0, 863.5, 865.5, 867.1, 868.65, 868.9, 869.525, 869.9, 922.2, 923.3, 1000).map(
  frequencyHex,
);
const slot = between(0, 17).map((index) => hexOf([index]));
const macCommand = fc.oneof(
  joined(
    '03',
    oneOf('00', '21', '40', '50', '60', 'ff'),
    oneOf('0100', '0700', '0800', '0f00', '00ff'),
    bytes(1),
  ),
  joined('03', oneOf('00', '30', '50'), oneOf('0100', '0800', '0f00'), oneOf('01', '0f', '63')),
  joined('04', oneOf('00', '07', '0a', '0f')),
  joined('05', bytes(1), frequency),
  joined('07', slot, frequency, oneOf('50', '66', '00', '55')),
  joined(oneOf('08', '09'), bytes(1)),
  joined('0a', slot, frequency),
  oneOf('06', '020a01'),
  bytes(1, 6),
);
const macCommands = fc.array(macCommand, { minLength: 1, maxLength: 12 }).map((all) => all.join(''));

const consoleLine = fc.oneof(
  oneOf('start', 'start', 'stop', 'ping', 'join', 'linkcheck', 'plan', 'status', 'send 0102', 'gap 0'),
  oneOf('sf 12', 'sf 7-12', 'frames 1', 'frames 20', 'mode single', 'mode multi confirmed', 'repeats 15'),
  oneOf('channels 863.5 867.1 869.525', 'channels', 'subband 0', 'subband 8', 'window 2', 'site 4095'),
);

/** Each is a name and a value for ACTIONS. */
const step = fc.oneof(
  ...Object.entries({
    wait: [6, fc.oneof(between(0, 8000), between(0, 20 * 60_000), between(0, 2 * HOUR))],
    send: [5, fc.record({ sf: oneOf(null, 7, 10, 12, 12), payload: bytes(0, 60), confirmed: fc.boolean() })],
    flood: [2, fc.record({ sf: oneOf(null, 10, 12), count: between(1, 40) })],
    type: [5, consoleLine],
    press: [2, between(1, 3)],
    reboot: [3, oneOf(0, 1000, HOUR)],
    tearNextWrite: [2, between(0, 820)],
    answer: [4, fc.record({ commands: macCommands, ack: fc.boolean(), confirmed: fc.boolean() })],
    hearNoise: [1, bytes(0, 255)],
    beHeard: [2, fc.option(joined(frequency, frequency, bytes(9), oneOf('00', '01')), { nil: '' })],
    setStorage: [1, oneOf(true, true, false)],
    setRadio: [1, oneOf(true, true, false)],
  }).map(([name, [weight, value]]) => ({ weight, arbitrary: fc.tuple(fc.constant(name), value) })),
);

const ACTIONS = {
  wait: (board, ms) => board.run(ms),
  send: (board, request) => board.request(request),
  flood(board, { sf, count }) {
    for (let sent = 0; sent < count && board.request({ sf, payload: '55'.repeat(11) }) === 'accepted'; sent++)
      board.run(2 * HOUR, () => !board.firmware.isBusy(0));
  },
  type: (board, line) => board.type(line),
  press: (board, buttons) => board.press(buttons),
  reboot: (board, offMs) => board.reboot(offMs),
  tearNextWrite: (board, at) => (board.tear = (record) => record.fill(0xff, Math.min(at, record.length))),
  answer(board, { commands, ...flags }) {
    const fields = commands.length <= 30 ? { fOpts: commands } : { fPort: 0, payload: commands };
    if (board.session.nwkSKey) board.answerOnce({ ...fields, ...flags });
  },
  hearNoise: (board, hex) => (board.network = () => hex),
  beHeard: (board, cfList) => board.beHeard({ cfList, dlSettings: /US915|AU915/.test(board.setup) ? 8 : 0 }),
  setStorage: (board, works) => (board.storageWorks = works),
  setRadio: (board, works) => (board.radioWorks = works),
};

function play(board, steps) {
  const sessions = new Set([board.session]);
  const accept = board.accept.bind(board);
  board.accept = (...request) => [accept(...request), sessions.add(board.session)][0];
  for (const [name, value] of steps) {
    try {
      ACTIONS[name](board, value);
    } catch (error) {
      if (!(error instanceof PowerCut)) throw error;
      board.reboot();
    }
  }
  return [...sessions].filter(({ nwkSKey }) => nwkSKey).reverse();
}

/** A counter may come again only straight away, in a repeat of the same bytes. */
function counterViolations(frames, sessions) {
  const highest = new Map();
  return frames.flatMap(({ hex, isJoin, boot }, at) => {
    if (!isJoin && hex === frames[at - 1]?.hex && boot === frames[at - 1].boot) return [];
    const owner = isJoin ? 'join' : sessions.find((session) => peerOpen(session, hex).micValid);
    if (owner === undefined) return [`frame ${at} has a wrong MIC`];
    const counter = isJoin ? devNonceOf({ hex }) : Buffer.from(hex, 'hex').readUInt16LE(6);
    const isNew = counter > (highest.get(owner) ?? -1);
    highest.set(owner, counter);
    return isNew ? [] : [`frame ${at} has counter ${counter} again`];
  });
}

function keysPrinted(lines, holders) {
  const text = lines.join('').toLowerCase();
  const keys = holders.flatMap(({ nwkSKey, appSKey, appKey }) => [nwkSKey, appSKey, appKey]).filter(Boolean);
  return keys.filter((key) => key.match(/.{8}/g).some((part) => text.includes(part)));
}

/** A node that nothing is wrong with any more must be able to make a survey. */
function canStillSurvey(board) {
  Object.assign(board, { tear: null, storageWorks: true, radioWorks: true });
  ACTIONS.beHeard(board.run(HOUR), '');
  board.type('stop');
  board.run(HOUR).type('stop');
  board.run(HOUR).type('join');
  board.settle().type('frames 1\nsf 7-8\nstart');
  return (
    board
      .run(DAY)
      .notices.at(-1)
      .join()
      .match(/^surveyDone,\d+,2$/) !== null
  );
}

t.test('no sequence of events breaks the duty cycle, repeats a counter, traps or hangs', async (t) => {
  const setup = fc.record({
    region: oneOf('EU868', 'EU868', 'EU868', ...REGIONS),
    device: oneOf(ABP, OTAA),
    pacing: oneOf('offtime', 'budget'),
    plan: fc.constant({ framesPerSf: 6 }),
  });
  const steps = fc.array(step, { maxLength: 80, size: 'max' });
  let frameCount = 0;
  const holds = (setup, nowMs, steps) => {
    const board = new Board(setup, { nowMs });
    const sessions = play(board, [['beHeard', ''], ['type', 'ping'], ...steps]);
    const { frames } = board;
    frameCount += frames.length;
    const violations = [
      ...dutyViolations(setup.region, frames),
      ...(setup.pacing === 'offtime' ? offTimeViolations(setup.region, frames) : []),
      ...(setup.region === 'US915' && frames.some(({ startMs, endMs }) => endMs - startMs > 400)
        ? ['dwell']
        : []),
      ...counterViolations(frames, sessions),
      ...keysPrinted(board.lines, [setup.device, ...sessions]),
      ...(canStillSurvey(board) ? [] : ['no survey afterwards']),
    ];
    if (violations.length > 0) throw new Error(violations.join('; '));
  };
  fc.assert(fc.property(setup, oneOf(0, 2 ** 32 - HOUR), steps, holds), options);
  t.ok(frameCount > 20 * options.numRuns, `${frameCount} frames judged`);
});

t.test('no bytes from the console, GPS or radio do so either', async (t) => {
  const words = new Board().type('help').split(' ');
  const text = fc.string({
    unit: oneOf(...'0123456789abcdefx.,-: NSEW*$\b\0\xff'),
    maxLength: 130,
    size: 'max',
  });
  const input = fc.oneof(
    fc.tuple(oneOf('console', 'gps'), fc.uint8Array({ maxLength: 300, size: 'max' })),
    fc.tuple(
      fc.constant('console'),
      joined(oneOf(...words), ' ', fc.oneof(text, fc.nat(20), bytes(4, 16)), '\n'),
    ),
    fc.tuple(fc.constant('console'), joined(oneOf(...words), oneOf('\n', ` ${ABP.nwkSKey}0\n`))),
    fc.tuple(fc.constant('gps'), joined('GPGGA,', text, ',N,', text, ',E,1,8,1,', text, ',M').map(nmea)),
    fc.tuple(
      fc.constant('received'),
      joined(oneOf('', '20', '60f17dbe49'), bytes(0, 260)).map((hex) => Buffer.from(hex, 'hex')),
    ),
  );
  const holds = (inputs) => {
    const board = new Board({ pacing: 'budget' });
    board.type('start');
    for (const [[port, value], waitMs] of inputs) {
      board.network = () => port === 'received' && hexOf(value);
      board.run(waitMs).firmware[port](0, board.nowMs, value, 0);
    }
    const unreadable = board.surveyFrames().filter(({ micValid, kind }) => !micValid || kind === undefined);
    const violations = [
      ...dutyViolations('EU868', board.frames),
      ...keysPrinted(board.lines, [ABP]),
      ...unreadable,
    ];
    if (violations.length > 0) throw new Error(JSON.stringify(violations));
  };
  const inputs = fc.array(fc.tuple(input, between(0, 9000)), { maxLength: 60, size: 'max' });
  t.doesNotThrow(() => fc.assert(fc.property(inputs, holds), options));
});

t.test('nor do bytes from a modem, or events out of turn', async (t) => {
  const reply = fc.oneof(
    oneOf('+AT: OK', '+MODE: TEST', '+MODE: LWABP', '+LW: LDRO', '+TEST: RFCFG NET:ON', '+TEST: TX DONE'),
    oneOf('+TEST: TXLRPKT', '+TEST: RXLRPKT', '+MSGHEX: Done', 'ERROR(-1)', `+KEY: NWKSKEY ${ABP.nwkSKey}`),
    joined('+TEST: LEN:9, RSSI:-1, SNR:', fc.integer(), '\r\n+TEST: RX "', bytes(0, 300), oneOf('"', '')),
    fc.string({ unit: 'binary-ascii', maxLength: 600 }),
  );
  const event = fc.oneof(
    { weight: 12, arbitrary: reply.map((line) => ['modem', `${line}\r\n`]) },
    {
      weight: 1,
      arbitrary: oneOf(['timer'], ['transmitted'], ['silence'], ['join'], ['press', 1], ['press', 2]),
    },
  );
  const holds = (device, events) => {
    const lines = [];
    const firmware = new Firmware({ print: (_, line) => lines.push(line) });
    let nowMs = 0;
    firmware.start(0, nowMs, {
      setup: `${setupText({ device, region: 'EU868', pacing: 'lab' })}start`,
      modem: true,
    });
    firmware.modem(0, nowMs, '+AT: OK\r\n+MODE: TEST\r\n+LW: LDRO\r\n+TEST: RFCFG NET:ON\r\n');
    for (const [[method, value], waitMs] of events) firmware[method](0, (nowMs += waitMs), value);
    return keysPrinted(lines, [device]).length === 0 && firmware.wakeAtMs(0) > nowMs;
  };
  const events = fc.array(fc.tuple(event, oneOf(0, 0, 0, 20, 300, 3000)), { maxLength: 300, size: 'max' });
  t.doesNotThrow(() => fc.assert(fc.property(oneOf(ABP, OTAA), events, holds), options));
});
