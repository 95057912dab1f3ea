import type { Observation } from '../domain/observation';
import { type RegionName, parseRegion } from '../domain/region';
import type { Uplink } from '../domain/uplink';
import { SF_INDICES } from '../wasm/estimator';
import { regionalParameters } from '../wasm/lorawan';
import { Air } from './air/air';
import { gatewayReports, loadReport } from './air/load-report';
import { Counter } from './counting/counter';
import type { Device } from './counting/device';
import { UNNAMED_GATEWAY, frameOf } from './counting/frame';
import { Roster } from './counting/roster';
import { deviceReport, deviceRow, selectDevices } from './device-report';
import { type Assessment, type Question, assess } from './estimates/assess';
import { historyOf } from './estimates/history';
import { lifetimeLoss } from './estimates/loss';
import { deviceSubject, runSubject } from './estimates/subject';
import { checkTarget, checkWhatIf, extraTraffic } from './estimates/what-if';
import { chartsOf } from './link-report';
import { LOWEST_SF, perSf } from './numbers';
import type {
  Comparison,
  DevicePage,
  DeviceQuery,
  DeviceReport,
  Estimate,
  Overview,
  Report,
  SurveyReport,
  WhatIf,
} from './report';
import type { Change, Shelf } from './shelf';
import { Skips } from './skips';
import { compareRuns } from './surveys/compare';
import { fitPathLoss } from './surveys/path-loss';
import type { Run } from './surveys/run';
import { runReport } from './surveys/run-report';
import { Surveys } from './surveys/surveys';
import { overallCharts, totalsOf } from './totals';

const DEFAULT_TARGET = 0.9;
const DEFAULT_ROWS = 50;
const MAX_ROWS = 500;

export interface AnalysisOptions {
  region: RegionName;
  /** The delivery that a link must reach to count as working. Default 0.9. */
  target?: number;
}

export interface Detail {
  /** Adds histograms, histories, success plots and the capacity curve. */
  charts?: boolean;
}

/** A deterministic fold over observations. `nowMs` defaults to the latest time seen. */
export class Analysis {
  private readonly region: RegionName;
  private readonly question: Question;
  /** A run's assessment depends on nothing outside it, so it holds until the run changes. */
  private readonly assessedRuns = new WeakMap<Run, Assessment>();
  private readonly skips = new Skips();
  private readonly air = new Air();
  private readonly roster = new Roster(this.skips);
  private readonly runs = new Surveys(this.air, this.skips, (run) => this.assessedRuns.delete(run));
  private readonly counter = new Counter(this.air, this.runs, this.skips);

  constructor(readonly options: AnalysisOptions) {
    this.region = parseRegion(options.region);
    const rates = regionalParameters(this.region).dataRates.filter(({ uplink }) => uplink);
    const allowed = SF_INDICES.filter((sf) => rates.some((rate) => rate.sf === sf + LOWEST_SF));
    this.question = { target: checkTarget(options.target ?? DEFAULT_TARGET), allowed };
  }

  /** True for a new frame or fact; false for a duplicate or one that was refused. */
  add(observation: Observation): boolean {
    switch (observation.kind) {
      case 'uplink':
        return this.addUplink(observation);
      case 'join': {
        const device = this.roster.admit(observation.id, 'server', observation.name);
        return device !== null && this.counter.join(device, observation);
      }
      case 'acknowledged': {
        const device = this.roster.shelf.get(observation.id);
        return (
          device?.latest?.fCnt === observation.fCnt &&
          this.counter.acknowledge(this.roster.shelf.touch(device))
        );
      }
      case 'gateway':
        this.air.addStats(observation);
        return true;
      case 'site':
        return this.runs.addNote(observation);
      case 'summary':
        return this.runs.addSummary(observation);
      case 'skipped':
        this.skips.add(observation.reason, observation.count, observation.detail);
        return true;
    }
  }

  /** Without charts unless asked. It costs an estimate for each device. */
  report(nowMs?: number, detail: Detail = {}): Report {
    const devices = this.roster.byName().map((device) => this.describe(device, detail));
    return { ...this.overview(nowMs, detail), devices };
  }

  /** With charts unless declined. */
  overview(nowMs?: number, { charts = false }: Detail = { charts: true }): Overview {
    const { target } = this.question;
    const devices = this.roster.shelf.all();
    const runs = this.runs.all();
    const surveys = this.describeRuns(runs, nowMs, charts);
    return {
      version: 1,
      region: this.region,
      target,
      totals: totalsOf(devices, runs),
      surveys,
      pendingSites: this.runs.pendingSites(),
      pathLoss: fitPathLoss(
        surveys.map((report, at) => ({ report, assessment: this.assessRun(runs[at] as Run) })),
      ),
      load: loadReport(this.air, devices, target, charts),
      gateways: gatewayReports(this.air),
      outages: this.air.outages,
      ...this.skips.report(),
      ...(charts && { charts: overallCharts(devices) }),
    };
  }

  /** In the order of the devices' names. */
  deviceIds(): string[] {
    return this.roster.byName().map(({ id }) => id);
  }

  devices(query: DeviceQuery = {}): DevicePage {
    const found = selectDevices(this.roster.byName(), query);
    const offset = Math.max(0, query.offset ?? 0);
    const page = found.slice(offset, offset + Math.min(MAX_ROWS, Math.max(0, query.limit ?? DEFAULT_ROWS)));
    return {
      total: found.length,
      offset,
      devices: page.map((device) => deviceRow(device, this.assessDevice(device))),
    };
  }

  /** With charts unless declined. */
  device(id: string, detail: Detail = { charts: true }): DeviceReport | null {
    const device = this.roster.shelf.get(id);
    return device === undefined ? null : this.describe(device, detail);
  }

  /** `id` is a device's id or a survey's key. Throws a UsageError for a what-if that is out of range. */
  estimate(id: string, asked: WhatIf = {}): Estimate | null {
    const whatIf = checkWhatIf(asked);
    const device = this.roster.shelf.get(id);
    const run = device === undefined ? this.runs.runs.get(id) : this.currentRun(device);
    const subject = run === undefined ? device && deviceSubject(this.air, device) : runSubject(run);
    if (subject === undefined) return null;
    const { target = this.question.target, ...changes } = whatIf;
    const question: Question = { ...this.question, target };
    if (Object.keys(changes).length > 0) question.whatIf = changes;
    if (whatIf.extraDevices)
      question.extraTraffic = extraTraffic(this.air, this.roster.shelf.all(), subject, whatIf);
    const { predictions, verdict, signal, expectedLoss } = assess(subject, question);
    const name = (device ?? run)?.name ?? null;
    const sf = perSf((index) => predictions[index] ?? null);
    return { id, name, site: run?.site ?? null, target, whatIf, sf, verdict, signal, expectedLoss };
  }

  /** A device's runs, oldest first. Without charts unless asked. */
  surveys(id: string, nowMs?: number, { charts = false }: Detail = {}): SurveyReport[] {
    return this.describeRuns(this.runs.of(id), nowMs, charts);
  }

  /** Takes two survey keys. */
  compare(first: string, second: string): Comparison | null {
    const [a, b] = [this.runs.runs.get(first), this.runs.runs.get(second)];
    if (a === undefined || b === undefined) return null;
    return compareRuns({ run: a, assessment: this.assessRun(a) }, { run: b, assessment: this.assessRun(b) });
  }

  /** The state that changed since `markSaved`. Null deletes the key. Add nothing until it is marked. */
  *changes(): Iterable<Change> {
    for (const shelf of this.shelves) yield* shelf.changes();
  }

  markSaved(): void {
    for (const shelf of this.shelves) shelf.markSaved();
  }

  /** Takes back what `changes` gave, in any order, before the first `add`. */
  restore(key: string, bytes: Uint8Array): void {
    if (this.roster.restore(key, bytes)) return;
    this.air.restore(key, bytes);
    this.runs.restore(key, bytes);
    this.skips.shelf.restore(key, bytes);
  }

  private get shelves(): Pick<Shelf<never>, 'changes' | 'markSaved'>[] {
    const { roster, air, runs, skips } = this;
    return [roster.shelf, air.shelf, air.gateways, runs.runs, runs.nodes, skips.shelf];
  }

  private addUplink(uplink: Uplink): boolean {
    const frame = frameOf(uplink);
    const device = uplink.id === null ? null : this.roster.admit(uplink.id, uplink.trust, uplink.name);
    let isNew = uplink.id === null;
    if (device === null) this.air.carry(frame);
    else {
      isNew = this.counter.add(device, frame);
      if (isNew && uplink.position) device.position = uplink.position;
    }
    for (const { gatewayId, position } of uplink.receptions) {
      if (position) this.air.place(gatewayId ?? UNNAMED_GATEWAY, position);
    }
    return isNew;
  }

  /** A test node is judged by its latest run, until it goes back to sending ordinary frames. */
  private currentRun(device: Device): Run | undefined {
    if (!device.latest?.survey) return undefined;
    return this.runs.of(device.id).findLast(({ probes }) => probes.length > 0);
  }

  private assessRun(run: Run): Assessment {
    const assessment = this.assessedRuns.get(run) ?? assess(runSubject(run), this.question);
    this.assessedRuns.set(run, assessment);
    return assessment;
  }

  private assessDevice(device: Device): Assessment {
    const run = this.currentRun(device);
    return run === undefined ? assess(deviceSubject(this.air, device), this.question) : this.assessRun(run);
  }

  private describe(device: Device, { charts }: Detail): DeviceReport {
    const run = this.currentRun(device);
    const subject = deviceSubject(this.air, device);
    const assessment = run === undefined ? assess(subject, this.question) : this.assessRun(run);
    const loss = lifetimeLoss(subject, assessment.loss, assessment.firstSegment);
    const context = { runs: this.runs.of(device.id), run, allowed: this.question.allowed };
    const report = deviceReport(device, { ...assessment, loss }, context);
    if (!charts) return report;
    const history = historyOf(device, subject, this.question);
    return { ...report, charts: { ...chartsOf(device.tally), history } };
  }

  private describeRuns(runs: readonly Run[], nowMs: number | undefined, charts: boolean): SurveyReport[] {
    if (runs.length === 0) return [];
    const gateways = this.air.gateways.all().flatMap(({ position }) => position ?? []);
    return runs.map((run) =>
      runReport(run, this.assessRun(run), {
        deviceName: this.roster.shelf.get(run.device)?.name ?? null,
        isLatest: this.runs.of(run.device).at(-1) === run,
        nowMs: nowMs ?? this.air.lastMs,
        gateways,
        charts,
      }),
    );
  }
}
