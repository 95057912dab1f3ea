import { formatDuration } from '../../domain/duration';
import type { Position } from '../../domain/uplink';

// Unknown is a dash, never 0.
export const UNKNOWN = '–';

const withTrueMinus = (text: string): string => text.replace(/^-(?=.*[1-9])/, '−').replace(/^-/, '');

export function count(value: number | null): string {
  return value === null ? UNKNOWN : Math.round(value).toLocaleString('en-US');
}

export function plural(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/** Whole points, with a decimal where rounding would claim all or nothing. */
function points(fraction: number): string {
  const value = fraction * 100;
  if (value > 0 && value < 0.5) return value < 0.05 ? '<0.1' : value.toFixed(1);
  if (value >= 99.5 && value < 100) return value >= 99.95 ? '>99.9' : value.toFixed(1);
  return value.toFixed(0);
}

export function percent(fraction: number | null): string {
  return fraction === null ? UNKNOWN : `${points(fraction)}%`;
}

/** No estimate is certain, so this never reads 0% or 100%. */
export function estimated(fraction: number): string {
  if (fraction < 0.005) return '<1%';
  return fraction >= 0.995 ? '>99%' : percent(fraction);
}

export function percentRange(low: number | null, high: number | null): string {
  if (low === null || high === null) return UNKNOWN;
  return `${Math.min(99, Math.round(low * 100))}–${Math.max(1, Math.round(high * 100))}%`;
}

/** Rounded outwards, as in the verdict's own sentences. */
export function estimatedRange(low: number, high: number): string {
  return percentRange(Math.floor(100 * low + 1e-9) / 100, Math.ceil(100 * high - 1e-9) / 100);
}

/** The agent's sentences are set for a terminal. Here a number stays with its unit. */
export function prose(text: string): string {
  return text.replace(/(\d) %/g, '$1%').replace(/(\d) dB/g, '$1\u00a0dB');
}

export function decimal(value: number | null, digits = 1): string {
  return value === null ? UNKNOWN : withTrueMinus(value.toFixed(digits));
}

export function signed(value: number | null, digits = 1): string {
  const text = decimal(value, digits);
  return value !== null && Number(value.toFixed(digits)) > 0 ? `+${text}` : text;
}

export function quantity(value: number | null, unit: string, digits = 1): string {
  return value === null ? UNKNOWN : `${decimal(value, digits)}\u00a0${unit}`;
}

export function distance(metres: number | null): string {
  return metres === null || metres < 1000 ? quantity(metres, 'm', 0) : quantity(metres / 1000, 'km');
}

export function megahertz(frequencyHz: number | null): string {
  return frequencyHz === null ? UNKNOWN : (frequencyHz / 1e6).toFixed(4).replace(/0{1,3}$/, '');
}

export function dateTime(timeMs: number | null): string {
  if (timeMs === null) return UNKNOWN;
  return new Date(timeMs).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });
}

export function timeOfDay(timeMs: number | null): string {
  return timeMs === null ? UNKNOWN : new Date(timeMs).toLocaleTimeString('en-GB');
}

/** "just now", "12 min ago". */
export function ago(timeMs: number | null, nowMs: number): string {
  if (timeMs === null) return UNKNOWN;
  return nowMs - timeMs < 5000 ? 'just now' : `${formatDuration(nowMs - timeMs)} ago`;
}

export function coordinates({ latitude, longitude }: Position): string {
  return `${Number(latitude.toFixed(6))}, ${Number(longitude.toFixed(6))}`;
}

/** Joins what is known with middle dots. */
export function joined(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}
