// The survey payload and the plan's arithmetic, as the firmware itself computes them.
import { SPREADING_FACTORS } from '../domain/region';
import type { SurveyEnd, SurveyFrame, SurveyPlan, SurveyPosition, SurveyProbe } from '../domain/survey';
import { instantiate } from './load';

interface Constant {
  value: number;
}

type FieldName =
  | 'Magic'
  | 'Version'
  | 'Kind'
  | 'Run'
  | 'Site'
  | 'Streak'
  | 'Plan'
  | 'Count'
  | 'TimeLeft'
  | 'Outcome'
  | 'NextSite'
  | 'RunLowByte'
  | 'Latitude'
  | 'Longitude'
  | 'Altitude'
  | 'Check';

interface SurveyExports {
  memory: { buffer: ArrayBuffer };
  FRAME: Constant;
  SURVEY_BYTES: Constant;
  SURVEY_MAGIC: Constant;
  SURVEY_VERSION: Constant;
  UNITS_PER_DEGREE: Constant;
  ALTITUDE_OFFSET_M: Constant;
  TIME_LEFT_UNKNOWN: Constant;
  Field: Record<FieldName, Constant>;
  readField(payload: number, field: number): number;
  writeField(payload: number, field: number, value: number): void;
  checkByte(payload: number): number;
  sealPayload(payload: number, kind: number): void;
  encodeTimeLeft(seconds: number): number;
  decodeTimeLeft(code: number): number;
  makePlan(sfSet: number, sequential: number, framesPerSf: number): number;
  sfBit(sf: number): number;
  hasSf(plan: number, sf: number): number;
  isSequential(plan: number): number;
  framesPerSf(plan: number): number;
  probeCount(plan: number): number;
  sfOfProbe(plan: number, index: number): number;
  probesAtSf(plan: number, sf: number, sent: number): number;
}

/** In the order of Kind and Outcome in assembly/survey/payload.ts. */
const KINDS = ['probe', 'end', 'position', 'ping'] as const;
const OUTCOMES = ['complete', 'stopped', 'power-cut'] as const;

const wasm = instantiate<SurveyExports>('lorawan');
const PAYLOAD = wasm.FRAME.value;
const UNITS_PER_DEGREE = wasm.UNITS_PER_DEGREE.value;
const bytes = Buffer.from(wasm.memory.buffer, PAYLOAD, wasm.SURVEY_BYTES.value);

export const SURVEY_BYTES: number = bytes.length;
export const SURVEY_VERSION: number = wasm.SURVEY_VERSION.value;

const read = (name: FieldName): number => wasm.readField(PAYLOAD, wasm.Field[name].value);

function write(fields: Partial<Record<FieldName, number>>): void {
  for (const [name, value] of Object.entries(fields))
    wasm.writeField(PAYLOAD, wasm.Field[name as FieldName].value, value);
}

function packPlan({ spreadingFactors, order, framesPerSf }: SurveyPlan): number {
  const sfSet = spreadingFactors.reduce((set, sf) => set | wasm.sfBit(sf), 0);
  return wasm.makePlan(sfSet, Number(order === 'sequential'), framesPerSf);
}

function unpackPlan(plan: number): SurveyPlan {
  return {
    spreadingFactors: SPREADING_FACTORS.filter((sf) => wasm.hasSf(plan, sf)),
    framesPerSf: wasm.framesPerSf(plan),
    order: wasm.isSequential(plan) ? 'sequential' : 'interleaved',
  };
}

export function probeCount(plan: SurveyPlan): number {
  return wasm.probeCount(packPlan(plan));
}

/** For an index from 0 to below `probeCount`. */
export function sfOfProbe(plan: SurveyPlan, index: number): number {
  return wasm.sfOfProbe(packPlan(plan), index);
}

/** How many of a run's first `sent` probes are at this SF. */
export function probesAtSf(plan: SurveyPlan, sf: number, sent: number): number {
  return plan.spreadingFactors.includes(sf) ? wasm.probesAtSf(packPlan(plan), sf, sent) : 0;
}

/** The format version of a survey payload, which may be newer than SURVEY_VERSION. Null for other payloads. */
export function surveyVersionOf(payloadHex: string): number | null {
  if (payloadHex.length !== 2 * SURVEY_BYTES || bytes.write(payloadHex, 'hex') !== SURVEY_BYTES) return null;
  if (read('Magic') !== wasm.SURVEY_MAGIC.value || read('Check') !== wasm.checkByte(PAYLOAD)) return null;
  return read('Version') || null;
}

function readRun(): Pick<SurveyEnd, 'site' | 'run' | 'plan' | 'streak'> | null {
  const run = {
    site: read('Site'),
    run: read('Run'),
    plan: unpackPlan(read('Plan')),
    streak: read('Streak'),
  };
  return run.streak < run.site && run.streak < run.run && probeCount(run.plan) > 0 ? run : null;
}

function readProbe(): SurveyProbe | null {
  const run = readRun();
  const index = read('Count');
  if (run === null || index >= probeCount(run.plan)) return null;
  const timeLeft = read('TimeLeft');
  const remainingS = timeLeft === wasm.TIME_LEFT_UNKNOWN.value ? null : wasm.decodeTimeLeft(timeLeft);
  return { kind: 'probe', ...run, index, remainingS };
}

function readEnd(): SurveyEnd | null {
  const run = readRun();
  const sent = read('Count');
  const outcome = OUTCOMES[read('Outcome')];
  if (run === null || outcome === undefined) return null;
  const fits = outcome === 'complete' ? sent === probeCount(run.plan) : sent < probeCount(run.plan);
  return fits ? { kind: 'end', ...run, sent, outcome } : null;
}

function readPosition(): SurveyPosition | null {
  const latitude = (read('Latitude') - 90 * UNITS_PER_DEGREE) / UNITS_PER_DEGREE;
  const longitude = (read('Longitude') - 180 * UNITS_PER_DEGREE) / UNITS_PER_DEGREE;
  if (latitude > 90 || longitude > 180) return null;
  const altitudeM = read('Altitude') === 0 ? null : read('Altitude') - wasm.ALTITUDE_OFFSET_M.value;
  return { kind: 'position', runLowByte: read('RunLowByte'), position: { latitude, longitude, altitudeM } };
}

function readPing(): SurveyFrame | null {
  const site = read('NextSite');
  const lastRun = readEnd();
  const isFirst = read('Run') === 0 && read('Plan') === 0 && read('Count') === 0;
  return site > 0 && (lastRun !== null || isFirst) ? { kind: 'ping', site, lastRun } : null;
}

const READERS = [readProbe, readEnd, readPosition, readPing];

/** Null for anything but a well-formed payload of a version known here. */
export function decodeSurveyFrame(payloadHex: string): SurveyFrame | null {
  if (surveyVersionOf(payloadHex) !== SURVEY_VERSION) return null;
  return READERS[read('Kind')]?.() ?? null;
}

/** Every run that a frame shows to be over, oldest first: its own if it has ended, and its streak. */
export function endedRuns(frame: SurveyFrame): SurveyEnd[] {
  const latest = frame.kind === 'ping' ? frame.lastRun : frame;
  if (latest === null || latest.kind === 'position') return [];
  const { plan, streak: length } = latest;
  const earlier = Array.from({ length }, (_, streak): SurveyEnd => {
    const [run, site] = [latest.run - length + streak, latest.site - length + streak];
    return { kind: 'end', site, run, plan, streak, sent: probeCount(plan), outcome: 'complete' };
  });
  return latest.kind === 'end' ? [...earlier, latest] : earlier;
}

function writeRun(frame: SurveyProbe | SurveyEnd): void {
  write({ Run: frame.run, Site: frame.site, Streak: frame.streak, Plan: packPlan(frame.plan) });
  if (frame.kind === 'end') write({ Count: frame.sent, Outcome: OUTCOMES.indexOf(frame.outcome) });
  else write({ Count: frame.index, TimeLeft: wasm.encodeTimeLeft(frame.remainingS ?? 2 ** 30) });
}

/** The payload, as hex, that a node would send. For tests and for nodes of other makes. */
export function encodeSurveyFrame(frame: SurveyFrame): string {
  bytes.fill(0);
  if (frame.kind === 'position') {
    const { latitude, longitude, altitudeM } = frame.position;
    write({
      RunLowByte: frame.runLowByte,
      Latitude: Math.round((latitude + 90) * UNITS_PER_DEGREE),
      Longitude: Math.round((longitude + 180) * UNITS_PER_DEGREE),
      Altitude: altitudeM === null ? 0 : Math.round(altitudeM) + wasm.ALTITUDE_OFFSET_M.value,
    });
  } else if (frame.kind === 'ping') {
    if (frame.lastRun !== null) writeRun(frame.lastRun);
    write({ NextSite: frame.site });
  } else {
    writeRun(frame);
  }
  wasm.sealPayload(PAYLOAD, KINDS.indexOf(frame.kind));
  return bytes.toString('hex');
}
