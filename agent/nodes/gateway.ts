import type { NodeAPI } from 'node-red';
import { parseEndpoint } from '../domain/endpoint';
import { type GatewayServer, type Protocol, startGatewayServer } from '../runtime/gateway-servers';
import { DEFAULT_HOST, DEFAULT_UDP_PORT } from '../runtime/host-settings';
import { type Behaviour, type NodeContext, counted, registerAgentNode } from './support/agent-node';
import { type Field, numberIn, port, text } from './support/settings';

interface Settings {
  host: Field;
  /** A port, blank for the default, or "off". */
  udpPort: Field;
  stationPort: Field;
  subBand: Field;
  forward: Field;
  allowedGateways: Field;
}

function create({ node, settings, agent, host, start }: NodeContext<Settings>): Behaviour {
  const forward = text(settings.forward) ?? host.forward;
  const allowed = [text(settings.allowedGateways) ?? host.allowedGateways ?? []].flat();
  const options = {
    host: text(settings.host) ?? host.host ?? DEFAULT_HOST,
    subBand: numberIn(settings.subBand, 'The sub-band', 1, 8) ?? host.subBand,
    forward: forward === undefined ? undefined : parseEndpoint(forward),
    allowedGateways:
      allowed.length > 0 ? allowed.flatMap((list) => list.split(/[\s,]+/)).filter(Boolean) : undefined,
  };
  const choose = (field: Field, name: string, fallback?: number): number | undefined =>
    text(field) === 'off' ? undefined : (port(field, name) ?? fallback);
  const ports: [Protocol, number | undefined][] = [
    ['udp', choose(settings.udpPort, 'The UDP port', host.udpPort ?? DEFAULT_UDP_PORT)],
    ['station', choose(settings.stationPort, 'The Basics Station port', host.stationPort)],
  ];

  const servers: GatewayServer[] = [];
  let frames = 0;
  let stopping = false;
  for (const [protocol, number] of ports) {
    if (number === undefined) continue;
    const starting = startGatewayServer(agent, protocol, { ...options, port: number }, (observation) => {
      if (observation.kind === 'uplink') frames++;
      if (stopping) agent.salvage(observation);
      else node.send({ payload: observation });
    });
    start(
      protocol,
      starting.then((server) => {
        servers.push(server);
        return server.port;
      }),
    );
  }
  return {
    status: () =>
      frames > 0 ? counted(frames, 'frames') : { fill: 'green', shape: 'ring', text: 'listening' },
    stopping: () => (stopping = true),
    close: async () => void (await Promise.all(servers.map((server) => server.close()))),
  };
}

export = (RED: NodeAPI): void => registerAgentNode(RED, 'chirpmeter-gateway', create);
