import { Analysis } from '../../../agent/analysis/analysis';
import { readFiles } from '../../../agent/sources/read-files';

export const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;
export const points = (share) => Number((100 * share).toFixed(2));
export const meanError = (cases, key = 'predicted') =>
  mean(cases.map((one) => Math.abs(one[key] - one.truth)));

export function analyse(observations, region = 'EU868') {
  const analysis = new Analysis({ region });
  for (const observation of observations) analysis.add(observation);
  return analysis;
}

export async function readAll(path, region = 'EU868') {
  const observations = [];
  for await (const batch of readFiles([path], { region })) observations.push(...batch);
  return observations;
}

/** Widens an interval for a link's delivery to one for the share that arrives of `frames` frames. */
export function coversSample({ delivery, low, high }, share, frames) {
  const noise = (end) => 1.645 * Math.sqrt((end * (1 - end)) / frames);
  const below = Math.hypot(delivery - low, noise((delivery + low) / 2));
  const above = Math.hypot(high - delivery, noise((delivery + high) / 2));
  return share >= delivery - below - 0.5 / frames && share <= delivery + above + 0.5 / frames;
}
