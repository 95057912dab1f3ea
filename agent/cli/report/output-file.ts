// The files that `report` writes.
import { accessSync, closeSync, constants, openSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageError, fileError } from '../../domain/errors';

export const STANDARD_OUTPUT = '-';

function identityOf(path: string): string {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : resolve(path);
  } catch {
    return resolve(path);
  }
}

/** Finds a wrong path before a long read, and keeps a slip of the hand from overwriting a log. */
export function checkOutputs(outputs: string[], inputs: string[]): void {
  const taken = new Set(inputs.filter((path) => path !== STANDARD_OUTPUT).map(identityOf));
  for (const path of outputs) {
    if (taken.has(identityOf(path))) {
      throw new UsageError(
        `${path} is named twice and would be overwritten; give each output a path of its own.`,
      );
    }
    taken.add(identityOf(path));
    try {
      accessSync(dirname(path), constants.F_OK);
      // Opening a folder for writing fails, and so gives the usual message.
      if (path !== STANDARD_OUTPUT && statSync(path, { throwIfNoEntry: false })?.isDirectory())
        openSync(path, 'r+');
    } catch (error) {
      throw fileError('write', path, error);
    }
  }
}

/** Opens its file at the first write, so that a run that fails before then leaves an older one alone. */
export class OutputFile {
  private descriptor: number | null = null;

  constructor(private readonly path: string) {}

  write(content: string | Buffer): void {
    if (this.path === STANDARD_OUTPUT) return void process.stdout.write(content);
    try {
      writeFileSync((this.descriptor ??= openSync(this.path, 'w')), content);
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }

  close(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
  }
}

export function writePieces(path: string, pieces: Iterable<string>): void {
  const file = new OutputFile(path);
  for (const piece of pieces) if (piece !== '') file.write(piece);
  file.close();
}
