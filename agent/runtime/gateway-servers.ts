// Connects the servers that gateways talk to with an agent.
import type { GatewayLink } from '../domain/downlink';
import type { Observation } from '../domain/observation';
import { listenBasicsStation } from '../sources/links/basics-station';
import type { LinkOptions } from '../sources/links/link';
import { listenSemtechUdp } from '../sources/links/semtech-udp';
import type { Agent } from './agent';
import { watchKernelDrops } from './kernel-drops';

export interface GatewayServer {
  port: number;
  close(): Promise<void>;
}

const PROTOCOLS = {
  udp: { name: 'Semtech UDP', listen: listenSemtechUdp },
  station: { name: 'Basics Station', listen: listenBasicsStation },
};

export type Protocol = keyof typeof PROTOCOLS;

export async function startGatewayServer(
  agent: Agent,
  protocol: Protocol,
  options: Omit<LinkOptions, 'region'>,
  observe: (observation: Observation) => void,
): Promise<GatewayServer> {
  const { name, listen } = PROTOCOLS[protocol];
  const { monitor } = agent;
  const link: GatewayLink = await listen(
    { ...options, region: agent.settings.region },
    {
      observe,
      seen: (gatewayId) => monitor.gatewaySeen(gatewayId, name),
      transmitted: (result) => agent.transmitted(result),
    },
  );
  const description = `${name} on ${options.host}:${link.port}`;
  const stopWatching =
    protocol === 'udp' ? watchKernelDrops(link.port, (count) => agent.ledger.shed(count)) : null;
  agent.links.add(link);
  monitor.listeners.add(description);
  return {
    port: link.port,
    close() {
      stopWatching?.();
      agent.links.delete(link);
      monitor.listeners.delete(description);
      return link.close();
    },
  };
}
