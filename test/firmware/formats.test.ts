// Bytes that nodes in the field hold or send. Every later release must still read them: add to this
// file, and never change what is in it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import {
  decodeSurveyFrame,
  encodeSurveyFrame,
  endedRuns,
  probeCount,
  probesAtSf,
  sfOfProbe,
  surveyVersionOf,
} from '../../agent/wasm/survey';
import { Board, HOUR, OTAA, devNonceOf } from '../support/firmware/board';

const ALL = [7, 8, 9, 10, 11, 12];
const usual = {
  run: 7,
  site: 3,
  streak: 2,
  plan: { spreadingFactors: ALL, framesPerSf: 50, order: 'interleaved' },
};
const odd = {
  run: 7,
  site: 3,
  streak: 0,
  plan: { spreadingFactors: [7, 9, 12], framesPerSf: 10, order: 'sequential' },
};
const largest = {
  run: 65_535,
  site: 4095,
  streak: 15,
  plan: { spreadingFactors: ALL, framesPerSf: 255, order: 'sequential' },
};

/** Packed from the tables of docs/survey-format.md, by a separate program. */
const VERSION_1 = {
  c400070032327e1ed9c4db: { kind: 'probe', ...usual, index: 123, remainingS: 10_000 },
  c4ffffffffffff7e7fff78: { kind: 'probe', ...largest, index: 1529, remainingS: null },
  c5000700300aca04500048: { kind: 'end', ...odd, sent: 17, outcome: 'stopped' },
  c5000700300aca0020008b: { kind: 'end', ...odd, sent: 0, outcome: 'power-cut' },
  c700070032327e4b00043e: {
    kind: 'ping',
    site: 4,
    lastRun: { kind: 'end', ...usual, sent: 300, outcome: 'complete' },
  },
  c700000000000000000177: { kind: 'ping', site: 1, lastRun: null },
  c60762291a209399825334: {
    kind: 'position',
    runLowByte: 7,
    position: { latitude: 38.661, longitude: -9.205, altitudeM: 95 },
  },
};

t.test('survey payloads of version 1', async (t) => {
  for (const [hex, frame] of Object.entries(VERSION_1)) {
    t.strictSame(decodeSurveyFrame(hex), frame);
    t.equal(encodeSurveyFrame(frame), hex);
  }
  t.has(endedRuns(decodeSurveyFrame('c400070032327e1ed9c4db')), [
    { run: 5, site: 1, sent: 300 },
    { run: 6, site: 2, sent: 300 },
  ]);
});

t.test('other payloads are not taken for survey frames', async (t) => {
  const refused = {
    'a newer version': 'c800070032327e1ed9c4af',
    'an index beyond the plan': 'c400070032327e4b00009f',
    'no SF': 'c400070032320000000095',
    'a streak from site 0': 'c400070033327e00000058',
    'complete, but a probe short': 'c500070030327e4ac000a1',
    'beyond the pole': 'c60789544080000000004f',
    'a byte more': 'c400070032327e1ed9c4db00',
    'not hex': 'c400070032327e1ed9c4dz',
    empty: '',
  };
  for (const [name, hex] of Object.entries(refused)) t.equal(decodeSurveyFrame(hex), null, name);
  t.equal(surveyVersionOf(refused['a newer version']), 2);

  const good = BigInt('0xc400070032327e1ed9c4db');
  const flipped = Array.from({ length: 88 }, (_, bit) => (good ^ (1n << BigInt(bit))).toString(16));
  t.same(flipped.filter(decodeSurveyFrame), [], 'nor is one with a wrong bit');
});

t.test('a plan gives each probe its SF, and counts them', async (t) => {
  const plans = fc.record({
    spreadingFactors: fc.subarray(ALL, { minLength: 1 }),
    framesPerSf: fc.integer({ min: 1, max: 255 }),
    order: fc.constantFrom('interleaved', 'sequential'),
  });
  const holds = (plan, share) => {
    const sfs = Array(plan.framesPerSf).fill(plan.spreadingFactors).flat();
    if (plan.order === 'sequential') sfs.sort((a, b) => a - b);
    const sent = sfs.slice(0, Math.round((share * sfs.length) / 100));
    return (
      probeCount(plan) === sfs.length &&
      sfs.every((sf, index) => sfOfProbe(plan, index) === sf) &&
      ALL.every((sf) => probesAtSf(plan, sf, sent.length) === sent.filter((other) => other === sf).length)
    );
  };
  t.doesNotThrow(() => fc.assert(fc.property(plans, fc.nat(100), holds), { seed: 1 }));
});

// The node had joined once, taken MAC commands, and surveyed site 41 unheard, with a GPS. The power
// failed at site 42, after the frame with counter 17.
t.test('saved state of version 1', async (t) => {
  const hex = readFileSync(join(__dirname, 'saved-state-v1.hex'), 'utf8').replace(/\s/g, '');
  const board = new Board(null, { slots: [null, Buffer.from(hex, 'hex')] });
  board.device = OTAA;
  board.session = {
    devAddr: '26011f2a',
    nwkSKey: '4508c2c5cc8cae76364395b517cea3a3',
    appSKey: '97df6d66aaa79fec1b611f1cc3c6ef83',
  };
  const [end, position] = board.settle().surveyFrames();
  const plan = { spreadingFactors: [7, 12], framesPerSf: 3, order: 'sequential' };
  t.has(end, { micValid: true, kind: 'end', run: 2, site: 42, streak: 1, plan, outcome: 'power-cut' });
  t.ok(end.fCnt > 17);
  t.ok(end.startMs > 100_000, 'the off-time of an SF12 frame is still owed');
  t.has(position, { runLowByte: 1, position: { latitude: 38.661, longitude: -9.205, altitudeM: 95 } });

  const uplinks = Array.from({ length: 30 }, () => board.run(HOUR).send());
  t.has(uplinks[0], { sf: 7, fOpts: '080a03', windows: [{ delayMs: 3000, sf: 8 }, { sf: 9 }] });
  t.equal(uplinks.find(({ frequencyHz }) => frequencyHz === 868.1e6).windows[0].frequencyHz, 869.1e6);
  t.ok(uplinks.some(({ frequencyHz }) => frequencyHz === 867.9e6));
  t.match(board.type('plan'), /^site 43: 3 frames at SF7 SF12/);

  board.joinNonce = 1;
  board.beHeard().run(HOUR).type('join');
  t.ok(devNonceOf(board.last) > 0);
  t.ok(board.settle().send().micValid, 'the AppKey is still there');
});
