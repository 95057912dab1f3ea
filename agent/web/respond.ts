import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';

/** A request that cannot be answered. The message goes to the user. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const JSON_TYPE = 'application/json; charset=utf-8';

export function send(res: ServerResponse, status: number, type: string, body: string | Buffer): void {
  res.writeHead(status, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) }).end(body);
}

export function sendJson(res: ServerResponse, value: unknown, status = 200): void {
  send(res, status, JSON_TYPE, JSON.stringify(value));
}

export type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** The network server shares this event loop and has a receive window to meet. */
const SLICE_MS = 5;
const SLICE_BYTES = 64 * 1024;

async function* inSlices(pieces: Pieces): AsyncIterable<Buffer> {
  let slice: Uint8Array[] = [];
  let bytes = 0;
  let startedMs = performance.now();
  for await (const piece of pieces) {
    const encoded = typeof piece === 'string' ? Buffer.from(piece) : piece;
    slice.push(encoded);
    bytes += encoded.length;
    if (bytes < SLICE_BYTES && performance.now() - startedMs < SLICE_MS) continue;
    yield Buffer.concat(slice);
    await yieldToEventLoop();
    [slice, bytes, startedMs] = [[], 0, performance.now()];
  }
  yield Buffer.concat(slice);
}

/**
 * Sends a body of any size in bounded memory, at the pace of the reader. A failure before the first
 * slice can still be answered with a status; a later one breaks the connection, so that a part never
 * passes for the whole.
 */
export async function sendPieces(
  res: ServerResponse,
  headers: Record<string, string>,
  pieces: Pieces,
): Promise<void> {
  const slices = inSlices(pieces)[Symbol.asyncIterator]();
  const first = await slices.next();
  res.writeHead(200, headers).write(first.value);
  try {
    if (res.req.method === 'HEAD') res.end();
    else await pipeline({ [Symbol.asyncIterator]: () => slices }, res);
  } finally {
    await slices.return?.();
  }
}
