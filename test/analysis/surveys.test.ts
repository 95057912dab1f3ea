import t from 'tap';
import { near } from '../support/near';
import {
  MINUTE_MS,
  PLAN,
  START_MS,
  analyse,
  bySf,
  fadingAround,
  probes,
  range,
  surveyUplink,
} from './support';

const LONG_PLAN = { ...PLAN, framesPerSf: 50 };
const surveysOf = (frames, nowMs) => analyse(frames).overview(nowMs).surveys;
const end = (minute, fields = {}) =>
  surveyUplink(minute, {
    kind: 'end',
    run: 1,
    site: 1,
    streak: 0,
    plan: PLAN,
    sent: 60,
    outcome: 'complete',
    ...fields,
  });

t.test('loss at the start is counted from the first probe that arrives', async (t) => {
  const [survey] = surveysOf(probes({ snrOf: (index) => (index < 14 ? null : 2) }));
  t.same(bySf(survey, 'sent'), [10, 10, 10, 10, 10, 10]);
  t.same(bySf(survey, 'received'), [7, 7, 8, 8, 8, 8]);
  t.match(survey, { device: 'walker', site: 1, state: 'complete', progress: 1 });
});

t.test('loss at the end is counted once the node says that the run is over', async (t) => {
  const arrived = probes({ snrOf: (index) => (index < 51 ? 2 : null) });
  t.match(surveysOf(arrived), [{ state: 'running', sent: 51, received: 51 }]);
  for (const next of [end(60), probes({ run: 2, streak: 1 })[5]]) {
    const [survey] = surveysOf([...arrived, next]);
    t.match(survey, { state: 'complete', sent: 60 });
    t.same(bySf(survey, 'per'), [0.1, 0.1, 0.1, 0.2, 0.2, 0.2]);
  }
});

t.test('whole SFs that never arrive are counted, in either order', async (t) => {
  for (const order of ['interleaved', 'sequential']) {
    const [survey] = surveysOf(
      probes({ plan: { ...LONG_PLAN, order }, snrOf: (_, sf) => (sf < 10 ? null : -14) }),
    );
    t.same(bySf(survey, 'sent'), [50, 50, 50, 50, 50, 50]);
    t.same(bySf(survey, 'per'), [1, 1, 1, 0, 0, 0]);
    t.match(survey.sf[7], { perHigh: 1, snrMean: null, rssiMean: null });
    near(t, survey.sf[7].perLow, 50 / (50 + 1.64485 ** 2), 1e-5, "Wilson's bound");
    t.match(survey.verdict, { status: 'works', sf: 10, cause: 'weakSignal' });
  }
});

t.test('an SF outside the plan is predicted, and not shown as lost', async (t) => {
  const [survey] = surveysOf(probes({ plan: { ...LONG_PLAN, spreadingFactors: [9, 12] } }));
  t.match(survey.sf[10], { sent: 0, per: null, perLow: null });
  t.ok(survey.sf[10].predicted.delivery > 0.95);
});

t.test('a run under way shows no unsent frame as lost', async (t) => {
  const arrived = probes().slice(0, 20);
  const [survey] = surveysOf(arrived);
  t.same(bySf(survey, 'sent'), [4, 4, 3, 3, 3, 3]);
  t.match(survey, { state: 'running', planned: 60, received: 20, progress: 1 / 3, loss: { total: 0 } });
  near(t, survey.remainingS, 40 * 60, 120, 'time left');
  t.match(surveysOf(arrived, START_MS + 600 * MINUTE_MS), [{ state: 'silent', sent: 20, remainingS: null }]);
});

t.test('a run that was cut short counts what was sent', async (t) => {
  for (const outcome of ['stopped', 'power-cut']) {
    const [survey] = surveysOf([...probes().slice(0, 20), end(30, { sent: 24, outcome })]);
    t.match(survey, { state: 'cut-short', planned: 60, sent: 24, received: 20 });
  }
  const [survey] = surveysOf([...probes().slice(0, 20), end(30, { sent: 16, outcome: 'power-cut' })]);
  t.equal(survey.sent, 20, 'never fewer than arrived');
});

t.test('dead sites show as 100 % loss once they are announced', async (t) => {
  const analysis = analyse([...probes(), ...probes({ run: 4, streak: 3 })]);
  const { surveys, outages } = analysis.overview();
  t.same(
    surveys.map(({ site, sent, received }) => [site, sent, received]),
    [
      [1, 60, 60],
      [2, 60, 0],
      [3, 60, 0],
      [4, 60, 60],
    ],
  );
  t.match(surveys[1].verdict, { status: 'fails', sf: null, headline: 'Nothing gets through' });
  t.same(outages, [], 'the silence is the finding, not an outage');
  t.match(
    analysis.device('walker'),
    { site: 4, verdict: { status: 'works' } },
    'the node is judged by its latest site',
  );

  const lastRun = { kind: 'end', run: 1, site: 7, streak: 0, plan: PLAN, sent: 60, outcome: 'complete' };
  t.match(surveysOf([surveyUplink(70, { kind: 'ping', site: 8, lastRun })]), [
    { site: 7, sent: 60, received: 0 },
  ]);
});

t.test('a gateway that is away in the middle of a good run is an outage', async (t) => {
  const [survey] = surveysOf(
    probes({ plan: LONG_PLAN, snrOf: (index) => (index >= 100 && index < 220 ? null : 2) }),
  );
  t.match(survey, { sent: 300, received: 180, loss: { outage: 0.4 }, verdict: { status: 'works', sf: 7 } });
});

t.test('probes that come late or twice change nothing', async (t) => {
  const all = probes();
  const [survey] = surveysOf([...all.slice(0, 10), ...all.slice(20), ...all.slice(5, 25)]);
  t.same(bySf(survey, 'received'), [10, 10, 10, 10, 10, 10]);
  t.equal(survey.sent, 60);
});

t.test('a node that was flashed again does not overwrite its earlier runs', async (t) => {
  const surveys = surveysOf([
    ...probes(),
    ...probes({ from: 100, snrOf: (index) => (index % 2 ? 2 : null) }),
  ]);
  t.same(
    surveys.map(({ key, received }) => [key, received]),
    [
      ['walker:1', 60],
      ['walker:1.2', 30],
    ],
  );
});

t.test('a site is named before its run, and placed by the node', async (t) => {
  const gateway = {
    kind: 'gateway',
    gatewayId: 'roof',
    timeMs: START_MS,
    heard: null,
    crcGood: null,
    transmitted: null,
  };
  const analysis = analyse([
    { ...gateway, position: { latitude: 45, longitude: 5, altitudeM: null } },
    { kind: 'site', timeMs: START_MS, device: 'walker', site: null, name: 'Barn', position: null },
  ]);
  t.match(analysis.overview().pendingSites, [{ device: 'walker', name: 'Barn' }]);
  const position = { latitude: 45.01, longitude: 5, altitudeM: null };
  for (const frame of [...probes(), surveyUplink(60, { kind: 'position', runLowByte: 1, position })])
    analysis.add(frame);
  const { surveys, pendingSites } = analysis.overview();
  t.same([surveys[0].name, pendingSites], ['Barn', []]);
  near(t, surveys[0].distanceM, 1112, 3, 'a hundredth of a degree of latitude');
});

t.test('totals that cannot be are refused and counted', async (t) => {
  const row = { kind: 'summary', device: 'table', site: 1, sf: 7, sent: 50, received: 51, snrMeanDb: null };
  t.match(analyse([row]).overview(), { surveys: { length: 0 }, skipped: { 'bad-totals': 1 } });
});

const run = (number, meanDb, seed) =>
  probes({ run: number, streak: number - 1, plan: LONG_PLAN, snrOf: fadingAround(meanDb, seed) });

t.test('two runs are compared, with an interval on the difference', async (t) => {
  const analysis = analyse([...run(1, -13, 1), ...run(2, -9, 2)]);
  const { better, snrDb, overall } = analysis.compare('walker:1', 'walker:2');
  const [first, second] = analysis.overview().surveys;
  t.equal(better, 'second');
  t.ok(snrDb.low < 4 && snrDb.high > 4 && snrDb.low > 2.5, `4 dB lie within ${snrDb.low} to ${snrDb.high}`);
  near(t, overall.difference, (second.received - first.received) / 300, 1e-12);
  t.equal(analysis.compare('walker:2', 'walker:1').better, 'first');
  t.equal(analysis.compare('walker:1', 'walker:9'), null);
});

t.test('equal antennas are seldom told apart', async (t) => {
  const comparisons = range(1, 30).map((seed) =>
    analyse([...run(1, -12, seed), ...run(2, -12, 100 + seed)]).compare('walker:1', 'walker:2'),
  );
  const holding = comparisons.filter(({ snrDb }) => snrDb.low < 0 && snrDb.high > 0).length;
  t.ok(holding >= 23, `${holding} of 30 intervals hold 0 dB`);
  t.ok(comparisons.filter(({ better }) => better === null).length >= 22);
});
