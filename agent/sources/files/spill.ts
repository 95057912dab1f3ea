// A temporary file for sorted observations that do not fit in memory.
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { UserError, messageOf } from '../../domain/errors';
import { type Entry, type Packed, pack, unpack } from './entry';

export interface BlockAddress {
  offset: number;
  bytes: number;
}

export class SpillFile {
  private descriptor: number | null = null;
  private size = 0;

  write(entries: Entry[]): BlockAddress {
    // The temporary folder is often in memory, so size matters.
    const block = deflateRawSync(JSON.stringify(entries.map(pack)), { level: 1 });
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
    return (JSON.parse(inflateRawSync(block).toString()) as Packed[]).map(unpack);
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
