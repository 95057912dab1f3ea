import t from 'tap';
import { decodeSurveyFrame } from '../../agent/wasm/survey';
import { peerDataFrame, peerJoinAccept, peerOpenAccept } from '../support/lora-packet';
import { BAND_PLANS } from '../support/modem/air';
import { DIALECTS } from '../support/modem/emulator';
import { ModemRig, acknowledgement } from '../support/modem/rig';
import { ROOF, WALKER, range } from '../support/network';

const { rx2: EU868_RX2 } = BAND_PLANS.EU868;
const downlink = (fields) => Buffer.from(peerDataFrame(WALKER, { down: true, fCnt: 1, ...fields }), 'hex');
const probesOf = (rig) => rig.opened().filter(({ payload }) => decodeSurveyFrame(payload)?.kind === 'probe');

for (const dialect of Object.keys(DIALECTS)) {
  t.test(`a survey on ${dialect}`, async (t) => {
    const rig = new ModemRig(dialect, { plan: { framesPerSf: 2 }, powerDbm: 11 }).powerUp().run('start');
    const frames = rig.opened();
    t.ok(rig.lines.includes(dialect === 'wio-e5' ? 'modem: raw frames' : 'modem: its own ABP stack'));
    t.same(
      probesOf(rig).map(({ sf }) => sf),
      [...range(7, 12), ...range(7, 12)],
    );
    t.same(
      frames.map(({ fCnt }) => fCnt),
      range(0, frames.length - 1),
      'each frame once',
    );
    t.same(
      frames.filter(
        (frame) => !(frame.micValid && frame.lorawan && frame.fPort === 201 && frame.powerDbm === 11),
      ),
      [],
    );
    t.same(new Set(frames.map(({ frequencyHz }) => frequencyHz)), new Set(BAND_PLANS.EU868.channels));
    const early = frames.slice(1).filter(({ startMs }, before) => {
      const { startMs: from, endMs: to } = frames[before];
      return startMs - to < 99 * (to - from);
    });
    t.same(early, [], 'each frame is followed by 99 times its airtime of silence');
    t.notMatch(
      rig.lines.join('').replaceAll(' ', '').toLowerCase(),
      /error|0405060708|1415161718/,
      'no key is logged',
    );
  });

  t.test(`acknowledgements on ${dialect}`, async (t) => {
    const rig = new ModemRig(dialect, { confirmed: true }).powerUp();
    t.equal(rig.run('ping').lines.at(-1), 'sent no ack');
    rig.gateway = (frame) => rig.answer(1000, frame, acknowledgement(WALKER, frame));
    t.equal(rig.run('ping').lines.at(-1), 'sent ack', 'in RX1');
    rig.gateway = (frame) => rig.answer(2000, EU868_RX2, acknowledgement(WALKER, frame));
    t.equal(rig.run('ping').lines.at(-1), 'sent ack', 'in RX2');
    t.equal(rig.modem.frames.length, 3, 'the modem repeats nothing by itself');
  });

  t.test(`regions on ${dialect}`, async (t) => {
    const expected = {
      US915: [range(7, 10), 903.9e6, 905.3e6],
      AU915: [range(7, 10), 916.8e6, 918.2e6],
      'AS923-1': [range(7, 10), 923.2e6, 923.4e6],
      IN865: [range(7, 12), 865.0625e6, 865.985e6],
    };
    if (DIALECTS[dialect].spacedHex) delete expected.AU915;
    for (const [region, [sfs, lowestHz, highestHz]] of Object.entries(expected)) {
      const rig = new ModemRig(dialect, { region, plan: { framesPerSf: 1 } }).powerUp().run('start');
      t.same(
        probesOf(rig).map(({ sf }) => sf),
        sfs,
        region,
      );
      t.same(
        rig.modem.frames.filter(({ frequencyHz: hz }) => hz < lowestHz || hz > highestHz),
        [],
      );
    }
  });
}

t.test('a modem too old for AU915, whose AU920 numbers the rates otherwise, sends nothing', async (t) => {
  const rig = new ModemRig('rhf76-2.0', { region: 'AU915' }).powerUp().run('ping');
  t.ok(rig.lines.includes('error: no good answer from the modem to AT+DR'));
  t.same(rig.modem.frames, []);
});

t.test('both dialects put the same bytes on air', async (t) => {
  const [raw, ownStack] = ['wio-e5', 'rhf76-2.1'].map(
    (dialect) =>
      new ModemRig(dialect, { plan: { framesPerSf: 1 }, pacing: 'lab' }).powerUp().run('start').modem.frames,
  );
  t.ok(raw.length >= 6);
  t.same(
    raw.map(({ data }) => data),
    ownStack.map(({ data }) => data),
  );
});

t.test('a Wio-E5 joins, at any rate and in either window', async (t) => {
  const accept = peerJoinAccept(ROOF, { joinNonce: 5, netId: '000013', devAddr: '26000001' });
  for (const window of [1, 2]) {
    const rig = new ModemRig('wio-e5', { device: ROOF }).powerUp();
    rig.gateway = (frame) =>
      rig.answer(4000 + 1000 * window, window === 1 ? frame : EU868_RX2, Buffer.from(accept, 'hex'));
    const [request, ping] = rig.run('ping').modem.frames;
    t.equal(request.data.length, 23);
    rig.modem.frames = [ping];
    t.match(rig.opened(peerOpenAccept(ROOF, accept, request.data.readUInt16LE(17))), [
      { micValid: true, devAddr: '26000001' },
    ]);
  }
});

t.test("the modem's own stack cannot join, and says so", async (t) => {
  const rig = new ModemRig('rhf76-2.1', { device: ROOF }).powerUp().run('start');
  t.match(rig.lines.at(-1), /^error: .*ABP/);
  t.same(rig.modem.frames, []);
});

t.test('a Wio-E5 takes downlinks', async (t) => {
  const rig = new ModemRig('wio-e5').powerUp();
  const longest = 'a5'.repeat(222);
  rig.gateway = (frame) => rig.answer(1000, frame, downlink({ fPort: 9, payload: longest }));
  rig.run('ping');
  rig.gateway = (frame) =>
    rig.answer(1000, frame, downlink({ fCnt: 2, fPort: 3, payload: 'b6'.repeat(50), fOpts: '06' }), {
      snrDb: -17,
    });
  t.equal(rig.run('send 01').modem.frames.at(-1).sf, 12);
  t.same(rig.downlinks, [
    { fPort: 9, payload: longest },
    { fPort: 3, payload: 'b6'.repeat(50) },
  ]);
  t.equal(
    rig.run('ping').opened().at(-1).fOpts,
    '06ff2f',
    'DevStatusAns has a margin of -17 dB, in six bits',
  );
});

t.test('after a slow uplink a Wio-E5 listens in the one window that was chosen', async (t) => {
  const heard = (window) => {
    const rig = new ModemRig('wio-e5', { window }).powerUp();
    rig.gateway = () => rig.answer(2000, EU868_RX2, downlink({ payload: '07' }));
    return rig.run('send 01').downlinks.length;
  };
  t.same([heard(1), heard(2)], [0, 1]);
});

t.test('counters go on after a power cut of node and modem', async (t) => {
  for (const dialect of ['wio-e5', 'rhf76-2.1']) {
    const rig = new ModemRig(dialect).powerUp().run('ping').run('ping');
    rig.modem.restart();
    const [, before, after] = rig.powerUp().run('ping').opened();
    t.ok(after.micValid && after.fCnt > before.fCnt, dialect);
  }
});
