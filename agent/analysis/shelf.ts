// Records of one kind, and which of them have changed since they were last stored.
//
// Stored form, version 1: the version in one byte, the length of the JSON in four (least significant
// first), the record as JSON, and then its timeline if it has one.
import { UserError } from '../domain/errors';
import { isTimeline } from '../wasm/estimator';

const VERSION = 1;
const HEADER_BYTES = 5;

export type Change = [key: string, bytes: Uint8Array | null];

interface Stored {
  id: string;
  timeline?: Uint8Array;
}

function encode({ timeline, ...fields }: Stored): Uint8Array {
  const json = JSON.stringify(fields);
  const length = Buffer.byteLength(json);
  const bytes = Buffer.allocUnsafe(HEADER_BYTES + length + (timeline?.length ?? 0));
  bytes.writeUInt8(VERSION, 0);
  bytes.writeUInt32LE(length, 1);
  bytes.write(json, HEADER_BYTES);
  if (timeline !== undefined) bytes.set(timeline, HEADER_BYTES + length);
  return bytes;
}

function split(bytes: Buffer): [fields: Stored, tail: Uint8Array] | null {
  try {
    const end = HEADER_BYTES + bytes.readUInt32LE(1);
    const tail = bytes.subarray(end);
    return isTimeline(tail) ? [JSON.parse(bytes.toString('utf8', HEADER_BYTES, end)) as Stored, tail] : null;
  } catch {
    return null;
  }
}

function decode(key: string, stored: Uint8Array): [fields: Stored, tail: Uint8Array] {
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  if ((bytes[0] ?? 0) > VERSION) {
    throw new UserError(
      `The saved analysis has format ${bytes[0]}, from a newer Chirpmeter; upgrade this one.`,
    );
  }
  const parts = split(bytes);
  if (parts !== null) return parts;
  throw new UserError(`The saved analysis is damaged at ${key}; restore the database from a backup.`);
}

export class Shelf<Item extends Stored> {
  private readonly items = new Map<string, Item>();
  private readonly changed = new Set<string>();
  /** What the store holds. Other records leave no trace when deleted, so churn takes no memory. */
  private readonly stored = new Set<string>();

  constructor(
    private readonly kind: string,
    private readonly hasTimelines = false,
  ) {}

  get size(): number {
    return this.items.size;
  }

  get(id: string): Item | undefined {
    return this.items.get(id);
  }

  /** In an order that a restore does not keep, so sort before showing them. */
  all(): Item[] {
    return [...this.items.values()];
  }

  put(item: Item): Item {
    this.items.set(item.id, item);
    return this.touch(item);
  }

  touch(item: Item): Item {
    this.changed.add(item.id);
    return item;
  }

  delete({ id }: Item): void {
    this.items.delete(id);
    if (this.stored.has(id)) this.changed.add(id);
    else this.changed.delete(id);
  }

  /** Encodes each record when it is asked for, since all at once would double a large fleet's memory. */
  *changes(): Iterable<Change> {
    for (const id of this.changed) {
      const item = this.items.get(id);
      // Quoting keeps characters that a database would refuse out of the key.
      yield [`${this.kind}/${JSON.stringify(id)}`, item === undefined ? null : encode(item)];
    }
  }

  markSaved(): void {
    for (const id of this.changed) {
      if (this.items.has(id)) this.stored.add(id);
      else this.stored.delete(id);
    }
    this.changed.clear();
  }

  /** Null when the key is of another kind. */
  restore(key: string, bytes: Uint8Array): Item | null {
    if (!key.startsWith(`${this.kind}/`)) return null;
    const [item, tail] = decode(key, bytes);
    if (this.hasTimelines) item.timeline = new Uint8Array(tail);
    this.items.set(item.id, item as Item);
    this.stored.add(item.id);
    return item as Item;
  }
}
