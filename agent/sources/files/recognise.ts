// Picks a file's reader by its content, or says what the file looks like.
/* oxlint-disable no-control-regex -- file signatures are made of control characters */
import { type Observation, type Skipped, skipped } from '../../domain/observation';
import { readBinary } from '../message';
import { UNSUPPORTED_FORMAT } from '../messages/unsupported';
import { type Input, UnsupportedFile } from './input';
import { readLog } from './log';
import { isCapture, readCapture } from './pcap';
import { type FileContext, OTHER_TEXT, TRUNCATED } from './reader';
import { readCsv } from './table/csv';
import { describeHeader, findHeader } from './table/header';
import { decodeText, utf16Of } from './text';

const SUPPORTED =
  "Supported: JSON of ChirpStack, The Things Stack, Helium or Chirpmeter, a gateway's log, CSV and LoRaTap pcap, gzipped or not.";

/** Matched against a file's first bytes, read as Latin-1. */
const OTHER_FILES: [RegExp, string][] = [
  [/^PK\x03\x04.*(\[Content_Types\]|xl\/|opendocument)/s, 'a spreadsheet; save it as CSV'],
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook; save it as CSV'],
  [
    /^(PK\x03\x04|7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|\x1f\x8b|.{257}ustar)/s,
    'an archive; unpack it first',
  ],
  [/^SQLite format 3/, "an SQLite database; export its rows as CSV, or save the agent's api/uplinks"],
  [
    /^(\xef\xbb\xbf)?kind,device,name,site,run,/,
    'a finished Chirpmeter report; give the logs that it was made from',
  ],
  [/^LPKSHHRH/, 'a systemd journal; print it with journalctl'],
  [/^(%PDF|\x89PNG|\xff\xd8\xff)/, 'a document or a picture'],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, 'UTF-32 text; save it as UTF-8'],
  [/^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|gpx|kml)/i, 'XML or HTML, such as a GPX track or a saved page'],
];

/** Skips that do not show that the format was understood. */
const NOT_UNDERSTOOD = [UNSUPPORTED_FORMAT, OTHER_TEXT.reason, TRUNCATED, 'malformed'];

function unsupportedFile(name: string, looksLike: string): UnsupportedFile {
  return new UnsupportedFile(`${name} looks like ${looksLike}. ${SUPPORTED}`);
}

function isUnderstood(observation: Observation): boolean {
  return observation.kind !== 'skipped' || !NOT_UNDERSTOOD.includes(observation.reason);
}

/** One saved datagram or protobuf event. */
function readBinaryMessage({ head }: Input, { region }: FileContext): Observation[] | null {
  // Datagrams dumped one after another hold several objects, and are read as a log.
  const observations = readBinary(head, { region, arrivalMs: null });
  return observations?.some(isUnderstood) ? observations : null;
}

function describeText(head: string): string {
  if (/gateway\/\w+\/event\/\w+ [^{]/.test(head))
    return "protobuf printed as text; capture it with mosquitto_sub -F '%t %x'";
  if (/[\x01-\x08\ufffd].*[\x01-\x08\ufffd]/.test(head)) return 'binary data';
  if (/\{\s*'\w+':/.test(head)) return "Python's printed dictionaries; write them with json.dumps";
  return describeHeader(head) ?? 'text with no frames in it';
}

async function* prepended(first: string, rest: AsyncIterable<string>): AsyncGenerator<string> {
  yield first;
  yield* rest;
}

/** For whole messages in a column of a CSV file, where every quote is doubled. */
async function* withSingleQuotes(text: AsyncIterable<string>): AsyncGenerator<string> {
  let held = '';
  for await (const chunk of text) {
    const joined = held + chunk;
    let end = joined.length;
    while (joined[end - 1] === '"') end--;
    held = (joined.length - end) % 2 === 1 ? '"' : '';
    yield joined.slice(0, joined.length - held.length).replaceAll('""', '"');
  }
}

async function* readContent(input: Input, file: FileContext): AsyncGenerator<Observation[]> {
  const { head, chunks } = input;
  if (isCapture(head)) return yield* readCapture(head, chunks, file);
  const message = readBinaryMessage(input, file);
  if (message !== null) return yield message;
  const rest = decodeText(head, chunks, file);
  const first: string = (await rest.next()).value ?? '';
  const header = findHeader(first, file);
  const text = prepended(first, rest);
  if (header !== null) yield* readCsv(header, text, file, input.cutShort);
  else yield* readLog(first, /"\{\s*""\w/.test(first) ? withSingleQuotes(text) : text, file);
}

function refusal(input: Input, problem: string | undefined): UnsupportedFile {
  const { name, head } = input;
  if (problem !== undefined)
    return new UnsupportedFile(problem.startsWith(name) ? problem : `${name}: ${problem}`);
  if (input.cutShort())
    return new UnsupportedFile(`${name} is a damaged gzip file; no frame could be read from it.`);
  if (isCapture(head)) return new UnsupportedFile(`${name} is a capture with no packets in it.`);
  const text = new TextDecoder(utf16Of(head) ?? 'utf-8').decode(head);
  return /^[\s[\]]*$/.test(text)
    ? new UnsupportedFile(`${name} is empty.`)
    : unsupportedFile(name, describeText(text));
}

/** Throws UnsupportedFile, at the latest when the file ends with nothing understood. */
export async function* readInput(input: Input, file: FileContext): AsyncGenerator<Observation[]> {
  const start = input.head.toString('latin1', 0, 4096);
  const other = OTHER_FILES.find(([pattern]) => pattern.test(start));
  if (other) throw unsupportedFile(input.name, other[1]);

  let understood = false;
  let problem: Skipped | undefined;
  for await (const batch of readContent(input, file)) {
    understood ||= batch.some(isUnderstood);
    if (!understood)
      problem ??= batch.find((one): one is Skipped => one.kind === 'skipped' && one !== OTHER_TEXT);
    yield batch;
  }
  if (!understood) throw refusal(input, problem?.detail);
  if (input.cutShort()) {
    file.warn(
      `${input.name} is a gzip file that is damaged or cut short; what came before the damage was read.`,
    );
    yield [skipped(TRUNCATED)];
  }
}
