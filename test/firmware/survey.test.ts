import t from 'tap';
import { Buttons } from '../../agent/wasm/firmware';
import { endedRuns } from '../../agent/wasm/survey';
import { Board, MINUTE, OTAA, nmea } from '../support/firmware/board';

const short = (setup = {}) => new Board({ pacing: 'lab', plan: { framesPerSf: 2 }, ...setup });
const probesOf = (frames) => frames.filter(({ kind }) => kind === 'probe');
const gga = (fields, talker = 'GP') => nmea(`${talker}GGA,123519,${fields},M,46.9,M,,`);
const MUNICH = gga('4807.038,N,01131.000,E,1,08,0.9,545.4');

/** Presses a button, and returns the survey frames that follow. */
function after(board, button) {
  const from = board.frames.length;
  return board.press(button).settle().surveyFrames(from);
}

function runsAnnounced(frames) {
  const runs = frames
    .flatMap(endedRuns)
    .map(({ run, site, sent, outcome }) => `${run} ${site} ${sent} ${outcome}`);
  return [...new Set(runs)].sort((a, b) => parseInt(a) - parseInt(b));
}

t.test('button one sweeps the SFs, interleaved', async (t) => {
  const board = new Board().beHeard();
  const frames = after(board, Buttons.one);
  const plan = { spreadingFactors: [7, 8, 9, 10, 11, 12], framesPerSf: 50, order: 'interleaved' };
  const probe = { kind: 'probe', site: 1, run: 1, plan, micValid: true, adr: false, powerDbm: 14 };
  const expected = Array.from({ length: 300 }, (_, index) => ({
    ...probe,
    index,
    fCnt: index,
    sf: 7 + (index % 6),
  }));
  t.has(frames, [...expected, { kind: 'end', sent: 300, outcome: 'complete', sf: 12 }]);
  t.equal(frames.length, 301);
  t.ok(frames.every(({ payload }) => payload.length === 22));
  t.match(board.lines[1], /^site 1: 50 frames at SF7 SF8 SF9 SF10 SF11 SF12, 4 h \d+ min$/);
  t.match(board.lines[13], /^probe 12\/300 SF12, 4 h \d+ min left$/);
  t.equal(board.lines.at(-1), 'done: run 1, probes 300');
  t.same(board.notices.slice(-2), [
    ['surveyProgress', 300, 300],
    ['surveyDone', 1, 300],
  ]);
});

t.test("the thesis' order, a choice of SFs, and what a region allows", async (t) => {
  const sfs = (setup) => probesOf(after(short(setup), Buttons.one)).map(({ sf }) => sf);
  const plan = { framesPerSf: 2, spreadingFactors: [7, 9, 12], order: 'sequential' };
  t.same(sfs({ plan }), [7, 7, 9, 9, 12, 12]);
  for (const region of ['US915', 'AU915', 'AS923-1'])
    t.same(sfs({ region }), [7, 8, 9, 10, 7, 8, 9, 10], region);
  t.same(sfs({ region: 'AU915', dwellLimit: false, plan }), [7, 7, 9, 9, 12, 12]);
  const barred = short({ region: 'US915', plan: { spreadingFactors: [11, 12] } });
  t.equal(barred.type('start'), 'error: the region allows none of these SFs');
  t.same(barred.settle().frames, []);
});

t.test('the network cannot change the rate, power or repeats of a survey', async (t) => {
  const board = short({ transmissions: 3 });
  board.command('0355070003');
  board.answerOnce({ fOpts: '0327070005' });
  const probes = probesOf(after(board, Buttons.one));
  t.has(
    probes,
    Array.from({ length: 12 }, (_, index) => ({ index, sf: 7 + (index % 6), powerDbm: 14 })),
  );
});

t.test('an OTAA node joins by itself first', async (t) => {
  const board = short({ device: OTAA }).beHeard();
  t.equal(probesOf(after(board, Buttons.one)).filter(({ micValid }) => micValid).length, 12);
  t.ok(board.frames[0].isJoin);
});

t.test('without keys a button says so', async (t) => {
  const board = new Board(null).press(Buttons.one).run(MINUTE);
  t.same([board.lines.at(-1), board.frames], ['error: keys missing', []]);
  t.equal(board.ledChanges.filter(({ lit }) => lit).length, 8);
});

t.test('a run that is stopped says how many probes it sent', async (t) => {
  const board = short().beHeard().press(Buttons.one).runToFrame(5);
  t.has(after(board, Buttons.one), [{ kind: 'end', run: 1, sent: 5, outcome: 'stopped' }]);
  t.equal(probesOf(board.surveyFrames()).length, 5);
  t.has(after(board, Buttons.one)[0], { kind: 'probe', run: 2, site: 2, index: 0, streak: 0 });
});

t.test('a run cut by a power failure never claims a probe that it did not send', async (t) => {
  for (const sent of [1, 2, 7, 31, 33, 70]) {
    const board = new Board().beHeard();
    board.type('start');
    const [end] = board.runToFrame(sent).reboot().settle().surveyFrames(sent);
    t.has(end, { kind: 'end', run: 1, outcome: 'power-cut' });
    t.ok(end.sent <= sent && end.sent >= sent - 32, `${end.sent} of ${sent}`);
    t.has(after(board, Buttons.two), [{ kind: 'ping', site: 2 }]);
  }
});

t.test('probes that the radio could not send are not counted', async (t) => {
  const board = short().press(Buttons.one).runToFrame(3).run(4000);
  board.radioWorks = false;
  t.same(board.settle().notices.at(-1), ['surveyDone', 1, 3]);
  t.ok(board.lines.includes('not sent'));
});

t.test('any one later probe announces a row of dead sites', async (t) => {
  const board = short();
  for (let site = 1; site <= 3; site++) after(board.reboot(), Buttons.one);
  for (const probe of probesOf(after(board, Buttons.one)))
    t.same(runsAnnounced([probe]), ['1 1 12 complete', '2 2 12 complete', '3 3 12 complete']);
});

t.test('dead sites of any kind are announced until a network acknowledges them', async (t) => {
  const board = short();
  board.type('site 40');
  after(board, Buttons.one);
  board.type('site 7');
  board
    .press(Buttons.one)
    .runToFrame(board.frames.length + 4)
    .press(Buttons.one)
    .settle();
  const stoppedAt = probesOf(board.surveyFrames()).length - 12;
  board.reboot().type('frames 1');
  after(board, Buttons.one);
  const expected = ['1 40 12 complete', `2 7 ${stoppedAt} stopped`, '3 8 6 complete'];

  t.same(runsAnnounced(after(board, Buttons.two)), expected, 'by a ping');
  const heard = after(board.beHeard(), Buttons.one);
  t.same(
    runsAnnounced(heard.slice(0, heard.findIndex(({ kind }) => kind === 'probe') + 1)),
    expected,
    'by a run',
  );
  t.equal(after(board.reboot(), Buttons.one).length, 7, 'and then no more');
});

t.test('twenty dead sites in a row are all announced', async (t) => {
  const board = short({ plan: { framesPerSf: 1 } });
  for (let site = 1; site <= 20; site++) after(board, Buttons.one);
  t.equal(runsAnnounced(after(board.beHeard(), Buttons.one)).length, 21);
});

t.test('button two sends one SF7 frame', async (t) => {
  const board = short({ site: 9 });
  t.has(after(board, Buttons.two), [{ kind: 'ping', sf: 7, site: 9, lastRun: null }]);
  t.equal(board.frames.length, 1);
  board.press(Buttons.one).press(Buttons.two);
  t.equal(board.lines.at(-1), 'error: busy; stop first');
});

t.test('both buttons cycle the mode, however they bounce', async (t) => {
  const board = short().beHeard();
  const seen = [1, 2, 3, 4].map(() => {
    for (const down of [1, 0, 1, 3, 1, 3, 2, 0, 2, 0]) board.run(5).firmware.buttons(0, board.nowMs, down);
    board.ledChanges = [];
    const said = board.run(5000).lines.at(-1);
    const flashes = board.ledChanges.filter(({ lit }) => lit).length;
    const probes = probesOf(after(board.reboot(), Buttons.one));
    return [said, flashes, new Set(probes.map(({ frequencyHz }) => frequencyHz)).size > 1, probes[0].type];
  });
  t.same(seen, [
    ['single unconfirmed', 2, false, 'Unconfirmed Data Up'],
    ['multi confirmed', 3, true, 'Confirmed Data Up'],
    ['single confirmed', 4, false, 'Confirmed Data Up'],
    ['multi unconfirmed', 1, true, 'Unconfirmed Data Up'],
  ]);
  t.ok(board.lines.includes('probe 12/12 SF12 ack, 0 min left'));
});

t.test('the LED is lit through a survey, and winks at each frame', async (t) => {
  const board = short().beHeard();
  after(board, Buttons.one);
  const winks = board.ledChanges.filter(({ lit }) => !lit).map(({ atMs }) => atMs);
  t.same(
    winks,
    board.frames.slice(1).map(({ startMs }) => startMs),
  );
  t.equal(board.ledChanges.at(-1).lit, false);
});

function positionAfter(text, waitMs = 0) {
  const board = short().beHeard();
  board.firmware.gps(0, 0, text);
  return after(board.run(waitMs), Buttons.one).find(({ kind }) => kind === 'position')?.position ?? null;
}

t.test('a GPS gives the position', async (t) => {
  t.same(positionAfter(MUNICH), { latitude: 48.1173, longitude: 11.51667, altitudeM: 545 });
  t.same(positionAfter(gga('3351.4070123,S,07038.9999,W,2,12,0.6,-12.6', 'GN')), {
    latitude: -33.85678,
    longitude: -70.65,
    altitudeM: -13,
  });
  t.same(positionAfter(gga('9000,N,18000,E,1,04,9,')), { latitude: 90, longitude: 180, altitudeM: null });
  const other = nmea('GPRMC,123519,A,1111.000,N,01111.000,E,022.4,084.4,230394,003.1,W');
  t.has(positionAfter(`\xff$GPGGA,12${MUNICH.toLowerCase()}${MUNICH}${other}`), { latitude: 48.1173 });
});

t.test('a fix that is bad or old is not used', async (t) => {
  const useless = {
    'no fix': gga(',,,,0,00,99.9,'),
    estimated: gga('4807.038,N,01131.000,E,6,00,0.9,545.4'),
    'a wrong checksum': MUNICH.replace('4807', '4806'),
    'cut short': MUNICH.slice(0, -3),
    '61 minutes': gga('4861.000,N,01131.000,E,1,08,0.9,545.4'),
    '91 degrees': gga('9100.000,N,01131.000,E,1,08,0.9,545.4'),
  };
  for (const [name, text] of Object.entries(useless)) t.equal(positionAfter(text), null, name);
  t.equal(positionAfter(MUNICH, MINUTE), null, 'a minute old');
});

t.test("a dead site's position, found during its run, arrives from the next site", async (t) => {
  const board = short().press(Buttons.one).runToFrame(3);
  board.firmware.gps(0, board.nowMs, MUNICH);
  const frames = after(board.settle().reboot().beHeard(), Buttons.one);
  t.has(frames[0], { kind: 'position', runLowByte: 1, position: { latitude: 48.1173 } });
});
