import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readAll } from '../bench/accuracy/measures';
import { near } from '../support/near';
import { scratchFolder } from '../support/project';
import { lines, writeInto } from '../support/logs';
import { simulateNetwork } from '../support/synthetic-network';
import { analyse, bySf, byTime, fadingAround, fadingLink, inTurn, probes, range, uplink } from './support';

/** Traffic, surveys with a dead site, a restart, an old frame, and an outage. */
const STORY = byTime(
  simulateNetwork({ seed: 1, count: 8, frames: 150, load: 0.05, fading: 'rayleigh' }).uplinks,
  probes({ snrOf: fadingAround(-11, 1) }),
  probes({ run: 3, streak: 2, snrOf: fadingAround(-5, 2) }),
  inTurn([...range(40, 90), 3, ...range(91, 99), ...range(0, 60)], { id: 'rebooting' }),
  fadingLink({ meanDb: -17, frames: 400 }),
  fadingLink({ meanDb: -12, frames: 200, from: 3000 }),
);

const reportOf = (analysis) => analysis.report(undefined, { charts: true });

function save(analysis, store) {
  for (const [key, bytes] of analysis.changes()) {
    if (bytes === null) store.delete(key);
    else store.set(key, Uint8Array.from(bytes));
  }
  analysis.markSaved();
  return store;
}

function restored(store) {
  const analysis = analyse([]);
  for (const [key, bytes] of store) analysis.restore(key, bytes);
  return analysis;
}

const expected = reportOf(analyse(STORY));

t.test('the story has what it should', async (t) => {
  t.match(expected, {
    totals: { devices: 11, surveys: 3 },
    outages: { length: 1 },
    skipped: { 'old-counter': 1 },
  });
  t.strictSame(JSON.parse(JSON.stringify(expected)), expected, 'and the report is plain JSON, with no NaN');
});

t.test('asking for results while frames come changes none', async (t) => {
  const live = analyse([]);
  STORY.forEach((frame, index) => {
    live.add(frame);
    if (index % 10 === 0) live.estimate(frame.id, { extraDevices: 50, powerDb: -3 });
    if (index % 200 === 0) reportOf(live);
  });
  t.strictSame(reportOf(live), expected);
});

t.test('a file of the same frames gives the same report', async (t) => {
  const path = writeInto(scratchFolder(t), lines(STORY));
  t.strictSame(reportOf(analyse(await readAll(path))), expected);
});

t.test('so does a restart from the saved state, at any point', async (t) => {
  const store = new Map();
  let analysis = analyse([]);
  STORY.forEach((frame, index) => {
    analysis.add(frame);
    if (index % 7 === 0 || frame.id === 'rebooting')
      analysis = restored([...save(analysis, store)].reverse());
  });
  t.strictSame(reportOf(analysis), expected);
});

t.test('only what changed is saved', async (t) => {
  const analysis = analyse(STORY);
  const offered = [...analysis.changes()];
  t.same([...analysis.changes()], offered, 'a save that failed is offered again');
  analysis.markSaved();
  t.same([...analysis.changes()], []);
  analysis.add(uplink(3200));
  t.same(
    [...analysis.changes()].map(([key]) => key),
    ['device/"meter"', 'air/""', 'gateway/"roof"'],
  );
});

// Never write this file again: it is what users have on their disks. A new format gets a file of its own.
// It holds frames 0 to 199 of "meter" at SF9, without every tenth from 5, at -9 to -5 dB in turn; the first
// 30 probes of a run of "walker", without those at SF7; a named site; and 3 frames with a bad CRC.
const VERSION_1 = Object.entries(
  JSON.parse(readFileSync(join(__dirname, 'saved-state-v1.json'), 'utf8')),
).map(([key, base64]) => [key, Buffer.from(base64, 'base64')]);

t.test('version 1 is still read, and counting goes on from it', async (t) => {
  const analysis = restored(VERSION_1);
  const meter = analysis.device('meter');
  t.match(meter, { received: 180, sent: 200, gateways: [{ gatewayId: 'roof', received: 180 }] });
  near(t, meter.sf[9].predicted.delivery, 0.9, 0.02, 'the timeline still gives the delivery');
  near(t, meter.signal.snrMedianDb, -7, 0.5, 'and the SNR');
  t.match(analysis.overview(), {
    surveys: [{ name: 'Barn', sent: 30, received: 25 }],
    skipped: { 'bad-crc': 3 },
  });

  for (const frame of [uplink(195), uplink(202), ...probes({ from: 200 }).slice(30)]) analysis.add(frame);
  t.match(analysis.device('meter'), { received: 182, sent: 203, restarts: 0 });
  t.same(bySf(analysis.overview().surveys[0], 'received'), [5, 10, 10, 10, 10, 10]);
});

t.test('a newer or damaged state is refused with the cure', async (t) => {
  for (const [key, bytes] of VERSION_1) {
    const newer = Buffer.concat([Buffer.of(2), bytes.subarray(1)]);
    t.throws(() => restored([[key, newer]]), /format 2, from a newer Chirpmeter; upgrade/, key);
    for (const length of [0, 20, bytes.length - 1]) {
      t.throws(
        () => restored([[key, bytes.subarray(0, length)]]),
        /is damaged at .*backup/,
        `${key}, cut to ${length}`,
      );
    }
  }
});
