import { Analysis } from '../../agent/analysis/analysis';
import { SURVEY_PORT } from '../../agent/domain/survey';
import { createUplink } from '../../agent/domain/uplink';
import { encodeSurveyFrame } from '../../agent/wasm/survey';
import { LIMIT_DB, SFS, seededRandom } from '../support/synthetic-network';

export const START_MS = Date.UTC(2026, 0, 1);
export const MINUTE_MS = 60_000;

/** Both ends included. */
export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
export const bySf = ({ sf }, field) => SFS.map((key) => sf[key][field]);
export const byTime = (...lists) => lists.flat().sort((a, b) => a.timeMs - b.timeMs);

export function heard(gatewayId, snrDb, rssiDbm = -117 + Math.max(0, Math.round(snrDb))) {
  return { gatewayId, antenna: null, snrDb, rssiDbm };
}

/** Of a device that sends once a minute. */
export function uplink(fCnt, { snrDb = 2, minute = fCnt, ...fields } = {}) {
  return createUplink({
    id: 'meter',
    trust: 'server',
    fCnt,
    timeMs: START_MS + minute * MINUTE_MS,
    sf: 9,
    frequencyHz: 868_100_000,
    sizeBytes: 25,
    receptions: [heard('roof', snrDb)],
    ...fields,
  });
}

/** One frame a minute, whatever the counters are. */
export const inTurn = (counters, fields = {}) =>
  counters.map((fCnt, minute) => uplink(fCnt, { minute, ...fields }));

export function analyse(observations, options = {}) {
  const analysis = new Analysis({ region: 'EU868', ...options });
  for (const observation of observations) analysis.add(observation);
  return analysis;
}

export const meterOf = (observations, options) =>
  analyse(observations, options).device('meter', { charts: false });

/** What arrives of a link with normal fading, at a gateway whose limits are sharp. */
export function fadingLink({
  meanDb,
  spreadDb = 3,
  frames,
  from = 0,
  sf = 12,
  dropped = 0,
  seed = 1,
  ...fields
}) {
  const random = seededRandom(seed);
  return range(from, from + frames - 1).flatMap((fCnt) => {
    const snrDb = meanDb + spreadDb * random.normal();
    const own = Array.isArray(sf) ? random.pick(sf) : sf;
    if (snrDb < LIMIT_DB[own] || random.uniform() < dropped) return [];
    return [uplink(fCnt, { sf: own, snrDb: Math.round(4 * snrDb) / 4, ...fields })];
  });
}

/** The share of such a link's frames that is strong enough, by summing the normal density. */
export function shareAbove(limitDb, meanDb, spreadDb = 3) {
  let share = 0;
  for (let z = (limitDb - meanDb) / spreadDb + 0.0005; z < 8; z += 0.001) share += Math.exp(-(z ** 2) / 2);
  return (0.001 * share) / Math.sqrt(2 * Math.PI);
}

export const PLAN = { spreadingFactors: SFS, framesPerSf: 10, order: 'interleaved' };

/** A survey frame of the node "walker", `minute` frames after it was switched on. */
export function surveyUplink(minute, content, fields = {}) {
  return uplink(minute, { id: 'walker', fPort: SURVEY_PORT, payload: encodeSurveyFrame(content), ...fields });
}

/** The probes of a run for which `snrOf(index, sf)` is not null. Runs follow each other with ten frames between. */
export function probes({ run = 1, site = run, streak = 0, plan = PLAN, from, snrOf = () => 2 } = {}) {
  const { spreadingFactors, framesPerSf, order } = plan;
  const count = spreadingFactors.length * framesPerSf;
  return range(0, count - 1).flatMap((index) => {
    const place = order === 'sequential' ? Math.floor(index / framesPerSf) : index % spreadingFactors.length;
    const sf = spreadingFactors[place];
    const snrDb = snrOf(index, sf);
    const probe = { kind: 'probe', run, site, streak, plan, index, remainingS: 60 * (count - 1 - index) };
    const minute = (from ?? (run - 1) * (count + 10)) + index;
    return snrDb === null ? [] : [surveyUplink(minute, probe, { sf, snrDb })];
  });
}

/** For `probes`: normal fading round a mean. */
export function fadingAround(meanDb, seed, spreadDb = 3) {
  const random = seededRandom(seed);
  return (_, sf) => {
    const snrDb = meanDb + spreadDb * random.normal();
    return snrDb < LIMIT_DB[sf] ? null : Math.round(4 * snrDb) / 4;
  };
}
