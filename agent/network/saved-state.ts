// The state that outlives a restart and that the agents of a fleet share. Each record is small JSON
// with a version, and has a merge that never goes back. No record holds a key.
import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../domain/errors';

const VERSION = 1;

export interface RecordKind<State extends object> {
  /** The start of its keys. */
  name: string;
  empty(): State;
  /** On a tie `theirs` wins, since it is the one that was stored. */
  merge(ours: State, theirs: State): State;
}

export class Saved<State extends object> {
  constructor(
    readonly key: string,
    public state: State,
    private readonly changed: Set<Saved<object>>,
  ) {}

  /** Call after changing `state`. */
  touch(): void {
    this.changed.add(this);
  }
}

function readRecord(key: string, json: string): object {
  let record: { v?: unknown } | null = null;
  try {
    record = JSON.parse(json) as { v?: unknown } | null;
  } catch {
    // Reported below, like any other record without a version.
  }
  const { v: version, ...state } = record ?? {};
  if (typeof version !== 'number')
    throw new UserError(`The stored session ${key} is damaged; restore a backup of the database.`);
  if (version > VERSION) {
    throw new UserError(
      `The stored sessions have format ${version}, and this release reads up to ${VERSION}; upgrade Chirpmeter.`,
    );
  }
  return state;
}

export class StateBook {
  private readonly records = new Map<string, Saved<object>>();
  private readonly changed = new Set<Saved<object>>();

  constructor(private readonly kinds: readonly RecordKind<object>[]) {}

  open<State extends object>(kind: RecordKind<State>, id: string): Saved<State> {
    const key = `${kind.name}/${id}`;
    let record = this.records.get(key);
    if (record === undefined) this.records.set(key, (record = new Saved(key, kind.empty(), this.changed)));
    return record as Saved<State>;
  }

  takeChanges(): [key: string, json: string][] {
    const changes = Array.from(this.changed, ({ key, state }): [string, string] => [
      key,
      JSON.stringify({ v: VERSION, ...state }),
    ]);
    this.changed.clear();
    return changes;
  }

  /** Records of devices that are not listed now are kept, in case they come back. */
  restore(key: string, json: string): void {
    const stored = readRecord(key, json);
    const kind = this.kinds.find(({ name }) => key.startsWith(`${name}/`));
    // A later release may add kinds without changing the others.
    if (kind === undefined) return;
    const record = this.open(kind, key.slice(kind.name.length + 1));
    const theirs = { ...kind.empty(), ...stored };
    record.state = kind.merge(record.state, theirs);
    if (record.state !== theirs && !isDeepStrictEqual(record.state, theirs)) record.touch();
  }
}
