// What the analytic model expects of the very links and traffic that were simulated.
import { predictPopulation } from '../../planning';
import type { Population } from '../../planning/population';
import type { Simulation } from '../simulation';
import { sentOf } from './counts';
import type { Flow } from './tally';

/** The model's work grows with the number of distinct frame lengths and spreads, so both are rounded. */
const AIRTIME_STEP_US = 250;
const SPREAD_STEP_DB = 0.25;

const roundTo = (step: number, value: number): number => step * Math.round(value / step);

/** Null for the scenario's own fading. */
function spreadOf({ station }: Flow): number | null {
  return station.spreadDb === null ? null : roundTo(SPREAD_STEP_DB, station.spreadDb);
}

/** How many evenly used channels would put two frames on the same one as often. */
function evenChannels(airtimesUs: number[]): number {
  const totalUs = airtimesUs.reduce((sum, us) => sum + us);
  return 1 / airtimesUs.reduce((sum, us) => sum + (us / totalUs) ** 2, 0);
}

function populationAt(gateway: number, { scenario, links, tally }: Simulation, flows: Flow[]): Population {
  const { propagation, receiver, duration } = scenario;
  return {
    links: flows.map(({ station, sf, counts, meanAirtimeUs, meanPowerDbm }) => ({
      sf,
      meanSnrDb: links.meanSnrDb(station, gateway, meanPowerDbm),
      framesPerSecond: (1000 * sentOf(counts)) / duration,
      airtimeS: roundTo(AIRTIME_STEP_US, meanAirtimeUs) / 1e6,
    })),
    channels: evenChannels(tally.channelAirtimesUs),
    fading: propagation.fading,
    sigmaDb: propagation.sigmaDb,
    receiver: receiver.type,
    marginDb: receiver.marginDb,
    interSf: receiver.interSf,
    demodulators: receiver.demodulators,
    thresholdDb: receiver.thresholdDb,
  };
}

/**
 * The delivery of each flow. The model takes one law of fading at a time, so a site with a spread of its
 * own is judged as if all links had that spread.
 */
export function predictDeliveries(simulation: Simulation, flows: Flow[]): number[] {
  const spreads = flows.map(spreadOf);
  const missedByAll = flows.map(() => 1);
  for (const spreadDb of new Set(spreads)) {
    const ownFading = spreadDb === null ? {} : { fading: 'normal' as const, sigmaDb: spreadDb };
    for (const gateway of simulation.scenario.gateways.keys()) {
      const population = { ...populationAt(gateway, simulation, flows), ...ownFading };
      predictPopulation(population).forEach(({ delivery }, flow) => {
        if (spreads[flow] === spreadDb) missedByAll[flow]! *= 1 - delivery;
      });
    }
  }
  return missedByAll.map((missed) => 1 - missed);
}
