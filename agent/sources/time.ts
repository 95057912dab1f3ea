// Times in messages, and when to believe them.
import { numberOf } from './values';

const MAX_CLOCK_ERROR_MS = 180 * 86_400_000;
/** LoRaWAN is younger than this, so an earlier time comes from a clock that was never set. */
const EARLIEST_MS = Date.UTC(2013, 0);
const LATEST_MS = Date.UTC(2100, 0);
/** The Unix time of GPS time zero, less the 18 leap seconds that have applied since 2017. */
const GPS_EPOCH_MS = Date.UTC(1980, 0, 6) - 18_000;

const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(?:Z|GMT|UTC|([-+]\d\d):?(\d\d)?)?$/;

/** Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their size. */
export function unixTimeMs(count: number): number | null {
  const ms = [count * 1e3, count, count / 1e3, count / 1e6].find(isPlausible);
  return ms === undefined ? null : Math.round(ms);
}

export function gpsTimeMs(sinceGpsEpochMs: number | null): number | null {
  return sinceGpsEpochMs === null ? null : Math.round(GPS_EPOCH_MS + sinceGpsEpochMs);
}

export function gpsTimeUsAt(unixMs: number): number {
  return (unixMs - GPS_EPOCH_MS) * 1000;
}

/** RFC 3339 and its near relatives, or a Unix time. With no zone it is UTC. */
export function timeMsOf(value: unknown): number | null {
  const match = typeof value === 'string' ? ISO_TIME.exec(value) : null;
  if (match === null) {
    const count = numberOf(value);
    return count === null ? null : unixTimeMs(count);
  }
  const [, day, clock, fraction = '0', zoneHours = '+00', zoneMinutes = '00'] = match;
  const ms = Date.parse(`${day}T${clock}.${fraction}${zoneHours}:${zoneMinutes}`);
  return Number.isNaN(ms) ? null : ms;
}

function isPlausible(ms: number): boolean {
  return ms >= EARLIEST_MS && ms < LATEST_MS;
}

/** The sender's own time, unless its clock is plainly wrong; else the time of arrival. */
export function believedTimeMs(ownMs: number | null, arrivalMs: number | null): number | null {
  if (ownMs === null) return arrivalMs;
  if (arrivalMs === null) return isPlausible(ownMs) ? ownMs : null;
  return Math.abs(ownMs - arrivalMs) <= MAX_CLOCK_ERROR_MS ? ownMs : arrivalMs;
}
