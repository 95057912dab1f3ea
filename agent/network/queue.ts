// A device's application downlinks, which wait for its next uplink.
import { createHash } from 'node:crypto';
import { normaliseHex } from '../devices/hex';
import type { DownlinkMessage } from '../domain/downlink';
import { UserError } from '../domain/errors';
import type { RecordKind } from './saved-state';

export const MAX_QUEUED = 16;
export const MAX_ATTEMPTS = 3;
/** The largest that any region's fastest data rate carries. */
const MAX_PAYLOAD_BYTES = 242;
const LAST_APPLICATION_PORT = 223;
/** A finished entry stays for this many more, so that another agent's older copy cannot bring it back. */
const REMEMBERED = 2 * MAX_QUEUED;

export interface Entry {
  serial: number;
  /** Of the message. Agents that are handed the same one at the same moment make the same entry. */
  digest: string;
  /** Of two copies of an entry, the higher revision holds. */
  revision: number;
  attempts: number;
  /** Null once it is finished. */
  message: DownlinkMessage | null;
}

export type WaitingEntry = Entry & { message: DownlinkMessage };

export interface Queue {
  /** Oldest first. Entries are replaced, never changed. */
  entries: Entry[];
}

export function waitingIn({ entries }: Queue): WaitingEntry[] {
  return entries.filter((entry): entry is WaitingEntry => entry.message !== null);
}

function isSameEntry(a: Entry, b: Entry): boolean {
  return a.serial === b.serial && a.digest === b.digest;
}

/** Takes what a flow or an MQTT client sent, whatever its types. */
function checkMessage({ fPort, payload, confirmed }: DownlinkMessage): DownlinkMessage {
  if (!Number.isInteger(fPort) || fPort < 1 || fPort > LAST_APPLICATION_PORT) {
    throw new UserError(`A downlink's fPort must be a whole number from 1 to ${LAST_APPLICATION_PORT}.`);
  }
  const hex = typeof payload === 'string' ? normaliseHex(payload) : null;
  if (hex === null || hex.length % 2 !== 0)
    throw new UserError("A downlink's payload must be pairs of hex digits.");
  if (hex.length > 2 * MAX_PAYLOAD_BYTES) {
    throw new UserError(
      `A downlink's payload holds at most ${MAX_PAYLOAD_BYTES} bytes, not ${hex.length / 2}.`,
    );
  }
  return { fPort, payload: hex, confirmed: confirmed === true };
}

/** Sorts, and forgets finished entries that every agent has long heard of. */
function tidy(entries: Entry[]): Entry[] {
  const lastFinished = Math.max(
    0,
    ...entries.filter(({ message }) => message === null).map(({ serial }) => serial),
  );
  return entries
    .filter(({ serial }) => serial > lastFinished - REMEMBERED)
    .sort((a, b) => a.serial - b.serial || a.digest.localeCompare(b.digest, 'en'));
}

export function enqueue(queue: Queue, unchecked: DownlinkMessage): void {
  const message = checkMessage(unchecked);
  if (waitingIn(queue).length >= MAX_QUEUED) {
    throw new UserError(
      `${MAX_QUEUED} downlinks wait for this device already; each goes out after one of its uplinks.`,
    );
  }
  const serial = (queue.entries.at(-1)?.serial ?? 0) + 1;
  const digest = createHash('sha256').update(JSON.stringify(message)).digest('hex').slice(0, 8);
  queue.entries = [...queue.entries, { serial, digest, revision: 0, attempts: 0, message }];
}

export function replaceEntry(queue: Queue, entry: Entry): void {
  queue.entries = tidy([...queue.entries.filter((other) => !isSameEntry(other, entry)), entry]);
}

export function finished(entry: Entry): Entry {
  return { ...entry, revision: entry.revision + 1, message: null };
}

export function attempted(entry: Entry): Entry {
  return { ...entry, revision: entry.revision + 1, attempts: entry.attempts + 1 };
}

function mergeQueues(ours: Queue, theirs: Queue): Queue {
  const outranks = (a: Entry, b: Entry): boolean => isSameEntry(a, b) && a.revision > b.revision;
  const stored = theirs.entries.filter((entry) => !ours.entries.some((own) => outranks(own, entry)));
  const own = ours.entries.filter((entry) => !stored.some((other) => isSameEntry(other, entry)));
  return { entries: tidy([...stored, ...own]) };
}

export const QUEUE: RecordKind<Queue> = { name: 'queue', empty: () => ({ entries: [] }), merge: mergeQueues };
