// A test node's numbering of its runs, and what users have said about its sites.
import type { SiteNote } from '../../domain/observation';
import type { Position } from '../../domain/uplink';
import type { Run } from './run';

/** A second note this soon corrects the first. */
const CORRECTION_MS = 60_000;
/** A node announces no more unheard runs than this. */
const MAX_WAITING_NOTES = 16;
const MAX_SITE_NOTES = 4096;

export type Note = Pick<SiteNote, 'site' | 'name' | 'position' | 'timeMs'>;

export interface TestNode {
  id: string;
  era: number;
  /** 0 before the first. */
  latestRun: number;
  /** About numbered sites. */
  notes: Note[];
  /** About the next runs, oldest first. */
  waiting: Note[];
  /** A position that came before any other frame of its run. */
  fix: { runLowByte: number; position: Position } | null;
}

export function createNode(id: string): TestNode {
  return { id, era: 0, latestRun: 0, notes: [], waiting: [], fix: null };
}

export function applyNote(subject: Run | Note, { name, position }: Pick<Note, 'name' | 'position'>): void {
  subject.name = name ?? subject.name;
  subject.position = position ?? subject.position;
}

export function keepNote(node: TestNode, { site, name, position, timeMs }: SiteNote): void {
  const [notes, most] = site === null ? [node.waiting, MAX_WAITING_NOTES] : [node.notes, MAX_SITE_NOTES];
  const same = notes.findLast(
    (note) => note.site === site && (site !== null || timeMs - note.timeMs < CORRECTION_MS),
  );
  if (same !== undefined) applyNote(same, { name, position });
  else if (notes.push({ site, name, position, timeMs }) > most) notes.shift();
}

/**
 * Gives the waiting notes to runs that have just come to light, oldest first. Dead sites come to light
 * together with a later run, so a note skips those that must have begun before it was written.
 */
export function handOutNotes(
  node: TestNode,
  runs: Run[],
  newestStartMs: number | null,
  runMs: number | null,
): void {
  let slot = -1;
  for (const note of node.waiting.splice(0)) {
    const runsSince =
      newestStartMs === null || !runMs ? Infinity : Math.floor((newestStartMs - note.timeMs) / runMs);
    slot = Math.min(runs.length - 1, Math.max(slot + 1, runs.length - 1 - runsSince));
    applyNote(runs[slot] as Run, note);
  }
}
