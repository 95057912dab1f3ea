// Seeds, repeats, sweeps, threads, progress and the parts under them.
import fc from 'fast-check';
import t from 'tap';
import { readScenario, scenarioDevices, simulate, sweep } from '../../agent/sim';
import { EventQueue } from '../../agent/sim/event-queue';
import { near, withUplinks } from './support';

const MIXED = {
  duration: '1h',
  gateways: [{ at: [0, 0] }, { at: [2000, 0] }],
  nodes: [
    { count: 60, interval: '2m', arrivals: 'poisson' },
    { count: 10, activation: 'otaa', confirmed: true, transmissions: 2 },
  ],
  surveys: [{ framesPerSf: 2, sites: [{ at: [500, 0] }] }],
};

const sum = (rows, pick) => rows.reduce((total, row) => total + pick(row), 0);

t.test('the same seed gives the same frames and figures, and another seed others', async (t) => {
  const first = await withUplinks(MIXED);
  t.equal(JSON.stringify(await withUplinks(MIXED)), JSON.stringify(first));
  t.strictSame(await simulate(MIXED), first.result, 'whether or not anyone listens');
  t.not((await withUplinks({ ...MIXED, seed: 2 })).uplinks[0].phyPayload, first.uplinks[0].phyPayload);
  t.strictSame(scenarioDevices({ ...MIXED, duration: '2h', region: 'IN865' }), scenarioDevices(MIXED));
});

t.test('every frame is counted once in each breakdown', async (t) => {
  const result = await simulate(MIXED);
  const siteRows = result.bySite.flatMap(({ bySf }) => Object.values(bySf));
  t.equal(result.received + sum(Object.values(result.lost), Number), result.sent);
  for (const rows of [Object.values(result.bySf), result.byDistance, [...result.byGroup, ...siteRows]]) {
    t.equal(
      sum(rows, ({ sent }) => sent),
      result.sent,
    );
    t.equal(
      sum(rows, ({ lost }) => lost.collision),
      result.lost.collision,
    );
  }
});

t.test('repeats are the runs of consecutive seeds, on any number of threads', async (t) => {
  const repeated = { ...MIXED, seed: 7, repeats: 3 };
  const threaded = await simulate(repeated, { threads: 2 });
  t.strictSame(threaded, await simulate(repeated, { threads: 1 }));
  const { sent, received } = await simulate({ ...MIXED, seed: 9 });
  t.strictSame(threaded.runs[2], { seed: 9, sent, received });
  t.equal(
    threaded.sent,
    sum(threaded.runs, (run) => run.sent),
  );
});

t.test('a sweep is each case at each combination', async (t) => {
  const { cases, sent } = await sweep(
    {
      nodes: [{ count: 30 }, { count: 10 }],
      dutyCycle: false,
      cases: [
        { name: 'fast', set: { 'nodes.*.sf': 7 } },
        { name: 'slow', set: { 'nodes.*.sf': 12 } },
      ],
      sweep: { nodes: [4, 8], interval: ['30m'] },
    },
    { threads: 1 },
  );
  t.same(
    cases.map((one) => [one.name, Object.keys(one.bySf), one.byGroup.map(({ nodes }) => nodes), one.sent]),
    [
      ['fast, nodes=4, interval=30m', ['7'], [3, 1], 8],
      ['fast, nodes=8, interval=30m', ['7'], [6, 2], 16],
      ['slow, nodes=4, interval=30m', ['12'], [3, 1], 8],
      ['slow, nodes=8, interval=30m', ['12'], [6, 2], 16],
    ],
  );
  t.equal(sent, 48);
  await t.rejects(simulate(readScenario('aloha')), /5 cases; give it to sweep/);
});

t.test('progress rises to the end', async (t) => {
  const seen = [];
  await simulate({ ...MIXED, repeats: 3 }, { threads: 1, onProgress: (fraction) => seen.push(fraction) });
  t.same(
    seen,
    seen.toSorted((a, b) => a - b),
  );
  t.ok(seen.length >= 3);
  near(t, seen.at(-1), 1, 0.01, 'the last');
});

t.test('a signal ends a long run, on this thread or others', async (t) => {
  for (const threads of [1, 2]) {
    const stop = new AbortController();
    const options = { threads, signal: stop.signal, onProgress: () => stop.abort(new Error('enough')) };
    await t.rejects(simulate({ duration: '300d', repeats: 2, nodes: [{ count: 1000 }] }, options), {
      message: 'enough',
    });
  }
});

t.test('a run in which nothing is sent has no delivery', async (t) => {
  const result = await simulate({ duration: '1s', nodes: [{ count: 1, interval: '300d' }] });
  t.match(result, { sent: 0, delivery: null, predicted: null, load: 0, byDistance: { length: 0 } });
});

t.test('the event queue gives events in order of time, then of number', async (t) => {
  const inOrder = (pairs) => {
    const queue = new EventQueue();
    for (const [timeUs, event] of pairs) queue.add(timeUs, event);
    const taken = pairs.map(() => [queue.nextUs, queue.take()]);
    const sorted = pairs.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
    return JSON.stringify(taken) === JSON.stringify(sorted) && queue.nextUs === Infinity;
  };
  const pairs = fc.array(fc.tuple(fc.nat(50), fc.nat()), { maxLength: 700, size: 'max' });
  t.doesNotThrow(() => fc.assert(fc.property(pairs, inOrder), { seed: 1, numRuns: 50 }));
});
