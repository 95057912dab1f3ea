import type { Scenario } from './schema';

export function sensorCount({ nodes }: Scenario): number {
  return nodes.reduce((sum, group) => sum + group.count, 0);
}

export function nodeCount(scenario: Scenario): number {
  return sensorCount(scenario) + scenario.surveys.length;
}

/** One for each sensor, then one for each site of each survey. */
export function stationCount(scenario: Scenario): number {
  return scenario.surveys.reduce((sum, { sites }) => sum + sites.length, sensorCount(scenario));
}

/** Gives the group that a node's number falls in; -1 beyond the last. */
export function groupFinder(groups: readonly { count: number }[]): (node: number) => number {
  let end = 0;
  const ends = groups.map(({ count }) => (end += count));
  return (node) => ends.findIndex((groupEnd) => node < groupEnd);
}
