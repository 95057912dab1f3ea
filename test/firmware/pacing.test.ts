import t from 'tap';
import { EU868_FAST_CHANNEL_HZ, EU868_HOP_CHANNELS_HZ } from '../../agent/wasm/firmware';
import { Board, DAY, HOUR, MINUTE } from '../support/firmware/board';
import { airtimeMs, dutyViolations, fullestMs, offTimeViolations } from '../support/firmware/rules';

function survey(setup) {
  const board = new Board(setup).beHeard();
  const forecastMs = 1000 * board.firmware.surveyDurationS(0, 0);
  board.type('start');
  const probes = board
    .settle()
    .surveyFrames()
    .filter(({ kind }) => kind === 'probe');
  return { board, frames: board.frames, probes, forecastMs, tookMs: probes.at(-1).startMs };
}

t.test('the judge knows airtime, and a breach when it sees one', async (t) => {
  t.same([airtimeMs(7, 125e3, 24), airtimeMs(12, 125e3, 24)].map(Math.round), [62, 1483]);
  const { frames } = survey({ pacing: 'lab' });
  t.equal(dutyViolations('EU868', frames).length, 1);
  t.ok(offTimeViolations('EU868', frames).length > 290);
});

t.test('by default a survey keeps both rules, and wastes little', async (t) => {
  const { frames, probes, tookMs } = survey({});
  t.equal(probes.length, 300);
  t.same([dutyViolations('EU868', frames), offTimeViolations('EU868', frames)], [[], []]);
  t.ok(tookMs < 1.12 * 100 * fullestMs(probes, Infinity), `${tookMs / HOUR} h`);
});

t.test('the budget takes a short survey in one burst', async (t) => {
  const plan = { framesPerSf: 10 };
  const burst = survey({ pacing: 'budget', plan });
  t.ok(burst.tookMs < 5.1 * MINUTE);
  t.ok(survey({ plan }).tookMs > 45 * MINUTE);
  burst.board.type('start');
  t.same(dutyViolations('EU868', burst.board.settle().frames), [], 'and makes the next one wait');
});

t.test('more sub-bands make a survey shorter', async (t) => {
  const [one, two, fast] = [[], EU868_HOP_CHANNELS_HZ, [EU868_FAST_CHANNEL_HZ]].map((extraChannelsHz) =>
    survey({ extraChannelsHz }),
  );
  t.ok(two.tookMs < 0.6 * one.tookMs);
  t.ok(fast.tookMs < 0.15 * one.tookMs);
  for (const { frames } of [two, fast])
    t.same([dutyViolations('EU868', frames), offTimeViolations('EU868', frames)], [[], []]);
});

t.test("only the lab setting gives the thesis' 5 s spacing, and says so", async (t) => {
  const { board, probes } = survey({ pacing: 'lab' });
  t.same([...new Set(probes.slice(1).map(({ startMs }, at) => startMs - probes[at].startMs))], [5000]);
  t.equal(board.lines[1], 'site 1: 50 frames at SF7 SF8 SF9 SF10 SF11 SF12, 25 min, lab: no duty cycle');
});

t.test('the forecast, and the time left in each probe, come true', async (t) => {
  const setups = [
    {},
    { pacing: 'budget' },
    { pacing: 'budget', extraChannelsHz: EU868_HOP_CHANNELS_HZ },
    { extraChannelsHz: [864.1e6, 867.1e6, EU868_FAST_CHANNEL_HZ], plan: { order: 'sequential' } },
    { gapS: 60, plan: { spreadingFactors: [7, 9] } },
    { region: 'US915' },
    { region: 'AS923-1' },
    { region: 'IN865', gapS: 0 },
  ];
  for (const setup of setups) {
    const { probes, forecastMs, tookMs } = survey(setup);
    const errors = probes.map(({ startMs, remainingS }) => Math.abs(startMs + 1000 * remainingS - tookMs));
    const allowedMs = 0.03 * tookMs;
    t.ok(Math.abs(forecastMs - tookMs) < allowedMs, `${JSON.stringify(setup)}: ${forecastMs} for ${tookMs}`);
    t.ok(Math.max(...errors) < allowedMs, `${Math.max(...errors)}`);
  }
});

t.test('restarting gains no airtime', async (t) => {
  for (const pacing of ['offtime', 'budget']) {
    const board = new Board({ pacing });
    while (board.nowMs < 5 * HOUR) {
      board.send({ sf: 12, payload: '00'.repeat(51) });
      board.reboot();
    }
    t.same(dutyViolations('EU868', board.frames), [], pacing);
    if (pacing === 'offtime') t.same(offTimeViolations('EU868', board.frames), []);
    t.ok(board.frames.length > 20);
  }
});

t.test('a node left on for an hour after a survey starts afresh', async (t) => {
  const { board } = survey({ pacing: 'budget', plan: { framesPerSf: 10 } });
  t.ok(board.firmware.surveyDurationS(0, board.nowMs) > 3600);
  board.run(70 * MINUTE).reboot();
  t.ok(board.firmware.surveyDurationS(0, board.nowMs) < 300);
});

t.test('no timer wraps', async (t) => {
  for (const idleMs of [9 * HOUR, 25 * DAY, 2 ** 32 - 30_000, 2 ** 32, 50 * DAY, 400 * DAY]) {
    const board = new Board();
    board.send({ sf: 7 });
    const askedMs = board.run(idleMs).nowMs;
    t.ok(board.send({ sf: 7 }).startMs - askedMs < MINUTE, `idle for ${idleMs} ms`);
  }
  const board = new Board({ plan: { framesPerSf: 5 } }, { nowMs: 2 ** 32 - 10 * MINUTE });
  board.type('start');
  t.ok(board.settle().nowMs < 2 ** 32 + HOUR, 'the clock wraps in a survey');
  t.same(offTimeViolations('EU868', board.frames), []);
});

t.test('a time a little in the past pays off nothing', async (t) => {
  const board = new Board();
  board.send({ sf: 12 });
  board.firmware.timer(0, board.nowMs - 3);
  board.send({ sf: 12 });
  t.same(offTimeViolations('EU868', board.frames), []);
});
