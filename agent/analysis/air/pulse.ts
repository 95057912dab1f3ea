// Notices when a gateway, or all of them, fell silent for longer than chance allows.

/** Shorter silences may be no more than times that were rounded to the minute. */
const SHORTEST_SILENCE_MS = 90_000;
/** Minus the log of a chance of about one in a million. */
const SURPRISE = 14;
const MEMORY_BEATS = 100;
const MAX_SILENCES = 16;

export type Silence = [fromMs: number, toMs: number];

export interface Pulse {
  lastMs: number | null;
  beats: number;
  meanGapMs: number;
  silences: Silence[];
}

export function emptyPulse(): Pulse {
  return { lastMs: null, beats: 0, meanGapMs: 0, silences: [] };
}

/**
 * Whether a wait is too long for random arrivals, when `arrivals` of them took `span`. The rate is only
 * estimated, so the wait follows Lomax's law.
 */
export function isTooLong(wait: number, arrivals: number, span: number): boolean {
  return span > 0 && arrivals * Math.log1p(wait / span) >= SURPRISE;
}

function isSilence({ beats, meanGapMs }: Pulse, gapMs: number): boolean {
  return gapMs >= SHORTEST_SILENCE_MS && isTooLong(gapMs, beats, beats * meanGapMs);
}

/** A sign of life that was overtaken by a later one leaves only the longer part of a silence round it. */
function interrupt(pulse: Pulse, timeMs: number): void {
  const at = pulse.silences.findIndex(([from, to]) => from < timeMs && timeMs < to);
  const [fromMs, toMs] = pulse.silences[at] ?? [];
  if (fromMs === undefined || toMs === undefined) return;
  const rest: Silence = timeMs - fromMs > toMs - timeMs ? [fromMs, timeMs] : [timeMs, toMs];
  pulse.silences.splice(at, 1, ...(isSilence(pulse, rest[1] - rest[0]) ? [rest] : []));
}

/** Takes a sign of life: a frame, or a gateway's own report. */
export function beat(pulse: Pulse, timeMs: number): void {
  const fromMs = pulse.lastMs ?? timeMs;
  if (timeMs < fromMs) return interrupt(pulse, timeMs);
  pulse.lastMs = timeMs;
  let gapMs = timeMs - fromMs;
  if (gapMs === 0) return;
  if (isSilence(pulse, gapMs)) {
    if (pulse.silences.push([fromMs, timeMs]) > MAX_SILENCES) pulse.silences.shift();
    gapMs = Math.min(gapMs, SURPRISE * pulse.meanGapMs);
  }
  pulse.beats = Math.min(MEMORY_BEATS, pulse.beats + 1);
  pulse.meanGapMs += (gapMs - pulse.meanGapMs) / pulse.beats;
}
