// What loggers and consoles write around messages, or in their place.
import type { Observation } from '../../domain/observation';
import { type MessageContext, readMessage } from '../message';
import { buildUplink, frequencyHzOf, modulationOfText, receptionOf } from '../radio';
import { timeMsOf } from '../time';
import { unsignedOf } from '../values';
import { monthIndexOf } from './table/dates';

const FULL_TIME = /\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[-+]\d\d:?\d\d)?/;
const UNIX_TIME = /^\[?(\d{10}(?:\.\d+|\d{3})?)\b/;
/** Syslog and journalctl leave out the year. OpenWrt puts it last. */
const SYSLOG_TIME = /\b([A-Z][a-z]{2}) +(\d\d?) (\d\d):(\d\d):(\d\d(?:\.\d+)?)(?: (20\d\d)\b)?/;
const TOPIC = /(?:^|\s)((?:[\w-]+\/){0,3}(?:gateway|application|v3|chirpmeter)\/\S+)\s*$/;
const HALF_YEAR_MS = 183 * 86_400_000;

/** Reads the time in front of a line. */
export class PrefixClock {
  private nearMs: number;

  /** The first full date in `head` gives the year to times that have none; failing that, they are recent. */
  constructor(head: string) {
    this.nearMs = timeMsOf(FULL_TIME.exec(head)?.[0]) ?? Date.now() - HALF_YEAR_MS + 86_400_000;
  }

  timeMsIn(prefix: string): number | null {
    const full = FULL_TIME.exec(prefix)?.[0].replaceAll('/', '-') ?? UNIX_TIME.exec(prefix)?.[1];
    if (full !== undefined) return timeMsOf(full);
    const [, monthName = '', day, hour, minute, second, year] = SYSLOG_TIME.exec(prefix) ?? [];
    const month = monthIndexOf(monthName);
    if (month === null) return null;
    const inYear = (candidate: number): number =>
      Date.UTC(candidate, month, Number(day), Number(hour), Number(minute), 0, Number(second) * 1000);
    const later = new Date(this.nearMs + HALF_YEAR_MS).getUTCFullYear();
    const nearest = inYear(later) <= this.nearMs + HALF_YEAR_MS ? later : later - 1;
    return (this.nearMs = inYear(year === undefined ? nearest : Number(year)));
  }
}

/** As `mosquitto_sub -v` prints it. */
export function topicIn(prefix: string): string | undefined {
  return prefix.includes('/') ? TOPIC.exec(prefix)?.[1] : undefined;
}

/** A packet forwarder names its gateway once, as it starts. */
export function gatewayAnnouncedIn(line: string): string | undefined {
  return /gateway MAC address is configured to ([0-9a-f]{16})/i.exec(line)?.[1]?.toLowerCase();
}

/** Basics Station's log shortens the payload, so its frames cannot be verified. */
function readStationLine(line: string, context: MessageContext): Observation[] | null {
  const radio = /RX ([\d.]+)MHz DR\d+ (\S+) snr=(\S+) rssi=(\S+) .{0,40} updf mhdr=(..) DevAddr=(\w{8})/.exec(
    line,
  );
  const frame = radio && / FCnt=(\d+) .*\((\d+) bytes\)/.exec(line);
  if (!radio || !frame) return null;
  const [, megahertz, rate, snr, rssi, mhdr, address = ''] = radio;
  return [
    buildUplink(modulationOfText(rate), {
      timeMs: context.arrivalMs,
      frequencyHz: frequencyHzOf(megahertz),
      sizeBytes: unsignedOf(frame[2]),
      receptions: [receptionOf(null, null, rssi, snr)],
      id: address.toLowerCase(),
      devAddr: address.toLowerCase(),
      fCnt: unsignedOf(frame[1]),
      confirmed: mhdr === '80',
    }),
  ];
}

/** `mosquitto_sub -F '%t %x'` is the way to keep protobuf in a text file. */
function readHexLine(line: string, context: MessageContext): Observation[] | null {
  const split = line.lastIndexOf(' ');
  const hex = line.slice(split + 1);
  const topic = /^[0-9a-f]{16,}$/i.test(hex) ? topicIn(line.slice(0, split)) : undefined;
  return topic === undefined ? null : readMessage(Buffer.from(hex, 'hex'), { ...context, topic });
}

/** A frame in a line that has no JSON; null for any other line. */
export function readTextLine(line: string, context: MessageContext): Observation[] | null {
  return readStationLine(line, context) ?? readHexLine(line, context);
}
