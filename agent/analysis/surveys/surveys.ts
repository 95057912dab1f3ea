// Follows survey runs through the frames of test nodes, and takes tables of totals.
import type { SiteNote, SiteSummary } from '../../domain/observation';
import type { SurveyEnd, SurveyFrame, SurveyPosition, SurveyProbe } from '../../domain/survey';
import { SF_INDICES, edgeEvidence } from '../../wasm/estimator';
import {
  SURVEY_VERSION,
  decodeSurveyFrame,
  endedRuns,
  probeCount,
  sfOfProbe,
  surveyVersionOf,
} from '../../wasm/survey';
import type { Air } from '../air/air';
import { isTooLong } from '../air/pulse';
import { surroundingsOf } from '../air/surroundings';
import type { Device } from '../counting/device';
import type { Frame } from '../counting/frame';
import { type Meter, count, emptyMeter, framesOf } from '../counting/tally';
import { LOWEST_SF, addAt, compareText, earliest, highest, latest } from '../numbers';
import type { PendingSite } from '../report';
import { Shelf } from '../shelf';
import type { Skips } from '../skips';
import { type TestNode, applyNote, createNode, handOutNotes, keepNote } from './node';
import { PROBE, type Run, createRun, markProbes } from './run';

export const MAX_RUNS = 5000;
const MAX_NODES = 20_000;

function keyOf(node: TestNode, run: number): string {
  return node.era === 0 ? `${node.id}:${run}` : `${node.id}:${run}.${node.era + 1}`;
}

function inOrder(a: Run, b: Run): number {
  return compareText(a.device, b.device) || a.era - b.era || (a.run ?? 0) - (b.run ?? 0) || a.site - b.site;
}

/** A probe's SF is the plan's, whatever a log makes of its data rate. */
function asPlanned(frame: Frame, { plan, index }: SurveyProbe): Frame {
  return { ...frame, sf: sfOfProbe(plan, index) - LOWEST_SF };
}

function addTotals(meter: Meter, { received, snrMeanDb, rssiMeanDbm }: SiteSummary): void {
  meter[0] += received;
  meter[1] += snrMeanDb === null ? 0 : received;
  meter[2] += 100 * received * (snrMeanDb ?? 0);
  meter[3] += rssiMeanDbm === null ? 0 : received;
  meter[4] += 100 * received * (rssiMeanDbm ?? 0);
}

export class Surveys {
  readonly runs = new Shelf<Run>('run');
  readonly nodes = new Shelf<TestNode>('node');
  private readonly byDevice = new Map<string, Run[]>();
  private serial = 0;

  /** `changed` is told of each run whose counts change. */
  constructor(
    private readonly air: Air,
    private readonly skips: Skips,
    private readonly changed: (run: Run) => void,
  ) {}

  restore(key: string, bytes: Uint8Array): void {
    this.nodes.restore(key, bytes);
    const run = this.runs.restore(key, bytes);
    if (run !== null) this.index(run);
  }

  all(): Run[] {
    return this.runs.all().sort(inOrder);
  }

  /** Oldest first. */
  of(device: string): readonly Run[] {
    return this.byDevice.get(device) ?? [];
  }

  pendingSites(): PendingSite[] {
    const nodes = this.nodes.all().sort((a, b) => compareText(a.id, b.id));
    return nodes.flatMap(({ id, notes, waiting }) => {
      const heard = new Set(notes.length > 0 ? this.of(id).map(({ site }) => site) : []);
      const pending = [...notes.filter(({ site }) => !heard.has(site ?? 0)), ...waiting];
      return pending.map((note) => ({ device: id, ...note }));
    });
  }

  /** Takes each frame once. `isNewest` is false for one that came late. */
  add(device: Device, frame: Frame, isNewest: boolean): void {
    if (frame.survey === null) return;
    const content = decodeSurveyFrame(frame.survey);
    if (content === null) return this.refuse(device, frame.survey);
    const node = this.nodeOf(device.id);
    if (node === null) return;
    if (content.kind === 'position') return this.addPosition(node, content);
    if (isNewest && this.startsAfresh(node, content))
      Object.assign(node, { era: node.era + 1, latestRun: 0 });
    const knownUpTo = node.latestRun;
    const runs = endedRuns(content).map((end) => this.addEnd(node, end));
    if (content.kind === 'probe') runs.push(this.addProbe(node, device, frame, content));
    const fresh = runs.filter(({ run }) => (run ?? 0) > knownUpTo);
    if (fresh.length > 0) this.name(node, fresh, frame, content);
  }

  /** Another copy has changed what is known of the device's latest frame. */
  amend(device: Device, before: Frame, after: Frame): void {
    const [run, probe] = this.probeOf(device, before) ?? [];
    if (run === undefined || probe === undefined || run.probes[probe.index] !== PROBE.arrived) return;
    count(run.tally, asPlanned(before, probe), -1);
    count(run.tally, asPlanned(after, probe), 1);
    run.surroundings = surroundingsOf(this.air, run.tally, device.recent);
    this.touch(run);
  }

  /** Whether more probes were lost just before this one than the run's own loss so far can explain. */
  interruptsRun(device: Device, frame: Frame): boolean {
    const [run, probe] = this.probeOf(device, frame) ?? [];
    if (run === undefined || probe === undefined || probe.index <= run.probes.length) return false;
    return isTooLong(probe.index - run.probes.length, framesOf(run.tally.all), run.probes.length);
  }

  addNote(note: SiteNote): boolean {
    const node = this.nodeOf(note.device);
    if (node === null) return false;
    keepNote(node, note);
    for (const run of this.of(note.device)) if (run.site === note.site) applyNote(this.runs.touch(run), note);
    return true;
  }

  addSummary(row: SiteSummary): boolean {
    const { device, site, sent, received, snrMeanDb } = row;
    const sf = row.sf - LOWEST_SF;
    if (!SF_INDICES.includes(sf) || !(received >= 0 && received <= sent && Number.isFinite(sent))) {
      this.skips.add(
        'bad-totals',
        1,
        `Site ${site} has ${received} of ${sent} frames at SF${row.sf}, which cannot be.`,
      );
      return false;
    }
    const id = `${device}:site-${site}`;
    const run = this.runs.get(id) ?? this.create({ id, device, era: 0, run: null, site, plan: null });
    applyNote(run, row);
    run.distanceM = row.distanceM ?? run.distanceM;
    run.outcome = 'complete';
    addAt(run.tableSent, sf, sent);
    addTotals(run.tally.all, row);
    addTotals((run.tally.sf[sf] ??= emptyMeter()), row);
    // A mean below the limit shows a gradual edge; one above it shows nothing.
    if (received > 0 && snrMeanDb !== null)
      run.surroundings.edgeLogOdds += Math.max(0, edgeEvidence(sf, snrMeanDb));
    this.touch(run);
    return true;
  }

  private refuse(device: Device, payload: string): void {
    const version = surveyVersionOf(payload) ?? 0;
    if (version <= SURVEY_VERSION) return;
    const detail = `${device.name ?? device.id} sends surveys of format ${version}, which count as ordinary frames; upgrade Chirpmeter.`;
    this.skips.add('newer-survey-format', 1, detail);
  }

  private nodeOf(id: string): TestNode | null {
    const node = this.nodes.get(id);
    if (node !== undefined) return this.nodes.touch(node);
    if (this.nodes.size < MAX_NODES) return this.nodes.put(createNode(id));
    this.skips.add('too-many-test-nodes', 1, `Only ${MAX_NODES} test nodes are followed.`);
    return null;
  }

  private probeOf(device: Device, { survey }: Frame): [Run, SurveyProbe] | null {
    const content = survey === null ? null : decodeSurveyFrame(survey);
    const node = this.nodes.get(device.id);
    if (content?.kind !== 'probe' || node === undefined) return null;
    const run = this.runs.get(keyOf(node, content.run));
    return run === undefined ? null : [run, content];
  }

  /** A node that was flashed again has forgotten its runs, and uses their numbers a second time. */
  private startsAfresh(node: TestNode, content: Exclude<SurveyFrame, SurveyPosition>): boolean {
    if (content.kind === 'ping') return (content.lastRun?.run ?? 0) < node.latestRun;
    const run = this.runs.get(keyOf(node, content.run));
    if (run !== undefined && !isSameRun(run, content)) return true;
    if (content.kind === 'end') return false;
    return content.run < node.latestRun || content.index <= (run?.probes.lastIndexOf(PROBE.arrived) ?? -1);
  }

  private runOf(node: TestNode, { run: number, site, plan }: SurveyEnd | SurveyProbe): Run {
    const id = keyOf(node, number);
    node.latestRun = Math.max(node.latestRun, number);
    const known = this.runs.get(id);
    if (known !== undefined) return known;
    const run = this.create({ id, device: node.id, era: node.era, run: number, site, plan });
    if (node.fix?.runLowByte === number % 256) [run.position, node.fix] = [node.fix.position, null];
    for (const note of node.notes) if (note.site === site) applyNote(run, note);
    return run;
  }

  private addEnd(node: TestNode, end: SurveyEnd): Run {
    const run = this.runOf(node, end);
    if (run.outcome !== null || !isSameRun(run, end)) return run;
    run.outcome = end.outcome;
    run.probes = run.probes.padEnd(end.sent, PROBE.lost);
    return this.touch(run);
  }

  private addProbe(node: TestNode, device: Device, frame: Frame, probe: SurveyProbe): Run {
    const run = this.runOf(node, probe);
    const known = run.probes.length;
    if (run.probes[probe.index] === PROBE.arrived || !isSameRun(run, probe)) return run;
    if (this.interruptsRun(device, frame) && this.air.silenceWithin(run.lastSeenMs, frame) !== undefined) {
      markProbes(run, known, probe.index - known, PROBE.lostInOutage);
    }
    markProbes(run, probe.index, 1, PROBE.arrived);
    if (probe.index >= known) run.remainingS = probe.remainingS;
    if (run.probes.length === probeCount(probe.plan)) run.outcome = 'complete';
    run.firstSeenMs = earliest(run.firstSeenMs, frame.timeMs);
    run.lastSeenMs = latest(run.lastSeenMs, frame.timeMs);
    count(run.tally, asPlanned(frame, probe), 1);
    run.surroundings = surroundingsOf(this.air, run.tally, device.recent);
    return this.touch(run);
  }

  private addPosition(node: TestNode, { runLowByte, position }: SurveyPosition): void {
    const back = (node.latestRun - runLowByte) & 0xff;
    const run = back < 128 ? this.runs.get(keyOf(node, node.latestRun - back)) : undefined;
    if (run === undefined) node.fix = { runLowByte, position };
    else this.runs.touch(run).position ??= position;
  }

  private name(node: TestNode, fresh: Run[], { timeMs }: Frame, content: SurveyFrame): void {
    if (content.kind !== 'probe' || content.remainingS === null || timeMs === null)
      return handOutNotes(node, fresh, null, null);
    const planned = probeCount(content.plan);
    const stepMs = (1000 * content.remainingS) / Math.max(1, planned - 1 - content.index);
    handOutNotes(node, fresh, timeMs - content.index * stepMs, planned * stepMs);
  }

  private touch(run: Run): Run {
    this.changed(run);
    return this.runs.touch(run);
  }

  private create(known: Omit<Parameters<typeof createRun>[0], 'serial'>): Run {
    if (this.runs.size >= MAX_RUNS) this.dropOldest();
    const run = this.runs.put(createRun({ ...known, serial: this.serial + 1 }));
    this.index(run);
    return run;
  }

  private index(run: Run): void {
    this.serial = Math.max(this.serial, run.serial);
    const runs = this.byDevice.get(run.device) ?? [];
    runs.splice(runs.findLastIndex((other) => inOrder(other, run) < 0) + 1, 0, run);
    this.byDevice.set(run.device, runs);
  }

  private dropOldest(): void {
    const oldest = highest(this.runs.all(), ({ serial }) => -serial) as Run;
    const others = this.of(oldest.device).filter((run) => run !== oldest);
    this.runs.delete(oldest);
    if (others.length === 0) this.byDevice.delete(oldest.device);
    else this.byDevice.set(oldest.device, others);
    this.skips.add('old-survey-dropped', 1, `Only the latest ${MAX_RUNS} survey runs are kept.`);
  }
}

function isSameRun({ site, plan }: Run, content: SurveyEnd | SurveyProbe): boolean {
  const other = content.plan;
  if (site !== content.site || plan?.framesPerSf !== other.framesPerSf || plan.order !== other.order)
    return false;
  return String(plan.spreadingFactors) === String(other.spreadingFactors);
}
