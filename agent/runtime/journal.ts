// The only writer to the database. It commits in batches, folds each batch once it is safe, and
// keeps trying while the database is away.
import type { Claim } from '../domain/downlink';
import { messageOf } from '../domain/errors';
import { Database, type Head, type Session } from '../store/database';
import { type Entry, type Intake, PARCEL_ENTRIES, type Parcel } from './intake';
import type { Folded, Replica } from './replica';

export interface JournalOwner {
  takeSessions(): Session[];
  /** An entry of this agent's was stored after the flow that brought it had let go of it. */
  backlog(entry: Folded): void;
  /** Null when that part works again. */
  problem(part: 'database' | 'spool', message: string | null): void;
}

/** 'taken': used before, in a fleet by the agent that answered first. */
export type Grant = 'granted' | 'taken' | 'away';

interface Request {
  claims: Claim[];
  answer(grant: Grant): void;
}

/** Few commits spare an SD card; a downlink cannot wait for that. */
const COMMIT_WAIT_MS = 500;
const DOWNLINK_WAIT_MS = 5;
/** For other agents' entries, and for a database that is away. */
const POLL_MS = 1000;

export class Journal {
  private database: Database | null = null;
  private readonly sessions = new Map<string, string>();
  private requests: Request[] = [];
  private queue: Promise<unknown> = Promise.resolve();
  private timer: { handle: NodeJS.Timeout; dueMs: number } | null = null;
  private notBeforeMs = 0;
  private closed = false;

  constructor(
    private readonly location: string,
    private readonly intake: Intake,
    private readonly replica: Replica,
    private readonly owner: JournalOwner,
  ) {}

  get connected(): boolean {
    return this.database !== null;
  }

  /** Rejects if the first connection fails, yet goes on trying until closed. */
  async open(): Promise<Head> {
    try {
      return await this.inTurn(() => this.connect());
    } finally {
      this.schedule(POLL_MS);
    }
  }

  append(entry: Entry): void {
    this.intake.add(entry);
    this.schedule(this.intake.count >= PARCEL_ENTRIES ? 0 : COMMIT_WAIT_MS);
  }

  /** Granted once the claims are on disk together with the sessions that made them. */
  claim(claims: Claim[], answer: (grant: Grant) => void): void {
    if (!this.connected) return answer('away');
    this.requests.push({ claims, answer });
    this.schedule(DOWNLINK_WAIT_MS);
  }

  /** Runs `work` between commits. Rejects while the database is away. */
  use<Result>(work: (database: Database) => Promise<Result>): Promise<Result> {
    return this.inTurn(() =>
      this.database ? work(this.database) : Promise.reject(new Error('The database is away.')),
    );
  }

  /** Puts what waits on disk instead of committing it, for when no flow could pass it on. */
  park(): Promise<void> {
    this.notBeforeMs = performance.now() + POLL_MS;
    return this.inTurn(async () => this.spill());
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer?.handle);
    await this.inTurn(async () => {
      this.takeSessions();
      this.spill();
      this.refuseRequests();
      try {
        if (this.database) await this.replica.saveCheckpoint(this.database);
      } catch (error) {
        this.owner.problem('database', messageOf(error));
      }
      await this.disconnect();
    });
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private schedule(waitMs: number): void {
    const nowMs = performance.now();
    const dueMs = Math.max(nowMs + waitMs, this.requests.length > 0 ? 0 : this.notBeforeMs);
    if (this.closed || (this.timer !== null && this.timer.dueMs <= dueMs)) return;
    clearTimeout(this.timer?.handle);
    const start = (): Promise<void> =>
      this.inTurn(() => {
        this.timer = null;
        return this.turn();
      });
    this.timer = { handle: setTimeout(start, dueMs - nowMs), dueMs };
  }

  private async turn(): Promise<void> {
    if (this.closed) return;
    try {
      this.takeSessions();
      // Behind a backlog or a slow connection attempt, new entries must not wait in memory.
      if (this.database === null || this.intake.onDisk > 0) this.spill();
      if (this.database === null) await this.connect();
      if (this.database !== null) await this.commit(this.database);
    } catch (error) {
      this.owner.problem('database', messageOf(error));
      this.notBeforeMs = performance.now() + POLL_MS;
      await this.disconnect();
      this.refuseRequests();
      this.spill();
    }
    const hurry = this.intake.onDisk > 0 || this.intake.count >= PARCEL_ENTRIES;
    this.schedule(hurry ? 0 : this.intake.count > 0 ? COMMIT_WAIT_MS : POLL_MS);
  }

  private async connect(): Promise<Head> {
    const database = await Database.open(this.location);
    try {
      const head = await this.replica.attach(database);
      this.database = database;
      return head;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  private async commit(database: Database): Promise<void> {
    this.takeSessions();
    if (this.intake.count + this.sessions.size + this.requests.length === 0) {
      await this.replica.catchUp(database, await database.head());
    } else {
      await this.commitOldest(database);
    }
    if (this.replica.checkpointDue)
      await this.replica.saveCheckpoint(database, () => this.serveDownlinks(database));
    this.owner.problem('database', null);
    this.owner.problem('spool', null);
  }

  /** Between the steps of a checkpoint, entries have to wait, but datagrams and downlinks must not. */
  private async serveDownlinks(database: Database): Promise<void> {
    await new Promise(setImmediate);
    if (this.requests.length === 0) return;
    this.takeSessions();
    await this.write(database, null);
  }

  /** Commits the sessions and claims that wait, with a parcel if given. Returns the head from before. */
  private async write(database: Database, parcel: Parcel | null): Promise<Head | null> {
    const sessions = [...this.sessions];
    const claims = this.requests.map((request) => request.claims);
    const batch = {
      token: parcel?.token ?? null,
      observations: parcel?.entries.map((entry) => entry.observation) ?? [],
      sessions,
      claims,
      seenRevision: this.replica.revision,
    };
    const appended = await database.append(batch, Date.now());
    if (parcel !== null) this.intake.remove(parcel);
    if (appended === null) return null;

    this.sessions.clear();
    for (const [index, request] of this.requests.splice(0, claims.length).entries()) {
      request.answer(appended.granted[index] ? 'granted' : 'taken');
    }
    await this.replica.catchUpSessions(database, appended.before);
    if (sessions.length > 0) this.replica.revision = appended.before.revision + 1;
    return appended.before;
  }

  private async commitOldest(database: Database): Promise<void> {
    const parcel = this.intake.oldest();
    const before = await this.write(database, parcel);
    if (before === null) return;
    await this.replica.catchUp(database, before);
    for (const { observation, settle } of parcel.entries) {
      const folded = this.replica.fold(observation, this.replica.sequence + 1, true);
      if (settle) settle(folded);
      else this.owner.backlog(folded);
    }
  }

  private takeSessions(): void {
    for (const [key, state] of this.owner.takeSessions()) this.sessions.set(key, state);
  }

  private spill(): void {
    try {
      this.intake.spill();
      this.owner.problem('spool', null);
    } catch (error) {
      this.owner.problem('spool', messageOf(error));
    }
  }

  private refuseRequests(): void {
    const requests = this.requests;
    this.requests = [];
    for (const request of requests) request.answer('away');
  }

  private async disconnect(): Promise<void> {
    const database = this.database;
    this.database = null;
    await database?.close().catch(() => undefined);
  }
}
