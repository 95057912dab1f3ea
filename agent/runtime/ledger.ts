// The durable side of an agent: the database, the spool, and the analysis folded from them.
import { join } from 'node:path';
import { Analysis, type AnalysisOptions } from '../analysis/analysis';
import type { Claim } from '../domain/downlink';
import { messageOf } from '../domain/errors';
import { type Observation, skipped } from '../domain/observation';
import type { Uplink } from '../domain/uplink';
import { withoutCredentials } from '../domain/url';
import type { Session } from '../store/database';
import { Spool } from '../store/spool';
import { UnreachableError } from '../store/sql';
import type { ServiceStatus } from '../web/status';
import { clockBehindDatabase } from './clock-watch';
import { type Fate, Intake } from './intake';
import { type Grant, Journal } from './journal';
import type { Monitor } from './monitor';
import { type Folded, Replica } from './replica';
import { type Retention, applyRetention } from './retention';

export interface LedgerSettings extends AnalysisOptions {
  dataFolder: string;
  /** A PostgreSQL URL, or null for SQLite in the data folder. */
  database: string | null;
  retention: Retention;
}

export interface SessionHolder {
  takeChanges(): Session[];
  restore(key: string, state: string): void;
}

const RECENT_FRAMES = 100;
const HOUR_MS = 3_600_000;

export class Ledger {
  readonly spool: Spool;
  /** Resolves when the first attempt to open the database is over, with an error that waiting cannot cure. */
  readonly opened: Promise<Error | null>;
  readonly recentFrames: Uplink[] = [];
  /** Told of what was stored late or by another agent, and so belongs to no message in a flow. */
  readonly listeners = new Set<(entry: Folded, origin: 'backlog' | 'fleet') => void>();
  private readonly location: string;
  private readonly intake: Intake;
  private readonly replica: Replica;
  private readonly journal: Journal;
  private readonly hourly: NodeJS.Timeout;
  private frameClockOffsetMs = 0;

  constructor(
    private readonly settings: LedgerSettings,
    private readonly sessions: SessionHolder,
    private readonly monitor: Monitor,
  ) {
    const { region, target, dataFolder, database } = settings;
    this.location = database ?? join(dataFolder, 'chirpmeter.sqlite');
    this.replica = new Replica({
      createAnalysis: () => new Analysis({ region, target }),
      restoreSessions: (rows) => this.restoreSessions(rows),
      folded: (entry, own) => this.noteFolded(entry, own),
    });
    this.spool = new Spool(dataFolder);
    this.intake = new Intake(this.spool, (count) => this.shed(count));
    this.journal = new Journal(this.location, this.intake, this.replica, {
      takeSessions: () => this.copySessions(sessions.takeChanges()),
      backlog: (entry) => this.tell(entry, 'backlog'),
      problem: (part, message) => monitor.warn(part, message),
    });
    this.opened = this.open();
    this.hourly = setInterval(() => void this.prune(), HOUR_MS);
  }

  get analysis(): Analysis {
    return this.replica.analysis;
  }

  get sequence(): number {
    return this.replica.sequence;
  }

  get connected(): boolean {
    return this.journal.connected;
  }

  get hasRoom(): boolean {
    return !this.intake.full;
  }

  get isShared(): boolean {
    return this.settings.database !== null;
  }

  /** The present on the clock that stamps the frames, which may be a gateway's. */
  nowMs(): number {
    return Date.now() + this.frameClockOffsetMs;
  }

  record(observation: Observation, settle?: (fate: Fate) => void): void {
    if (observation.kind === 'uplink' && observation.timeMs !== null) {
      this.frameClockOffsetMs = observation.timeMs - Date.now();
    }
    this.journal.append({ observation, settle });
  }

  claim(claims: Claim[], answer: (grant: Grant) => void): void {
    this.journal.claim(claims, answer);
  }

  park(): Promise<void> {
    return this.journal.park();
  }

  /** Counts input that found no room. */
  shed(count: number): void {
    const detail = 'Frames came faster than they could be stored, and some were dropped.';
    this.monitor.counters.shed += count;
    this.monitor.notice('shed', detail);
    this.record({ ...skipped('overload', detail), count });
  }

  async *storedUplinks(): AsyncIterable<Uplink[]> {
    const last = this.sequence;
    for (let after = 0; after < last;) {
      const entries = await this.journal.use((database) => database.read(after, last));
      yield entries.flatMap(({ observation }) => (observation.kind === 'uplink' ? [observation] : []));
      after = entries.at(-1)?.sequence ?? last;
    }
  }

  status(): ServiceStatus {
    const problem = this.monitor.warning('database');
    const working = this.journal.connected ? 'up' : 'connecting';
    return {
      description: this.isShared ? withoutCredentials(this.location) : 'SQLite',
      state: problem === null ? working : 'down',
      problem,
      waiting: this.intake.onDisk,
    };
  }

  async close(): Promise<void> {
    clearInterval(this.hourly);
    await this.journal.close();
    this.spool.close();
  }

  private async open(): Promise<Error | null> {
    try {
      if (this.isShared) for (const [key, state] of this.spool.sessions()) this.sessions.restore(key, state);
      const { writtenMs } = await this.journal.open();
      this.monitor.notice('clock', clockBehindDatabase(Date.now(), writtenMs));
      return null;
    } catch (error) {
      this.monitor.warn('database', messageOf(error));
      return error instanceof UnreachableError ? null : (error as Error);
    }
  }

  private async prune(): Promise<void> {
    // The journal reports a failing database, and the next hour tries again.
    await applyRetention(this.journal, this.replica, this.spool.agentId, this.settings.retention).catch(
      () => undefined,
    );
  }

  private restoreSessions(rows: Session[]): void {
    for (const [key, state] of this.copySessions(rows)) this.sessions.restore(key, state);
  }

  /** With a local copy, joined devices are still known after a start without PostgreSQL. */
  private copySessions(rows: Session[]): Session[] {
    if (!this.isShared || rows.length === 0) return rows;
    try {
      this.spool.keepSessions(rows);
      this.monitor.warn('sessions', null);
    } catch (error) {
      this.monitor.warn('sessions', messageOf(error));
    }
    return rows;
  }

  private noteFolded(entry: Folded, own: boolean): void {
    // Until it is connected the journal replays what flows have already seen.
    if (!own && this.journal.connected) this.tell(entry, 'fleet');
    if (entry.observation.kind !== 'uplink' || !entry.isNew) return;
    if (own) this.monitor.counters.uplinks++;
    if (this.recentFrames.push(entry.observation) > RECENT_FRAMES) this.recentFrames.shift();
  }

  private tell(entry: Folded, origin: 'backlog' | 'fleet'): void {
    for (const listener of this.listeners) listener(entry, origin);
  }
}
