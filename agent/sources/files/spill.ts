// A temporary file for sorted observations that do not fit in memory.
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { UserError, messageOf } from '../../domain/errors';
import type { Observation } from '../../domain/observation';

/** An observation and its place in the order. */
export interface Entry {
  timeMs: number;
  file: number;
  /** Rises from a file's oldest observation to its newest. */
  position: number;
  observation: Observation;
}

export interface BlockAddress {
  offset: number;
  bytes: number;
}

export class SpillFile {
  private descriptor: number | null = null;
  private size = 0;

  write(entries: Entry[]): BlockAddress {
    const rows = entries.map(({ timeMs, file, position, observation }) => [
      timeMs,
      file,
      position,
      observation,
    ]);
    // The temporary folder is often in memory, so size matters.
    const block = deflateRawSync(JSON.stringify(rows), { level: 1 });
    try {
      writeFileSync(this.open(), block);
    } catch (error) {
      throw new UserError(
        `Cannot sort the frames in ${tmpdir()} (${messageOf(error)}); set TMPDIR to a folder with room.`,
      );
    }
    this.size += block.length;
    return { offset: this.size - block.length, bytes: block.length };
  }

  read({ offset, bytes }: BlockAddress): Entry[] {
    const block = Buffer.allocUnsafe(bytes);
    readSync(this.open(), block, 0, bytes, offset);
    const rows = JSON.parse(inflateRawSync(block).toString()) as [number, number, number, Observation][];
    return rows.map(([timeMs, file, position, observation]) => ({ timeMs, file, position, observation }));
  }

  close(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = null;
  }

  /** The name is removed at once, so that nothing is left however the process ends. */
  private open(): number {
    if (this.descriptor === null) {
      const path = join(tmpdir(), `chirpmeter-${randomUUID()}`);
      this.descriptor = openSync(path, 'wx+', 0o600);
      unlinkSync(path);
    }
    return this.descriptor;
  }
}
