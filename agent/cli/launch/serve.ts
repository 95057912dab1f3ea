// Starts the agent, says where it is, and runs until a signal stops it.
import { hostname } from 'node:os';
import { withoutCredentials } from '../../domain/url';
import { isLoopback } from '../../runtime/access';
import { formatTable, warn } from '../output';
import { startWithSmallHeap } from './heap';
import { type LaunchSettings, startNodeRed } from './node-red';
import type { Password } from './password';

export interface Addresses {
  page: string;
  editor: string;
  udpPort: number | null;
  stationPort: number | null;
  mqtt: string | null;
  data: string;
  passwordFile: string | null;
}

function addressesOf(
  settings: LaunchSettings,
  ports: Record<string, number>,
  password: Password | null,
): Addresses {
  const { host, mqtt } = settings;
  const shown = host === '0.0.0.0' || host === '::' ? hostname() : host.includes(':') ? `[${host}]` : host;
  const embedded = ports['mqtt'] === undefined ? null : `mqtt://${shown}:${ports['mqtt']}`;
  return {
    page: `http://${shown}:${ports['http']}/chirpmeter/`,
    editor: `http://${shown}:${ports['http']}/`,
    udpPort: ports['udp'] ?? null,
    stationPort: ports['station'] ?? null,
    mqtt: embedded ?? (mqtt ? withoutCredentials(mqtt) : null),
    data: settings.dataFolder,
    passwordFile: password?.file ?? null,
  };
}

function describe(addresses: Addresses, password: Password | null, simulated: boolean): string {
  // A service's standard output is a log, which a password must not reach.
  const secret =
    password?.file &&
    (process.stdout.isTTY
      ? `password ${password.text} (kept in ${password.file})`
      : `password in ${password.file}`);
  const rows: [string, string | number | null][] = [
    ['Page', addresses.page],
    ['Flow editor', addresses.editor],
    ['Semtech UDP port', addresses.udpPort],
    ['Basics Station port', addresses.stationPort],
    ['MQTT', addresses.mqtt],
    ['Data', addresses.data],
    ['Sign in', password && `user admin, ${secret ?? 'your password'}`],
  ];
  const table = formatTable(
    null,
    rows.filter(([, value]) => value !== null),
  );
  return `${table}\n${simulated ? 'A simulated survey is running; open the page. ' : ''}Ctrl-C stops it.`;
}

function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    // The listeners stay, since npm passes a terminal's Ctrl-C on, so that it arrives twice.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
}

/** `alongside` starts once the agent listens, and returns what stops it. */
export async function serve(
  { settings, password }: { settings: LaunchSettings; password: Password | null },
  json: boolean | undefined,
  alongside?: (addresses: Addresses) => () => Promise<void>,
): Promise<void> {
  const stopped = stopSignal();
  const nodeRed = await startWithSmallHeap(() => startNodeRed(settings));
  try {
    const addresses = addressesOf(settings, nodeRed.ports, password);
    if (!isLoopback(settings.host) && settings.allowedGateways === undefined) {
      warn('Any gateway that can reach this machine is accepted; name yours with --allow-gateway.');
    }
    console.log(
      json ? JSON.stringify(addresses) : describe(addresses, password, settings.simulated ?? false),
    );
    const stopAlongside = alongside?.(addresses);
    await stopped;
    await stopAlongside?.();
  } finally {
    await nodeRed.stop();
    // Nodes that a user added to the flow may leave timers behind.
    setTimeout(() => process.exit(), 1000).unref();
  }
}
