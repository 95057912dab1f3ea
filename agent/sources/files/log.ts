// Any text file that holds JSON messages: exports, MQTT captures and console logs.
import { type Observation, skipped } from '../../domain/observation';
import { type MessageContext, readMessage } from '../message';
import { UNSUPPORTED_FORMAT } from '../messages/unsupported';
import { timeMsOf } from '../time';
import { fieldsOf } from '../values';
import { type Finds, JsonFinder } from './json-finder';
import { PrefixClock, gatewayAnnouncedIn, readTextLine, topicIn } from './log-line';
import { type FileContext, OTHER_TEXT, TRUNCATED, located } from './reader';
import { RecordTable } from './table/records';

const MAX_LINE_LENGTH = 2000;

class LogReader implements Finds {
  private readonly finder = new JsonFinder(this);
  private readonly clock: PrefixClock;
  private readonly records: RecordTable;
  private found: Observation[] = [];
  private gatewayId: string | undefined;
  private statusMs: number | null = null;

  constructor(
    head: string,
    private readonly file: FileContext,
  ) {
    this.clock = new PrefixClock(head);
    this.records = new RecordTable(file);
  }

  read(chunk: string, isLast: boolean): Observation[] {
    this.found = [];
    this.finder.push(chunk, isLast);
    return this.found.concat(this.records.take(isLast));
  }

  object(value: unknown, prefix: string, salvaged: boolean): void {
    // Docker and journald put each line of a console in an object.
    const { log, MESSAGE, time, __REALTIME_TIMESTAMP } = fieldsOf(value);
    const line = log ?? MESSAGE;
    if (typeof line === 'string' && !line.includes('{'))
      return this.text(line, timeMsOf(time ?? __REALTIME_TIMESTAMP));

    const observations = readMessage(value, this.contextAfter(prefix));
    if (salvaged) return this.keep(observations.filter(({ kind }) => kind !== 'skipped'));
    const isUnknown = observations.every(
      (one) => one.kind === 'skipped' && one.reason === UNSUPPORTED_FORMAT,
    );
    if (!isUnknown || !this.records.add(value, this.finder.line)) this.keep(observations);
  }

  text(wholeLine: string, notedMs: number | null = null): void {
    const line = wholeLine.slice(0, MAX_LINE_LENGTH).trim();
    // What is left of an array or of a wrapper around the messages.
    if (/^[[\]{},\s]*$|^"[\w@.-]+": /.test(line)) return;
    this.gatewayId = gatewayAnnouncedIn(line) ?? this.gatewayId;
    const context = this.contextAfter(line);
    context.arrivalMs ??= notedMs;
    this.keep(readTextLine(line, context) ?? [OTHER_TEXT]);
  }

  damaged(atEndOfFile: boolean): void {
    this.keep([
      atEndOfFile
        ? skipped(TRUNCATED, `${this.file.name} ends inside a message; what came before it was read.`)
        : skipped('malformed', 'The JSON that starts here is damaged or cut short.'),
    ]);
  }

  private contextAfter(prefix: string): MessageContext {
    const isLoggers = prefix.length > 4 && !prefix.includes('":');
    return {
      region: this.file.region,
      gatewayId: this.gatewayId,
      topic: isLoggers ? topicIn(prefix) : undefined,
      arrivalMs: isLoggers ? this.clock.timeMsIn(prefix) : null,
    };
  }

  private keep(observations: Observation[]): void {
    for (const one of observations) {
      // A forwarder with no GPS dates only its status reports, which come every half minute.
      if (one.kind === 'gateway') this.statusMs = one.timeMs;
      if (one.kind === 'uplink') one.timeMs ??= this.statusMs;
      this.found.push(one.kind === 'skipped' ? located(one, this.file.name, this.finder.line) : one);
    }
  }
}

export async function* readLog(
  head: string,
  text: AsyncIterable<string>,
  file: FileContext,
): AsyncGenerator<Observation[]> {
  const reader = new LogReader(head, file);
  for await (const chunk of text) yield reader.read(chunk, false);
  yield reader.read('', true);
}
