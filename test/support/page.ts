// The page's handler on loopback, over the real analysis, fed with frames that a test makes up.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Analysis } from '../../agent/analysis/analysis';
import { SURVEY_PORT } from '../../agent/domain/survey';
import { createUplink } from '../../agent/domain/uplink';
import { encodeSurveyFrame } from '../../agent/wasm/survey';
import { createPageHandler } from '../../agent/web/handler';
import { htmlReportPieces } from '../../agent/web/html-report';

export const START_MS = Date.UTC(2026, 4, 4, 9);
export const GATEWAY = { id: 'aa555a0000000001', position: { latitude: 52, longitude: 5, altitudeM: 20 } };
const SFS = [7, 8, 9, 10, 11, 12];

export const renderHtmlReport = (analysis, options = {}) => [...htmlReportPieces(analysis, options)].join('');

export function frame(id, fCnt, { snrDb = 5, ...fields } = {}) {
  return createUplink({
    id,
    fCnt,
    trust: 'mic',
    timeMs: START_MS + fCnt * 60_000,
    frequencyHz: 868_100_000 + 200_000 * (fCnt % 3),
    sf: 7,
    bandwidthHz: 125_000,
    sizeBytes: 24,
    fPort: 1,
    receptions: [
      { gatewayId: GATEWAY.id, antenna: 0, snrDb, rssiDbm: snrDb - 110, position: GATEWAY.position },
    ],
    ...fields,
  });
}

/** One run of the node "walker": 20 probes at each SF, interleaved. `arrives` is given the SF and the round. */
export function surveyRun(site, { snrDb = 5, arrives = () => true, ended = true, probes = 120 } = {}) {
  const plan = { spreadingFactors: SFS, framesPerSf: 20, order: 'interleaved' };
  const run = { site, run: site, plan, streak: 0 };
  const carrying = (index, sf, content, snr) =>
    frame('26000001', (site - 1) * 121 + index, {
      name: 'walker',
      sf,
      snrDb: snr,
      fPort: SURVEY_PORT,
      payload: encodeSurveyFrame({ ...run, ...content }),
    });
  const frames = Array.from({ length: probes }, (_, index) => {
    const [sf, round] = [SFS[index % 6], Math.floor(index / 6)];
    const probe = { kind: 'probe', index, remainingS: (119 - index) * 60 };
    return arrives(sf, round) ? [carrying(index, sf, probe, snrDb + (round % 2 ? 1 : -1))] : [];
  }).flat();
  if (ended) frames.push(carrying(120, 12, { kind: 'end', sent: probes, outcome: 'complete' }, snrDb));
  return frames;
}

export function quietStatus() {
  const service = (description) => ({ description, state: 'up', problem: null, waiting: 0 });
  return {
    name: 'roof',
    startedMs: START_MS,
    accepting: true,
    listeners: ['Semtech UDP on 127.0.0.1:1700'],
    gateways: [],
    broker: service('Embedded broker'),
    database: service('SQLite'),
    warnings: [],
    downlinkErrors: [],
    counters: { receptions: 0, uplinks: 0, shed: 0, downlinks: 0, published: 0 },
    network: { queued: 0, held: 0, sent: 0, acknowledged: 0, abandoned: 0, unanswered: { 'duty-cycle': 0 } },
  };
}

/** Serves under /chirpmeter, as Express would mount it, until the test ends. */
export async function startPage(t, observations = [], overrides = {}) {
  const analysis = new Analysis({ region: 'EU868' });
  const status = quietStatus();
  const uplinks = [];
  let revision = 0;
  let nowMs = START_MS;
  const add = (more) => {
    for (const observation of more) {
      analysis.add(observation);
      if (observation.kind === 'uplink') uplinks.push(observation);
      nowMs = Math.max(nowMs, observation.timeMs ?? 0);
      revision++;
    }
  };
  add(observations);
  const handler = createPageHandler({
    analysis,
    region: 'EU868',
    simulated: false,
    nowMs: () => nowMs,
    revision: () => revision,
    status: () => status,
    knownDevices: () => [{ id: '26000001', name: 'walker' }],
    recentFrames: () => uplinks.slice(-100),
    storedUplinks: async function* () {
      for (let from = 0; from < uplinks.length; from += 200) yield uplinks.slice(from, from + 200);
    },
    noteSite: async (note) => add([note]),
    ...overrides,
  });
  const server = createServer((req, res) => {
    Object.assign(req, { originalUrl: req.url, url: req.url.replace(/^\/chirpmeter\/?/, '/') });
    handler(req, res, () => res.writeHead(404).end('passed on'));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  t.teardown(stop);
  const url = `http://127.0.0.1:${port}/chirpmeter/`;
  const get = (path, init) => fetch(new URL(path, url), init);
  const json = async (path) => (await get(path)).json();
  return { url, get, json, add, analysis, status, stop, resume: () => server.listen(port, '127.0.0.1') };
}
