import type { Downlink } from '../domain/downlink';
import { Network } from '../network/network';
import { toUplink } from './heard';
import type { HeardFrame, Simulation } from './simulation';

/** Lets the agent's own network server answer joins and confirmed frames, with no delay on the way. */
export function attachLocalServer(simulation: Simulation): void {
  const { scenario } = simulation;
  const devices = simulation.nodes
    .filter((node) => node.needsServer)
    .map(({ index }) => simulation.deviceOf(index));
  if (devices.length === 0) return;
  const network = new Network({ region: scenario.region, devices, reaches: () => true });

  const transmit = ({ replyContext, window, phyPayload }: Downlink, frame: HeardFrame): string | null =>
    simulation.sendDownlink({
      gateway: Number(replyContext),
      startUs: frame.emission.endUs + window.delayS * 1e6,
      frequencyHz: window.frequencyHz,
      sf: window.sf,
      bandwidthHz: window.bandwidthHz,
      powerDbm: window.powerDbm,
      bytes: Buffer.from(phyPayload, 'hex'),
    });

  simulation.listen({
    wants: 'frames-needing-a-server',
    hear(frame) {
      const uplink = toUplink(frame, scenario.codingRate);
      const nowMs = uplink.timeMs!;
      let { downlink } = network.accept(uplink, nowMs);
      // A refusal in the first window may bring the same frame for the second.
      while (downlink) downlink = network.transmitted({ downlink, error: transmit(downlink, frame) }, nowMs);
    },
  });
}
