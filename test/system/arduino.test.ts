import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { decodeSurveyFrame } from '../../agent/wasm/survey';
import { ArduinoBoard, compileSketch } from '../support/arduino/board';
import { Board } from '../support/firmware/board';
import { peerJoinAccept, peerOpen, peerOpenAccept } from '../support/lora-packet';
import { BAND_PLANS } from '../support/modem/air';
import { ModemRig, acknowledgement } from '../support/modem/rig';
import { ROOF, WALKER } from '../support/network';
import { chirpmeterJson, scratchFolder } from '../support/project';

const cwd = scratchFolder(t);
writeFileSync(join(cwd, 'devices.json'), JSON.stringify([WALKER, ROOF]));

let sketches = 0;
function build(board, ...flags) {
  const { sketch } = chirpmeterJson(['firmware', '--board', board, '--out', `s${sketches++}`, ...flags], {
    cwd,
  });
  return compileSketch(join(cwd, sketch), cwd);
}

const SHORT = ['--device', 'walker', '--frames', '1', '--pacing', 'lab'];
const NMEA = '$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n';
const opened = ({ data }) => peerOpen(WALKER, data.toString('hex'));

/** From the makers' pin tables. A chip's line has NSS, IRQ, reset and GPIO, then SCK, MISO and MOSI. */
const BOARDS = {
  'seeeduino-lorawan': { fitted: 'rhf76-2.1', button: 5, gpsPort: 2, events: ['pin 13 1'] },
  'feather-m0-lora': {
    fitted: 'SX1276',
    button: 11,
    gpsPort: 1,
    events: ['chip SX1276 8 3 4 -1 default', 'pin 13 1'],
  },
  'ttgo-lora32-v21': { fitted: 'SX1276', button: 4, events: ['chip SX1276 18 26 23 33 5,19,27', 'pin 25 1'] },
  't-beam': {
    fitted: 'SX1276 AXP192',
    button: 38,
    gpsPort: 1,
    events: ['i2c 28ff', 'i2c 120e', 'chip SX1276 18 26 23 33 5,19,27'],
  },
  'heltec-v3': { fitted: 'SX1262', button: 0, events: ['chip SX1262 8 14 12 13 9,11,10', 'pin 35 1'] },
  rak4631: {
    fitted: 'SX1262',
    button: 31,
    gpsPort: 1,
    events: ['pin 37 1', 'pin 34 1', 'chip SX1262 42 47 38 46 43,45,44'],
  },
};

// The references differ because a probe tells the time left, and a modem listens for longer than a radio.
const setup = { device: WALKER, plan: { framesPerSf: 1 }, pacing: 'lab' };
const withModem = new ModemRig('rhf76-2.1', setup).powerUp().run('start').modem.frames;
const direct = new Board(setup);
direct.type('start');
const withRadio = direct.settle().frames.map(({ hex, sf, bandwidthHz, powerDbm }) => ({
  data: Buffer.from(hex, 'hex'),
  sf,
  bandwidthKhz: bandwidthHz / 1000,
  powerDbm,
  lorawan: true,
}));
const programs = {};

for (const [name, { fitted, button, gpsPort, events }] of Object.entries(BOARDS)) {
  t.test(name, async (t) => {
    programs[name] = build(name, ...SHORT);
    const board = new ArduinoBoard(t, programs[name], fitted);
    await board.reset();
    await board.press(button);
    t.equal(await board.untilSaid(/^done/), 'done: run 1, probes 6');
    t.same(board.events.slice(0, events.length), events, 'wiring');
    const onAir = ({ data, sf, bandwidthKhz, powerDbm, lorawan }) => ({
      data,
      sf,
      bandwidthKhz,
      powerDbm,
      lorawan,
    });
    t.same(
      board.frames.map(onAir),
      (board.modem ? withModem : withRadio).map(onAir),
      'the frames of the same module in Node.js',
    );
    const isChannel = ({ frequencyHz }) =>
      BAND_PLANS.EU868.channels.some((hz) => Math.abs(hz - frequencyHz) < 100);
    t.ok(board.frames.every(isChannel));

    board.send(0, 'site 40\n');
    await board.untilSaid(/^ok/);
    await board.reset();
    const before = board.frames.splice(0).map(opened).at(-1);
    if (gpsPort) board.send(gpsPort, NMEA);
    await board.press(button);
    await board.untilSaid(/^done/);
    const after = board.frames.map(opened);
    const told = (kind) =>
      after.map(({ payload }) => decodeSurveyFrame(payload)).find((frame) => frame.kind === kind);
    t.equal(after[0].fCnt, before.fCnt + 1, 'the counter outlasts a reset');
    t.match(told('probe'), { run: 2, site: 40 }, 'and so do the run and the site');
    t.equal(told('position')?.position.latitude.toFixed(3), gpsPort && '48.117');
  });
}

for (const [name, fitted] of [
  ['feather-m0-lora', 'SX1276'],
  ['t-beam', 'SX1262 AXP2101'],
]) {
  t.test(`receive windows of an ${fitted}`, async (t) => {
    const board = new ArduinoBoard(t, programs[name], fitted);
    await board.reset();
    board.send(0, 'mode confirmed\n');
    const answered = (command, delayMs, channel) => {
      board.gateway = (frame) =>
        board.answer(frame.endMs + delayMs, channel ?? frame, acknowledgement(WALKER, frame));
      board.send(0, `${command}\n`);
      return board.untilSaid(/^sent/);
    };
    for (const command of ['ping', 'send 01']) {
      for (const errorMs of [-10, 0, 10])
        t.equal(await answered(command, 1000 + errorMs), 'sent ack', `RX1, ${errorMs} ms`);
      t.equal(await answered(command, 2000, BAND_PLANS.EU868.rx2), 'sent ack', 'RX2');
      t.equal(await answered(command, 1500), 'sent no ack', 'between the windows');
    }
    t.same(new Set(board.frames.map(({ sf }) => sf)), new Set([7, 12]));
  });
}

t.test("a T-Beam 1.2 switches on its radio's and its GPS's rails", async (t) => {
  const board = new ArduinoBoard(t, programs['t-beam'], 'SX1262 AXP2101');
  await board.reset();
  t.same(board.events.slice(0, 4), ['i2c 931c', 'i2c 941c', 'i2c 9006', 'chip SX1262 18 33 23 32 5,19,27']);
});

t.test('the length of a press on a lone button says what it means', async (t) => {
  const board = new ArduinoBoard(t, programs['heltec-v3'], 'SX1262');
  await board.reset();
  await board.press(0, 1500);
  await board.untilSaid(/^sent/);
  t.same(
    board.frames.map((frame) => decodeSurveyFrame(opened(frame).payload).kind),
    ['ping'],
  );
  await board.press(0, 4500);
  t.match(await board.untilSaid(/confirmed/), 'single unconfirmed');
});

t.test('a radio that is missing or never finishes is reported', async (t) => {
  const missing = new ArduinoBoard(t, programs['heltec-v3'], 'SX1276');
  await missing.reset();
  t.match(missing.console, /the radio did not start.*-2\r\n/);
  const silent = new ArduinoBoard(t, programs['heltec-v3'], 'SX1262 silent');
  await silent.reset();
  silent.send(0, 'ping\n');
  t.equal(await silent.untilSaid(/sent/), 'not sent');
});

t.test('a one-region US915 sketch joins at power-up, at a power that its chip can give', async (t) => {
  const flags = '--device roof --region US915 --one-region --start-at-power-up --power 19'.split(' ');
  const board = new ArduinoBoard(t, build('ttgo-lora32-v21', ...flags), 'SX1276');
  const accept = peerJoinAccept(ROOF, { joinNonce: 1, netId: '000013', devAddr: '26000001', dlSettings: 8 });
  board.gateway = ({ endMs }) => board.answer(endMs + 6000, BAND_PLANS.US915.rx2, Buffer.from(accept, 'hex'));
  await board.reset();
  await board.untilSaid(/^probe 1\/200/);
  const [request, probe] = board.frames;
  t.ok(
    peerOpen(peerOpenAccept(ROOF, accept, request.data.readUInt16LE(17)), probe.data.toString('hex'))
      .micValid,
  );
  t.equal(probe.powerDbm, 17);
  t.ok(probe.frequencyHz > 903.8e6 && probe.frequencyHz < 905.4e6);
  board.send(0, 'stop\n');
  await board.untilSaid(/^done/);
  board.send(0, 'region EU868\n');
  t.equal(await board.untilSaid(/^(ok|error)/), 'error: not in this build');
});
