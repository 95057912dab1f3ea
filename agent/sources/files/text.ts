// Bytes to text, with "\n" for every kind of line end.
import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { UsageError } from '../../domain/errors';
import type { FileContext } from './reader';

/* oxlint-disable no-control-regex -- a saved terminal keeps its colour codes */
const COLOUR = /\x1b\[[\d;]*m/g;
const UNFINISHED_COLOUR = /\x1b(\[[\d;]*)?$/;

export function parseEncoding(label: string): string {
  try {
    return new TextDecoder(label.replace(/^utf16/i, 'utf-16')).encoding;
  } catch {
    throw new UsageError(`Unknown encoding "${label}"; give one such as utf-8, utf-16le or windows-1252.`);
  }
}

/** By its byte-order mark, or by the NUL beside every Latin letter. */
export function utf16Of(head: Buffer): 'utf-16le' | 'utf-16be' | null {
  const start = head.toString('latin1', 0, 8);
  if (/^\xff\xfe|^([^\0]\0){4}/.test(start)) return 'utf-16le';
  return /^\xfe\xff|^(\0[^\0]){4}/.test(start) ? 'utf-16be' : null;
}

/** For a table. A log stays UTF-8, since its stray bytes are line noise rather than a code page. */
function looksLikeCodePage(chunk: Buffer): boolean {
  const text = new TextDecoder().decode(chunk, { stream: true });
  return text.includes('\ufffd') && !/\{\s*"/.test(text) && !/[^\0-\x7f\ufffd]/.test(text);
}

export async function* decodeText(
  head: Buffer,
  chunks: AsyncIterable<Buffer>,
  context: FileContext,
): AsyncGenerator<string> {
  const declared = context.encoding ?? utf16Of(head);
  let decoder = new TextDecoder(declared ?? 'utf-8');
  let settled = declared !== null;
  let afterReturn = false;
  let warned = false;
  let unfinished = '';
  for await (const chunk of chunks) {
    // ASCII reads the same either way, so the choice can wait for the first other byte.
    if (!settled && !isAscii(chunk)) {
      settled = true;
      if (looksLikeCodePage(chunk)) {
        decoder = new TextDecoder('windows-1252');
        context.warn(
          `${context.name} is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding.`,
        );
      }
    }
    const text: string = settled ? decoder.decode(chunk, { stream: true }) : chunk.toString('latin1');
    if (!warned && text.includes('\ufffd')) {
      warned = true;
      context.warn(
        `${context.name} has bytes that are not ${decoder.encoding.toUpperCase()}; if names look wrong, give --encoding.`,
      );
    }
    const rest = afterReturn && text.startsWith('\n') ? text.slice(1) : text;
    afterReturn = text.endsWith('\r');
    // NULs are what a power cut leaves in a log, and marks what joining files leaves.
    const plain = unfinished + rest.replace(/\r+\n?/g, '\n').replace(/[\0\ufeff]+/g, '');
    unfinished = UNFINISHED_COLOUR.exec(plain.slice(-40))?.[0] ?? '';
    yield plain.slice(0, plain.length - unfinished.length).replace(COLOUR, '');
  }
}
