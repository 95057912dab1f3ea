// Reads log files of any supported format, as one stream of observations, oldest first.
import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileError } from '../domain/errors';
import { type Observation, type Skipped, skipped } from '../domain/observation';
import { withCopiesMerged } from './files/copies';
import { STANDARD_INPUT, UnsupportedFile, closeInput, openInput } from './files/input';
import type { FileOptions } from './files/reader';
import { readInput } from './files/recognise';
import { Timeline } from './files/timeline';

export interface ReadOptions extends FileOptions {
  /** Reading is the first half of the work and handing on the second. A pipe's fraction is null. */
  progress?(fraction: number | null, note: string): void;
}

interface Source {
  path: string;
  /** Null for a pipe. */
  bytes: number | null;
}

const MAX_REASONS = 100;

/** A folder stands for the files in it. */
function sourcesAt(path: string): Source[] {
  if (path === STANDARD_INPUT) return [{ path, bytes: null }];
  let names: string[];
  try {
    const stats = statSync(path);
    if (!stats.isDirectory()) return [{ path, bytes: stats.isFile() ? stats.size : null }];
    const entries = readdirSync(path, { withFileTypes: true });
    names = entries.filter((entry) => entry.isFile() || entry.isDirectory()).map(({ name }) => name);
  } catch (error) {
    throw fileError('read', path, error);
  }
  return names.filter((name) => !name.startsWith('.')).flatMap((name) => sourcesAt(join(path, name)));
}

/** Keeps the first explanation of each reason, since the first damage is the one to look at. */
function tally(skips: Map<string, Skipped>, skip: Skipped): void {
  const reason = skips.has(skip.reason) || skips.size < MAX_REASONS ? skip.reason : 'other';
  const known = skips.get(reason);
  if (known === undefined) skips.set(reason, { ...skip, reason });
  else known.count += skip.count;
}

async function collect(sources: Source[], timeline: Timeline, options: ReadOptions): Promise<Skipped[]> {
  const totalBytes = sources.reduce((sum, { bytes }) => sum + (bytes ?? NaN), 0);
  const warn = options.warn ?? (() => undefined);
  const skips = new Map<string, Skipped>();
  const refusals: UnsupportedFile[] = [];
  let readBytes = 0;
  for (const { path } of sources) {
    const input = await openInput(path, (bytes) => {
      readBytes += bytes;
      options.progress?.(
        totalBytes > 0 ? readBytes / totalBytes / 2 : null,
        `${Math.round(readBytes / 1e6)} MB read`,
      );
    });
    const defaultDevice =
      sources.length === 1 ? 'device' : basename(path).replace(/(\.\w{1,6})?(\.gz)?$/, '');
    timeline.beginFile(input.name);
    try {
      for await (const batch of readInput(input, { ...options, name: input.name, defaultDevice, warn })) {
        for (const one of batch) {
          if (one.kind === 'skipped') tally(skips, one);
          else timeline.add(one);
        }
      }
    } catch (error) {
      if (!(error instanceof UnsupportedFile)) throw error;
      refusals.push(error);
      tally(skips, skipped('unreadable-file', error.message));
    } finally {
      await closeInput(input);
    }
  }
  if (refusals.length === sources.length)
    throw refusals[0] ?? new UnsupportedFile('There is no file in that folder.');
  for (const { message } of refusals) warn(message);
  return [...skips.values()].sort((a, b) => a.reason.localeCompare(b.reason, 'en'));
}

/** `-` is standard input. Nothing is given before all is read, since the oldest frame may come last. */
export async function* readFiles(
  paths: readonly string[],
  options: ReadOptions,
): AsyncGenerator<Observation[]> {
  const sources = [...new Set(paths)].sort().flatMap(sourcesAt);
  const timeline = new Timeline();
  try {
    yield await collect(sources, timeline, options);
    for (const batch of withCopiesMerged(timeline.inOrder())) {
      yield batch;
      const { given, length } = timeline;
      options.progress?.(0.5 + given / length / 2, `${given.toLocaleString('en')} counted`);
    }
  } finally {
    timeline.close();
  }
}
