import { groupFinder, sensorCount } from '../scenario/sizes';
import type { Simulation } from '../simulation';
import { type Breakdown, DISTANCE_STEP_M, type RunCounts, addTo, sentOf } from './counts';
import { predictDeliveries } from './prediction';

/** A step holds its outer edge. The allowance keeps a circle of nodes on that edge together, despite rounding. */
function distanceStep(distanceM: number): number {
  return Math.max(0, Math.ceil(distanceM / DISTANCE_STEP_M - 1e-9) - 1);
}

/** Sums a finished run in each of the ways that are reported. */
export function collect(simulation: Simulation): RunCounts {
  const { scenario, links, tally } = simulation;
  const flows = links.stations.flatMap((station) => tally.flowsOf(station));
  const predicted = predictDeliveries(simulation, flows);
  const sensors = sensorCount(scenario);
  const run: RunCounts = {
    seed: scenario.seed,
    channels: tally.channelAirtimesUs.length,
    events: tally.events,
    bySf: new Map(),
    byDistance: new Map(),
    byGroup: new Map(),
    byGateway: new Map(scenario.gateways.map((_, gateway) => [gateway, tally.gatewayCounts(gateway)])),
    sites: links.stations
      .slice(sensors)
      .map(({ distanceM }) => ({ distanceM, bySf: new Map() as Breakdown })),
  };
  const groupOf = groupFinder(scenario.nodes);
  flows.forEach(({ station, sf, counts }, flow) => {
    counts.expected = sentOf(counts) * predicted[flow]!;
    addTo(run.bySf, sf, counts);
    addTo(run.byDistance, distanceStep(station.distanceM), counts);
    if (station.index < sensors) addTo(run.byGroup, groupOf(station.index), counts);
    else addTo(run.sites[station.index - sensors]!.bySf, sf, counts);
  });
  return run;
}
