import { UsageError } from './errors';

/** In the order of the region numbers of assembly/lorawan. */
export const REGIONS = ['EU868', 'US915', 'AU915', 'AS923-1', 'IN865'] as const;
export type RegionName = (typeof REGIONS)[number];

export const SPREADING_FACTORS = [7, 8, 9, 10, 11, 12] as const;
export type SpreadingFactor = (typeof SPREADING_FACTORS)[number];

/** Takes any letter case, and AS923 for AS923-1. */
export function parseRegion(text: string): RegionName {
  const name = text
    .trim()
    .toUpperCase()
    .replace('_', '-')
    .replace(/^AS923$/, 'AS923-1');
  const region = REGIONS.find((known) => known === name);
  if (region === undefined)
    throw new UsageError(`Unknown region "${text}"; choose from ${REGIONS.join(', ')}.`);
  return region;
}
