import { sensorCount } from '../scenario/sizes';
import type { Simulation } from '../simulation';
import { type Breakdown, DISTANCE_STEP_M, type RunCounts, addTo, sentOf } from './counts';
import { predictDeliveries } from './prediction';

/** Sums a finished run in each of the ways that are reported. */
export function collect(simulation: Simulation): RunCounts {
  const { scenario, links, tally } = simulation;
  const flows = links.stations.flatMap((station) => tally.flowsOf(station));
  const predicted = predictDeliveries(simulation, flows);
  const sensors = sensorCount(scenario);
  const run: RunCounts = {
    seed: scenario.seed,
    channels: tally.frequenciesHz.size,
    events: tally.events,
    bySf: new Map(),
    byDistance: new Map(),
    byGroup: new Map(),
    byGateway: new Map(scenario.gateways.map((_, gateway) => [gateway, tally.gatewayCounts(gateway)])),
    sites: links.stations
      .slice(sensors)
      .map(({ distanceM }) => ({ distanceM, bySf: new Map() as Breakdown })),
  };
  let end = 0;
  const groupEnds = scenario.nodes.map(({ count }) => (end += count));
  flows.forEach(({ station, sf, counts }, flow) => {
    counts.expected = sentOf(counts) * (predicted?.[flow] ?? NaN);
    addTo(run.bySf, sf, counts);
    addTo(run.byDistance, Math.max(0, Math.ceil(station.distanceM / DISTANCE_STEP_M - 1e-9) - 1), counts);
    if (station.index >= sensors) return addTo(run.sites[station.index - sensors]!.bySf, sf, counts);
    const group = groupEnds.findIndex((groupEnd) => station.index < groupEnd);
    addTo(run.byGroup, group, counts);
  });
  return run;
}
