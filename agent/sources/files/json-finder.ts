// Finds the JSON objects in a stream of text, however they are laid out: one to a line, indented,
// back to back, in an array of any size, or behind a logger's prefix. It holds one object at a time.
import { MAX_MESSAGE_BYTES } from '../message';
import { parseJson } from '../values';

export interface Finds {
  /** `salvaged` marks an object inside a damaged one, where it may be a mere part of a message. */
  object(value: unknown, prefix: string, salvaged: boolean): void;
  text(line: string): void;
  damaged(atEndOfFile: boolean): void;
}

const MAX_DEPTH = 64;
const MAX_PREFIX_LENGTH = 2000;

enum Char {
  Newline = 0x0a,
  Space = 0x20,
  Quote = 0x22,
  Comma = 0x2c,
  Colon = 0x3a,
  OpenList = 0x5b,
  Backslash = 0x5c,
  CloseList = 0x5d,
  OpenObject = 0x7b,
  CloseObject = 0x7d,
}

type Extent = { state: 'whole' | 'damaged' | 'unfinished'; end: number };

/** Matches brackets. It notices early what follows a message that was cut, so that little is read twice. */
function extentOf(text: string, start: number): Extent {
  let depth = 0;
  let inString = false;
  let previous: number = Char.Colon;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (inString) {
      if (code === Char.Newline) return { state: 'damaged', end: at };
      if (code === Char.Backslash) at++;
      else if (code === Char.Quote) inString = false;
      continue;
    }
    if (code === Char.Quote) inString = true;
    else if (code === Char.OpenObject || code === Char.OpenList) {
      const expected = previous === Char.Colon || previous === Char.Comma || previous === Char.OpenList;
      if (!expected || ++depth > MAX_DEPTH) return { state: 'damaged', end: at };
    } else if ((code === Char.CloseObject || code === Char.CloseList) && --depth === 0) {
      return { state: 'whole', end: at + 1 };
    }
    if (code > Char.Space) previous = code;
  }
  return { state: 'unfinished', end: text.length };
}

/** Python writes NaN, and hands leave a last comma. A frame refused for that would count as lost. */
function parseLeniently(json: string): unknown {
  const mend = (found: string): string => (found[0] === '"' ? found : found === ',' ? '' : 'null');
  return parseJson(json) ?? parseJson(json.replace(/"(?:[^"\\]|\\.)*"|NaN|-?Infinity|,(?=\s*[\]}])/g, mend));
}

export class JsonFinder {
  /** Of what is being reported, from 1. */
  line = 1;
  private text = '';
  private at = 0;
  private damagedUntil = 0;
  private lineHadObject = false;

  constructor(private readonly finds: Finds) {}

  push(chunk: string, isLast = false): void {
    this.text = this.text.slice(this.at) + chunk;
    this.damagedUntil -= this.at;
    this.at = 0;
    const { text } = this;
    const objectStart = /\{\s*(?:"|$)/g;
    // Both searches are kept until they are passed, or a file of one long line would take quadratic time.
    let start = -1;
    let lineEnd = -1;
    while (this.at < text.length) {
      objectStart.lastIndex = this.at;
      if (start < this.at) start = objectStart.exec(text)?.index ?? text.length;
      if (lineEnd < this.at) lineEnd = text.indexOf('\n', this.at);
      if (lineEnd < 0) lineEnd = text.length;
      if (start < lineEnd) {
        if (!this.takeObject(start, lineEnd, isLast)) return;
      } else if (lineEnd < text.length || isLast) {
        this.takeRestOfLine(lineEnd);
      } else {
        this.at = Math.max(this.at, text.length - MAX_PREFIX_LENGTH);
        return;
      }
    }
  }

  private takeRestOfLine(lineEnd: number): void {
    if (!this.lineHadObject && this.at >= this.damagedUntil)
      this.finds.text(this.text.slice(this.at, lineEnd));
    this.lineHadObject = false;
    this.at = lineEnd + 1;
    this.line++;
  }

  /** False when more text is needed. */
  private takeObject(start: number, lineEnd: number, isLast: boolean): boolean {
    const { text } = this;
    const mayFillLine = !this.lineHadObject && text.charCodeAt(lineEnd - 1) === Char.CloseObject;
    let value = mayFillLine ? parseJson(text.slice(start, lineEnd)) : undefined;
    const { state, end }: Extent =
      value === undefined ? extentOf(text, start) : { state: 'whole', end: lineEnd };
    const isWrapper = state === 'unfinished' && end - start > MAX_MESSAGE_BYTES;
    if (state === 'unfinished' && !isWrapper && !isLast) return false;
    if (state === 'whole') value ??= parseLeniently(text.slice(start, end));

    const salvaged = start < this.damagedUntil;
    this.lineHadObject = true;
    if (value !== undefined) {
      this.finds.object(value, text.slice(Math.max(this.at, start - MAX_PREFIX_LENGTH), start), salvaged);
      for (let at = lineEnd; at >= 0 && at < end; at = text.indexOf('\n', at + 1)) this.line++;
      this.at = end;
      return true;
    }
    // What is too large to be a message, or damaged, may still have whole messages inside it.
    if (!isWrapper) {
      if (!salvaged) this.finds.damaged(state === 'unfinished');
      this.damagedUntil = Math.max(this.damagedUntil, end);
    }
    this.at = start + 1;
    return true;
  }
}
