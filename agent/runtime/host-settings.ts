import type { Device } from '../domain/device';
import type { RegionName } from '../domain/region';

/**
 * `chirpmeter` in Node-RED's settings: what a node uses where its dialog is left blank. The `gateway`
 * command fills it from its flags, so that passwords pass through no flow file.
 */
export interface HostSettings {
  name?: string;
  region?: RegionName;
  target?: number;
  dataFolder?: string;
  devicesFile?: string;
  /** In addition to those of the file and the dialog. */
  extraDevices?: Device[];
  database?: string;
  retentionDays?: number;
  host?: string;
  password?: string;
  udpPort?: number;
  stationPort?: number;
  subBand?: number;
  forward?: string;
  allowedGateways?: string[];
  mqttPort?: number;
  mqtt?: string;
  mqttCa?: string;
  mqttCert?: string;
  mqttKey?: string;
  /** Labels the page. */
  simulated?: boolean;
  /** Told of each part that a node starts, so that a launcher can wait for it or give up. */
  watchStart?(part: string, started: Promise<number | void>): void;
}

export const DEFAULT_HOST = '127.0.0.1';
export const DEFAULT_UDP_PORT = 1700;
export const DEFAULT_MQTT_PORT = 1883;
export const MQTT_SCHEMES = ['mqtt', 'mqtts', 'ws', 'wss'];
export const DATABASE_SCHEMES = ['postgres', 'postgresql'];
