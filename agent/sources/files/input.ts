// A file or standard input as a stream of bytes, unzipped where needed.
import { createReadStream } from 'node:fs';
import { createGunzip } from 'node:zlib';
import { UserError, fileError } from '../../domain/errors';

export const STANDARD_INPUT = '-';
/** Formats are recognised from this much of a file. */
const HEAD_BYTES = 64 << 10;
/** Deflate expands at most a thousandfold, so this bounds what one step can hold. */
const GZIP_STEP_BYTES = 16 << 10;

/** A file that is none of the supported kinds. Among several files, the others are still read. */
export class UnsupportedFile extends UserError {}

export interface Input {
  name: string;
  head: Buffer;
  /** The whole content, `head` included. */
  chunks: AsyncIterable<Buffer>;
  /** Once `chunks` has ended: whether it ended early, in a damaged gzip stream. */
  cutShort(): boolean;
}

export function inputName(path: string): string {
  return path === STANDARD_INPUT ? 'standard input' : path;
}

async function* bytesOf(path: string, counted: (bytes: number) => void): AsyncGenerator<Buffer> {
  try {
    const stream: AsyncIterable<Buffer> = path === STANDARD_INPUT ? process.stdin : createReadStream(path);
    for await (const chunk of stream) {
      counted(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw fileError('read', inputName(path), error);
  }
}

async function peek(source: AsyncGenerator<Buffer>): Promise<Pick<Input, 'head' | 'chunks'>> {
  const first: Buffer[] = [];
  for (let bytes = 0; bytes < HEAD_BYTES;) {
    const next = await source.next();
    if (next.done) break;
    first.push(next.value);
    bytes += next.value.length;
  }
  const head = Buffer.concat(first);
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield head;
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { head, chunks: chunks() };
}

/** Not a pipeline, since a stream that fails throws away the output that it still holds. */
async function* gunzip(source: AsyncIterable<Buffer>, damaged: () => void): AsyncGenerator<Buffer> {
  const output: Buffer[] = [];
  const inflater = createGunzip({ chunkSize: HEAD_BYTES }).on('data', (chunk: Buffer) => output.push(chunk));
  let stepDone = (): void => undefined;
  inflater.on('error', damaged).on('close', () => stepDone());
  const step = (bytes: Buffer | null): Promise<void> =>
    new Promise((resolve) => {
      stepDone = resolve;
      if (inflater.closed) resolve();
      else if (bytes === null) inflater.end();
      else inflater.write(bytes, () => resolve());
    });
  for await (const chunk of source) {
    for (let at = 0; at < chunk.length && !inflater.destroyed; at += GZIP_STEP_BYTES) {
      await step(chunk.subarray(at, at + GZIP_STEP_BYTES));
      yield* output.splice(0);
    }
  }
  await step(null);
  yield* output;
}

/** `counted` hears of the bytes as stored, for a progress bar. */
export async function openInput(path: string, counted: (bytes: number) => void): Promise<Input> {
  let cutShort = false;
  let content = await peek(bytesOf(path, counted));
  if (content.head[0] === 0x1f && content.head[1] === 0x8b) {
    content = await peek(gunzip(content.chunks, () => (cutShort = true)));
  }
  return { name: inputName(path), ...content, cutShort: () => cutShort };
}

/** Reads to its end or not, an input holds its file open until this is called. */
export async function closeInput(input: Input): Promise<void> {
  for await (const _ of input.chunks) break;
}
