// What the analytic model expects of the very links and traffic that were simulated.
import { predictPopulationWith } from '../../planning/population';
import { loadModel } from '../../wasm/model-node';
import type { Simulation } from '../simulation';
import { sentOf } from './counts';
import type { Flow } from './tally';

/** The delivery of each flow. Null when a site has a fading of its own, which the model cannot take. */
export function predictDeliveries({ scenario, links, tally }: Simulation, flows: Flow[]): number[] | null {
  if (flows.length === 0 || flows.some(({ station }) => station.ownFading !== null)) return null;
  const { propagation, receiver, duration } = scenario;
  const missedByAll = flows.map(() => 1);
  for (const gateway of scenario.gateways.keys()) {
    const outcomes = predictPopulationWith(loadModel(), {
      links: flows.map(({ station, sf, counts, meanAirtimeUs, meanPowerDbm }) => ({
        sf,
        meanSnrDb: links.meanSnrDb(station, gateway, meanPowerDbm),
        framesPerSecond: (1000 * sentOf(counts)) / duration,
        // The model's work grows with the number of distinct lengths.
        airtimeS: Number((meanAirtimeUs / 1e6).toPrecision(3)),
      })),
      channels: tally.frequenciesHz.size,
      fading: propagation.fading,
      sigmaDb: propagation.sigmaDb,
      receiver: receiver.type,
      marginDb: receiver.marginDb,
      interSf: receiver.interSf,
      demodulators: receiver.demodulators,
      thresholdDb: receiver.thresholdDb,
    });
    outcomes.forEach(({ delivery }, flow) => (missedByAll[flow]! *= 1 - delivery));
  }
  return missedByAll.map((missed) => 1 - missed);
}
