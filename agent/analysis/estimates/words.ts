import { LOWEST_SF } from '../numbers';

/** Rounds to neither 0 nor 100 unless it is so. */
export function percent(share: number): string {
  if (share > 0 && share < 0.005) return 'under 1 %';
  return share < 1 && share >= 0.995 ? 'over 99 %' : `${Math.round(100 * share)} %`;
}

export const sfName = (sf: number): string => `SF${sf + LOWEST_SF}`;

export const number = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');

export const frames = (count: number): string => `${number(count)} frame${count === 1 ? '' : 's'}`;

export const decibels = (value: number): string => `${Math.round(value) + 0} dB`;

export function list(items: string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}
