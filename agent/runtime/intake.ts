// Observations on their way to the database, first in first out. They wait in memory for the next
// commit, and on disk while the database is away.
import type { Claim } from '../domain/downlink';
import type { Observation, Skipped } from '../domain/observation';
import type { Spool } from '../store/spool';
import type { Folded } from './replica';

/** 'parked' is safe on disk and will come back as backlog; 'shed' found no room and was counted. */
export type Fate = Folded | 'parked' | 'shed';

export interface Entry {
  observation: Observation;
  /** Absent once the entry has been through the spool. */
  settle?: (fate: Fate) => void;
}

export interface Parcel {
  token: Claim;
  entries: Entry[];
  /** Set when it was read back from disk. */
  spoolId?: number;
}

export const MEMORY_ENTRIES = 20_000;
/** Small enough that committing one does not hold up an acknowledgement. */
export const PARCEL_ENTRIES = 200;

export class Intake {
  private readonly loose: Entry[] = [];
  private readonly sealed: Parcel[] = [];
  /** A flood of bad input makes one row per reason and commit. */
  private readonly skips = new Map<string, Skipped>();
  private inMemory = 0;

  constructor(
    private readonly spool: Spool,
    private readonly shed: (count: number) => void,
  ) {}

  get count(): number {
    return this.inMemory + this.skips.size + this.onDisk;
  }

  get full(): boolean {
    return this.inMemory >= MEMORY_ENTRIES;
  }

  get onDisk(): number {
    return this.spool.count('database');
  }

  add(entry: Entry): void {
    const { observation } = entry;
    if (observation.kind === 'skipped') {
      const count = observation.count + (this.skips.get(observation.reason)?.count ?? 0);
      this.skips.set(observation.reason, { ...observation, count });
      entry.settle?.('parked');
    } else if (!this.full) {
      this.loose.push(entry);
      this.inMemory++;
    } else {
      this.shed(1);
      entry.settle?.('shed');
    }
  }

  /** The oldest parcel, which may be empty. It stays here until `remove`. */
  oldest(): Parcel {
    const waiting = this.onDisk > 0 ? this.spool.oldest('database') : undefined;
    if (waiting === undefined) return this.sealed[0] ?? this.seal();
    const { token, observations } = JSON.parse(waiting.body) as { token: Claim; observations: Observation[] };
    return { token, entries: observations.map((observation) => ({ observation })), spoolId: waiting.id };
  }

  remove(parcel: Parcel): void {
    if (parcel.spoolId !== undefined) return this.spool.remove('database', parcel.spoolId);
    this.sealed.shift();
    this.inMemory -= parcel.entries.length;
  }

  /** Moves all that is in memory to disk. If that throws, the rest stays in memory. */
  spill(): void {
    while (this.sealed.length + this.loose.length + this.skips.size > 0) {
      const parcel = this.sealed[0] ?? this.seal();
      const { token, entries } = parcel;
      const body = JSON.stringify({ token, observations: entries.map((entry) => entry.observation) });
      const parked = entries.length === 0 || this.spool.push('database', entries.length, body);
      this.remove(parcel);
      if (!parked) this.shed(entries.length);
      for (const entry of entries) entry.settle?.(parked ? 'parked' : 'shed');
    }
  }

  private seal(): Parcel {
    const entries = this.loose.splice(0, PARCEL_ENTRIES);
    for (const observation of this.skips.values()) entries.push({ observation });
    this.inMemory += this.skips.size;
    this.skips.clear();
    const parcel = { token: this.spool.nextToken(), entries };
    this.sealed.push(parcel);
    return parcel;
  }
}
