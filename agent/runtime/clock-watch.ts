// A Raspberry Pi has no clock battery: it starts with an old time and jumps when it finds a network.
import { formatDuration } from '../domain/duration';

const TOLERANCE_MS = 60_000;
const CONSEQUENCE = 'No stored data is lost, but frames without a gateway time carry this clock; check NTP.';

export class ClockWatch {
  private offsetMs: number;

  constructor(wallMs: number, steadyMs: number) {
    this.offsetMs = wallMs - steadyMs;
  }

  /** A warning if the wall clock has jumped since the last call. */
  check(wallMs: number, steadyMs: number): string | null {
    const jumpMs = wallMs - steadyMs - this.offsetMs;
    this.offsetMs += jumpMs;
    if (Math.abs(jumpMs) < TOLERANCE_MS) return null;
    return `The clock jumped ${jumpMs > 0 ? 'forward' : 'back'} by ${formatDuration(Math.abs(jumpMs))}. ${CONSEQUENCE}`;
  }
}

/** A warning if the database was last written in what the clock calls the future. */
export function clockBehindDatabase(wallMs: number, writtenMs: number): string | null {
  if (writtenMs - wallMs < TOLERANCE_MS) return null;
  return `The clock is ${formatDuration(writtenMs - wallMs)} behind the database's last entry. ${CONSEQUENCE}`;
}
