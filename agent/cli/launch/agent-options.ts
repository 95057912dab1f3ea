// The flags of `gateway` and `demo`.
import { existsSync, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { parseEndpoint } from '../../domain/endpoint';
import { UsageError, fileError } from '../../domain/errors';
import type { RegionName } from '../../domain/region';
import { parseServerUrl } from '../../domain/url';
import { isLoopback } from '../../runtime/access';
import {
  DATABASE_SCHEMES,
  DEFAULT_HOST,
  DEFAULT_MQTT_PORT,
  DEFAULT_UDP_PORT,
  MQTT_SCHEMES,
} from '../../runtime/host-settings';
import { DEFAULT_RETENTION } from '../../runtime/retention';
import { DEFAULT_DEVICES_FILE, integerBetween, jsonOption, numberValue, regionOption } from '../options';
import type { LaunchSettings } from './node-red';
import { type Password, keptPassword } from './password';

export interface AgentOptions {
  data?: string;
  devices?: string;
  region: RegionName;
  target?: number;
  name?: string;
  host: string;
  password?: string;
  udpPort: number;
  stationPort?: number;
  subBand?: number;
  httpPort: number;
  mqttPort: number;
  mqtt?: string;
  mqttCa?: string;
  mqttCert?: string;
  mqttKey?: string;
  database?: string;
  retentionDays: number;
  forward?: string;
  allowGateway?: string[];
  json?: boolean;
}

export function addAgentOptions(command: Command, dataHelp: string): Command {
  const port = integerBetween(0, 65535);
  return command
    .option('--data <dir>', dataHelp)
    .option(
      '--devices <file>',
      `devices and their keys, reloaded on change (default: ${DEFAULT_DEVICES_FILE})`,
    )
    .addOption(regionOption())
    .option('--target <fraction>', 'delivery at which a link counts as working (default: 0.9)', numberValue)
    .option('--name <name>', "this agent's name in MQTT topics (default: the host name)")
    .option('--host <address>', 'address to listen on; off loopback a password is needed', DEFAULT_HOST)
    .addOption(
      new Option(
        '--password <text>',
        'for the editor, the page and the embedded broker; generated if needed',
      ).env('CHIRPMETER_PASSWORD'),
    )
    .option('--udp-port <port>', 'for Semtech UDP gateways; 0 picks a free port', port, DEFAULT_UDP_PORT)
    .option('--station-port <port>', 'also accept Basics Station gateways here', port)
    .option(
      '--sub-band <1-8>',
      'channels for Basics Station in US915 and AU915 (default: 2)',
      integerBetween(1, 8),
    )
    .option('--allow-gateway <eui...>', 'accept only these gateways')
    .option('--forward <host:port>', 'also relay UDP gateways to this network server')
    .option('--http-port <port>', 'for the page and the editor', port, 1880)
    .addOption(
      new Option('--mqtt-port <port>', 'for the embedded broker')
        .argParser(port)
        .default(DEFAULT_MQTT_PORT)
        .conflicts('mqtt'),
    )
    .addOption(
      new Option('--mqtt <url>', 'use this broker instead: mqtt[s]://user:password@host').env(
        'CHIRPMETER_MQTT',
      ),
    )
    .option('--mqtt-ca <file>', "certificate authority of the broker's certificate")
    .option('--mqtt-cert <file>', 'client certificate for the broker')
    .option('--mqtt-key <file>', 'its private key')
    .addOption(
      new Option(
        '--database <url>',
        'use PostgreSQL instead of SQLite: postgres://user:password@host/name',
      ).env('CHIRPMETER_DATABASE'),
    )
    .option(
      '--retention-days <days>',
      'how long single frames are kept',
      integerBetween(1, 36500),
      DEFAULT_RETENTION.days,
    )
    .addOption(jsonOption());
}

function choosePassword({ password, host }: AgentOptions, dataFolder: string): Password | null {
  if (password) return { text: password, file: null };
  return isLoopback(host) ? null : keptPassword(dataFolder);
}

/** Checks the flags before anything is started. */
export function launchSettings(
  options: AgentOptions,
  data: string,
): { settings: LaunchSettings; password: Password | null } {
  if (options.mqtt) parseServerUrl(options.mqtt, 'MQTT', MQTT_SCHEMES);
  if (options.database) parseServerUrl(options.database, 'database', DATABASE_SCHEMES);
  if (options.forward) parseEndpoint(options.forward);
  if (options.host.trim() === '')
    throw new UsageError('--host is empty; give an address such as 127.0.0.1 or 0.0.0.0.');
  if (options.devices !== undefined && !existsSync(options.devices)) {
    throw fileError('read', options.devices, Object.assign(new Error(), { code: 'ENOENT' }));
  }
  try {
    mkdirSync(data, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw fileError('write', data, error);
  }
  const dataFolder = resolve(data);
  const password = choosePassword(options, dataFolder);
  const settings: LaunchSettings = {
    ...options,
    dataFolder,
    devicesFile: resolve(options.devices ?? DEFAULT_DEVICES_FILE),
    allowedGateways: options.allowGateway,
    password: password?.text,
  };
  return { settings, password };
}
