import fc from 'fast-check';
import t from 'tap';
import { decodeSurveyFrame } from '../../agent/wasm/survey';
import { ModemRig } from '../support/modem/rig';
import { range } from '../support/network';

const PLAN = { plan: { framesPerSf: 2, spreadingFactors: [7, 9, 12] } };
const DIALECTS = ['wio-e5', 'rhf76-2.1', 'rhf76-2.0'];

/** Each probe must be on air exactly once and at its own SF, or the survey would count loss that is not the link's. */
function isWholeSurvey(t, rig, title) {
  const probes = rig
    .opened()
    .filter(({ micValid, lorawan }) => micValid && lorawan)
    .map(({ payload, sf }) => ({ ...decodeSurveyFrame(payload), sf }))
    .filter(({ kind }) => kind === 'probe');
  t.same(
    probes.map(({ index, sf }) => [index, sf]),
    range(0, 5).map((index) => [index, [7, 9, 12][index % 3]]),
    title,
  );
}

function everyNth(n, change) {
  let count = 0;
  return (line) => (++count % n === 0 ? change(line) : [line]);
}

function swapsLines(first) {
  let held = [];
  return (line) => {
    if (!first.test(line)) return [line, ...held.splice(0)];
    held = [line];
    return [];
  };
}

const ODDITIES = {
  'adds lines': () => (line) => ['+INFO: Input timeout', '', line, '\xff\x00 noise'],
  'adds a very long line': () => everyNth(9, (line) => [line, 'x'.repeat(600)]),
  'never says Done': () => (line) => (/done/i.test(line) ? [] : [line]),
  'says Done twice': () => (line) => (/done/i.test(line) ? [line, line] : [line]),
  'says Done before Start': () => swapsLines(/Start|TXLRPKT/),
  'writes in lower case': () => (line) => [line.toLowerCase()],
  'loses a reply now and then': () => everyNth(41, () => []),
};

for (const dialect of DIALECTS) {
  t.test(dialect, async (t) => {
    for (const [oddity, mangle] of Object.entries(ODDITIES)) {
      const rig = new ModemRig(dialect, PLAN);
      rig.modem.mangle = mangle();
      isWholeSurvey(t, rig.powerUp().run('start'), oddity);
    }

    for (const lost of [1, 3, 7, 12]) {
      const rig = new ModemRig(dialect, PLAN);
      rig.modem.asleepFor = lost;
      rig.gateway = () => rig.clock.after(5500, () => (rig.modem.asleepFor = lost));
      isWholeSurvey(t, rig.powerUp().run('start'), `wakes ${lost} characters into a command`);
    }

    const restarting = new ModemRig(dialect, PLAN);
    restarting.gateway = () => restarting.clock.after(5500, () => restarting.modem.restart());
    isWholeSurvey(t, restarting.powerUp().run('start'), 'restarts between frames');

    const late = new ModemRig(dialect, PLAN);
    late.modem.unplugged = true;
    late.powerUp().type('start').clock.runFor(60_000);
    t.same(
      late.lines.filter((line) => line.startsWith('error')),
      ['error: no good answer from the modem to AT'],
    );
    late.modem.unplugged = false;
    isWholeSurvey(t, late.run('status'), 'is plugged in late');

    const loose = new ModemRig(dialect, PLAN).powerUp().type('start');
    loose.until(() => loose.lines.at(-1).startsWith('probe 2/'));
    loose.modem.unplugged = true;
    loose.clock.runFor(600_000);
    loose.modem.unplugged = false;
    isWholeSurvey(t, loose.run('status'), 'is unplugged for ten minutes');
  });
}

t.test('a frame that the modem refuses is not counted as sent', async (t) => {
  for (const refusal of [
    'LoRaWAN modem is busy',
    'No free channel -70',
    'No band in 13469ms',
    'DR error',
    'Length error 0',
    'Please join network first',
  ]) {
    const rig = new ModemRig('rhf76-2.1', PLAN);
    const refusals = [undefined, refusal, undefined, refusal];
    rig.modem.stack.refusal = () => refusals.shift();
    isWholeSurvey(t, rig.powerUp().run('start'), refusal);
    t.equal(rig.lines.filter((line) => line === 'not sent').length, 2);
  }
});

t.test('a refused key is reported without the key', async (t) => {
  const rig = new ModemRig('rhf76-2.0');
  rig.modem.mangle = (line) => [line.startsWith('+KEY') ? `${line} ERROR(-1)` : line];
  t.same(
    rig
      .powerUp()
      .run('ping')
      .lines.filter((line) => /error|sent/.test(line)),
    ['error: no good answer from the modem to AT+KEY', 'not sent'],
  );
  t.same(rig.modem.frames, []);
});

t.test("the modem's EEPROM is given the keys once, not for every frame", async (t) => {
  const rig = new ModemRig('rhf76-2.1', PLAN).powerUp().run('start');
  t.equal(rig.modem.commands.filter((command) => command.startsWith('AT+KEY')).length, 2);
});

t.test('no bytes from the modem make the node trap, repeat a counter or break the duty cycle', async (t) => {
  const words = [
    'Done',
    'ERROR(-1)',
    '+AT: OK',
    'NET:ON',
    'RX "',
    'SNR:-',
    '9'.repeat(30),
    'AB'.repeat(300),
    '"',
    '\r\n',
    'busy',
    ': Start',
  ];
  const noise = fc.array(fc.oneof(fc.constantFrom(...words).map(Buffer.from), fc.uint8Array()), {
    maxLength: 6,
  });
  const bursts = fc.array(fc.tuple(fc.nat(30_000), noise), { minLength: 10, maxLength: 40 });
  let framesSeen = 0;
  const property = fc.property(fc.constantFrom('wio-e5', 'rhf76-2.1'), bursts, (dialect, script) => {
    const rig = new ModemRig(dialect, { plan: { framesPerSf: 20, spreadingFactors: [7, 8] } })
      .powerUp()
      .type('start');
    for (const [waitMs, parts] of script) {
      rig.clock.runFor(waitMs);
      rig.event('modem', Buffer.concat(parts));
    }
    const frames = rig.opened();
    framesSeen += frames.length;
    return frames.slice(1).every(({ fCnt, startMs }, index) => {
      const before = frames[index];
      return fCnt > before.fCnt && startMs - before.endMs >= 99 * (before.endMs - before.startMs);
    });
  });
  fc.assert(property, { seed: 4, numRuns: 40 });
  t.ok(framesSeen > 200, 'while the survey goes on');
});
