// JSON files as people write and save them. Errors never quote the text, which may hold keys.
import type { ParseError } from 'jsonc-parser';
import { UserError } from './errors';

const MAX_NESTING = 64;

export function decodeText(bytes: Buffer): string {
  // JSON starts with an ASCII character, so UTF-16 shows even without its byte-order mark.
  const littleEndian = bytes[0] === 0xff || (bytes[0] !== 0 && bytes[1] === 0);
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  try {
    return new TextDecoder(littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8', {
      fatal: true,
    }).decode(bytes);
  } catch {
    throw new UserError('The text is neither UTF-8 nor UTF-16; save it as UTF-8.');
  }
}

/** Forgives trailing commas, and names the place of an error without quoting it as JSON.parse would. */
function parseHandWrittenJson(text: string): unknown {
  const { visit, printParseErrorCode, parse } = require('jsonc-parser') as typeof import('jsonc-parser');
  // Comments are refused, since a command that rewrites the file would lose them.
  const options = { allowTrailingComma: true, disallowComments: true };
  let depth = 0;
  const open = (): void => {
    if (++depth > MAX_NESTING) throw new UserError(`The JSON is nested more than ${MAX_NESTING} deep.`);
  };
  const close = (): void => void depth--;
  const onError = (
    code: ParseError['error'],
    _offset: number,
    _length: number,
    line: number,
    column: number,
  ): never => {
    const cause = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const cure = cause.includes('comment') ? 'JSON has no comments' : 'check its quotes and commas';
    throw new UserError(`Line ${line + 1}, column ${column + 1} is not valid JSON (${cause}); ${cure}.`);
  };
  visit(
    text,
    { onError, onArrayBegin: open, onObjectBegin: open, onArrayEnd: close, onObjectEnd: close },
    options,
  );
  return parse(text, [], options);
}

export function parseJsonText(text: string): unknown {
  const unmarked = text.replace(/^\ufeff/, '');
  try {
    return JSON.parse(unmarked);
  } catch {
    return parseHandWrittenJson(unmarked);
  }
}
