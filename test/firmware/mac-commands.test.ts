// The bytes are those of LoRaWAN 1.0.4, chapter 5.
import t from 'tap';
import { Board, frequencyHex } from '../support/firmware/board';

const lab = (setup = {}) => new Board({ pacing: 'lab', ...setup });

function channelsUsed(board, request = {}) {
  const used = Array.from({ length: 100 }, () => board.send(request).frequencyHz / 1e6);
  return [...new Set(used)].sort((a, b) => a - b);
}

t.test('LinkCheck and DeviceTime are asked from the console', async (t) => {
  const board = lab().answerOnce({ fOpts: '021403' });
  board.type('linkcheck');
  t.equal(board.open(board.settle().last).fOpts, '02');
  board.answerOnce({ fOpts: '0d00ca9a3b80' }).type('time');
  t.equal(board.open(board.settle().last).fOpts, '0d');
  t.same(board.notices, [
    ['linkCheck', 20, 3],
    ['deviceTime', 1_000_000_000.5],
  ]);
  t.ok(board.lines.includes('margin dB 20, gateways 3'));
});

t.test('LinkADRReq sets rate, power, channels and repeats', async (t) => {
  const board = lab();
  t.has(board.send(), { sf: 12, powerDbm: 14, adr: true });
  t.has(board.command('0343050002'), { fOpts: '0307', sf: 8, powerDbm: 8 });
  t.equal(board.frames.at(-2).hex, board.last.hex, 'twice');
  t.same(channelsUsed(board, { sf: 8 }), [868.1, 868.5]);
  t.has(board.command('03ff000060'), { fOpts: '0307', sf: 8, powerDbm: 8 }, '15 keeps a value');
  t.not(board.frames.at(-2).hex, board.last.hex, 'NbTrans 0 means 1');
  t.same(channelsUsed(board, { sf: 8 }), [868.1, 868.3, 868.5], 'control 6 turns all on');
  t.has(board.reboot().send(), { sf: 8, powerDbm: 8 });
});

t.test('a LinkADRReq with one bad part changes nothing', async (t) => {
  const refusals = {
    'power index 8': ['0358010001', '0303'],
    'DR7, which is FSK': ['0371010001', '0305'],
    'DR6, for which there is no channel': ['0361010001', '0305'],
    'an empty slot': ['0351090001', '0306'],
    'a control that EU868 lacks': ['0351010011', '0306'],
    'no channel': ['0351000001', '0304'],
  };
  for (const [name, [request, fOpts]] of Object.entries(refusals)) {
    const board = lab();
    t.has(board.command(request), { fOpts, sf: 12, powerDbm: 14 }, name);
    t.equal(channelsUsed(board).length, 3);
  }
});

t.test('without ADR a LinkADRReq gives only the channels', async (t) => {
  const board = lab();
  t.has(board.command('0353020003', { sf: 9 }), { fOpts: '0307', frequencyHz: 868.3e6, adr: false });
  t.equal(board.frames.length, 2);
  t.has(board.send(), { sf: 12, powerDbm: 14 });
});

t.test('LinkADRReq blocks in a fixed plan', async (t) => {
  const board = lab({ region: 'US915' });
  t.has(board.command('0300000070' + '0330030011'), { fOpts: '03070307', sf: 7 });
  t.same(channelsUsed(board), [905.5, 905.7]);
  t.has(board.command('0340800051'), { fOpts: '0307', sf: 8, bandwidthHz: 500e3, frequencyHz: 914.2e6 });
  t.same(channelsUsed(board, { sf: 7 }), [913.5, 913.7, 913.9, 914.1, 914.3, 914.5, 914.7, 914.9]);
  t.has(board.command('0340010041'), { fOpts: '0307', frequencyHz: 903e6 }, 'control 4');
  t.equal(board.command('0330ffff01' + '0330000071').fOpts, '03040304', 'one status for all');
  t.equal(board.command('0330000061').fOpts, '0307');
  t.ok(channelsUsed(board).length > 40, 'control 6');
});

t.test('DutyCycleReq spaces all frames, whatever their band', async (t) => {
  const board = lab({ region: 'US915' });
  const first = board.command('040a');
  t.equal(first.fOpts, '04');
  const second = board.send();
  const periods = (second.startMs - first.startMs) / (first.endMs - first.startMs);
  t.ok(periods >= 1024 && periods < 1025);
  t.ok(board.reboot().send().startMs - second.startMs >= 1024 * (second.endMs - second.startMs));
});

t.test('RXParamSetupReq and RXTimingSetupReq move the windows', async (t) => {
  const board = lab();
  const uplink = board.command(`0523${frequencyHex(869.1)}0803`, { sf: 7 });
  t.equal(uplink.fOpts, '050708');
  t.has(uplink.windows, [
    { delayMs: 3000, sf: 9 },
    { delayMs: 4000, sf: 9, frequencyHz: 869.1e6 },
  ]);
  t.equal(board.send().fOpts, '050708', 'the answers stick');
  t.equal(board.reboot().send().fOpts, '050708', 'through a power cut');
  t.equal(board.command('0800').windows[0].delayMs, 1000, '0 means 1');
  board.answerOnce({}).send();
  t.equal(board.send().fOpts, '', 'until a downlink');

  const good = frequencyHex(869.1);
  for (const [request, fOpts] of [
    [`0563${good}`, '0503'],
    [`052f${good}`, '0505'],
    [`0523${frequencyHex(915)}`, '0506'],
  ]) {
    const refused = lab().command(request, { sf: 7 });
    t.has(refused, { fOpts, windows: [{ sf: 7 }, { sf: 12, frequencyHz: 869.525e6 }] });
  }
});

t.test('DevStatusAns has the battery and the margin', async (t) => {
  for (const [snrDb, margin] of Object.entries({ 7: '07', '-20': '2c', 40: '1f', '-40': '20' })) {
    const board = Object.assign(lab(), { downlinkSnrDb: Number(snrDb) });
    t.equal(board.command('06').fOpts, `06c8${margin}`);
    t.equal(board.send().fOpts, '', 'once');
  }
});

t.test('NewChannelReq and DlChannelReq', async (t) => {
  const board = lab();
  const [allowed, gap] = [frequencyHex(867.1), frequencyHex(868.65)];
  t.equal(board.command(`0703${allowed}53`).fOpts, '0703');
  t.same(channelsUsed(board, { sf: 7 }), [867.1, 868.1, 868.3, 868.5]);
  t.same(channelsUsed(board, { sf: 12 }), [868.1, 868.3, 868.5], 'only within its rates');
  const refused = `0704${gap}50 0704${allowed}35 0701${allowed}50 0710${allowed}50`;
  t.equal(board.command(refused.replaceAll(' ', '')).fOpts, '0702070107000700');
  t.equal(board.command('070300000000').fOpts, '0703');
  t.same(channelsUsed(board, { sf: 7 }), [868.1, 868.3, 868.5]);

  const single = lab({ singleChannel: true });
  const uplink = single.command(`0a00${allowed}0a05${allowed}0a00${gap}`);
  t.has(uplink, { fOpts: '0a030a010a02', frequencyHz: 868.1e6, windows: [{ frequencyHz: 867.1e6 }] });
});

t.test('a node whose only channel is removed goes on sending', async (t) => {
  const board = lab();
  t.has(board.command(`0703${frequencyHex(867.1)}66` + '0360080001'), { bandwidthHz: 250e3 });
  t.has(board.command('070300000000'), { fOpts: '0703', bandwidthHz: 125e3, micValid: true });
});

t.test('TXParamSetupReq sets dwell and power', async (t) => {
  const board = lab({ region: 'AS923-1' });
  t.equal(board.request({ sf: 12 }), 'bad-sf');
  t.has(board.command('0921'), { fOpts: '09', powerDbm: 8 });
  t.has(board.send({ sf: 12 }), { windows: [{ sf: 10 }] }, 'RX1 keeps the downlink dwell');
  board.command('0915');
  t.equal(board.request({ sf: 11 }), 'bad-sf');
});

t.test('commands that a region lacks get no answer', async (t) => {
  t.equal(lab().command('090006').fOpts, '06c807');
  const frequency = frequencyHex(903.9);
  t.equal(lab({ region: 'US915' }).command(`0703${frequency}300a03${frequency}06`).fOpts, '06c807');
});

t.test('reading stops at a command that is unknown or cut short', async (t) => {
  t.equal(lab().command('06800606').fOpts, '06c807');
  t.has(lab().command('06035107'), { fOpts: '06c807', sf: 12 });
});

t.test('answers that find no room follow on port 0', async (t) => {
  const board = lab();
  const uplink = board.command('06'.repeat(6));
  t.has(uplink, { fOpts: '', payload: 'c0ffee' });
  t.has(board.open(board.last), { fPort: 0, payload: '06c807'.repeat(6), micValid: true });

  const full = { payload: '00'.repeat(11) };
  const tight = lab({ region: 'US915' }).answerOnce({ fOpts: '0802' });
  tight.send(full);
  tight.answerOnce({}).request(full);
  tight.run(60_000, () => tight.notices.length === 2);
  t.has(tight.open(tight.last), { fPort: 0, payload: '08' }, 'even if a downlink came between');
  t.equal(tight.request(full), 'accepted', 'and the host may send as soon as it is told');
});

t.test('ADR backs off when the network falls silent', async (t) => {
  const board = lab();
  board.answerOnce({ fOpts: '0323010002' }).send();
  const uplinks = Array.from({ length: 260 }, () => {
    const before = board.frames.length;
    return { ...board.send(), transmissions: board.frames.length - before };
  });
  const after = (matches) => uplinks.findIndex(matches);
  t.same(
    [
      after(({ adrAckReq }) => adrAckReq),
      after(({ powerDbm }) => powerDbm === 14),
      after(({ sf }) => sf === 11),
      after(({ sf }) => sf === 12),
      after(({ transmissions }) => transmissions === 1),
    ],
    [64, 96, 128, 160, 192],
  );
  t.ok(after(({ frequencyHz }) => frequencyHz !== 868.1e6) >= 192);
  board.answerOnce({}).send();
  t.notOk(board.send().adrAckReq);
});
