// This agent's picture of the database: the analysis folded over the log, and the network's sessions.
import type { Analysis } from '../analysis/analysis';
import type { Observation } from '../domain/observation';
import type { Database, Head, Session } from '../store/database';

export interface Folded {
  observation: Observation;
  sequence: number;
  /** False for a frame that had been counted already, or that the analysis refused. */
  isNew: boolean;
}

export interface ReplicaOwner {
  createAnalysis(): Analysis;
  restoreSessions(sessions: Session[]): void;
  /** `own` is false for what was read back from the log. */
  folded(entry: Folded, own: boolean): void;
}

/** Bounds the replay after a crash, and so the time that a start takes. */
const CHECKPOINT_ENTRIES = 25_000;
/** In a flood, checkpoints of many devices would take a tenth of the time. */
const CHECKPOINT_REST_MS = 20_000;
/** Rare, to spare an SD card. */
const CHECKPOINT_EVERY_MS = 3_600_000;

export class Replica {
  analysis: Analysis;
  sequence = 0;
  revision = 0;
  private checkpoint = { sequence: 0, atMs: performance.now() };

  constructor(private readonly owner: ReplicaOwner) {
    this.analysis = owner.createAnalysis();
  }

  /** After connecting: the database may be far ahead, or be a restored backup that is behind. */
  async attach(database: Database): Promise<Head> {
    const head = await database.head();
    if (head.revision < this.revision) this.revision = 0;
    const [next] = await database.read(this.sequence, this.sequence + 1);
    const farBehind = head.checkpoint > this.sequence && (this.sequence === 0 || next === undefined);
    if (farBehind || head.sequence < this.sequence) await this.load(database);
    await this.catchUp(database, head);
    return head;
  }

  /** Takes in what was committed up to `head` without passing through this agent. */
  async catchUp(database: Database, head: Head): Promise<void> {
    await this.catchUpSessions(database, head);
    while (this.sequence < head.sequence) {
      const entries = await database.read(this.sequence, head.sequence);
      for (const { observation, sequence } of entries) this.fold(observation, sequence, false);
      // Rows that somebody deleted by hand are not waited for.
      if (entries.length === 0) this.sequence = head.sequence;
    }
  }

  async catchUpSessions(database: Database, head: Head): Promise<void> {
    if (head.revision <= this.revision) return;
    this.owner.restoreSessions(await database.sessionsAfter(this.revision));
    this.revision = head.revision;
  }

  fold(observation: Observation, sequence: number, own: boolean): Folded {
    this.sequence = sequence;
    const entry = { observation, sequence, isNew: this.analysis.add(observation) };
    this.owner.folded(entry, own);
    return entry;
  }

  get checkpointDue(): boolean {
    const behind = this.sequence - this.checkpoint.sequence;
    const waitMs = behind >= CHECKPOINT_ENTRIES ? CHECKPOINT_REST_MS : CHECKPOINT_EVERY_MS;
    return behind > 0 && performance.now() - this.checkpoint.atMs >= waitMs;
  }

  /** `pause` is called between its transactions, and must fold nothing. */
  async saveCheckpoint(database: Database, pause?: () => Promise<void>): Promise<void> {
    if (this.sequence === this.checkpoint.sequence) return;
    if (await database.checkpoint.save(this.sequence, this.analysis.changes(), pause))
      this.analysis.markSaved();
    this.noteCheckpoint();
  }

  private async load(database: Database): Promise<void> {
    const analysis = this.owner.createAnalysis();
    this.sequence = await database.checkpoint.load((key, state) => analysis.restore(key, state));
    this.analysis = analysis;
    this.noteCheckpoint();
  }

  private noteCheckpoint(): void {
    this.checkpoint = { sequence: this.sequence, atMs: performance.now() };
  }
}
