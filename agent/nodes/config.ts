import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import type { NodeAPI, NodeDef } from 'node-red';
import { parseDevices } from '../devices';
import { parseRegion } from '../domain/region';
import { Agent, type AgentSettings } from '../runtime/agent';
import { DATABASE_SCHEMES } from '../runtime/host-settings';
import { DEFAULT_RETENTION } from '../runtime/retention';
import { type ConfigNode, passwordFields, reportFailure } from './support/agent-node';
import { type DeviceRow, KEY_CREDENTIALS, deviceOfRow } from './support/device-slots';
import { type Field, hostSettings, numberIn, serverUrl, text } from './support/settings';

interface Settings extends NodeDef {
  region: Field;
  target: Field;
  devicesFile: Field;
  devices?: DeviceRow[];
  dataFolder: Field;
  database: Field;
  retentionDays: Field;
}

function agentSettings(
  RED: NodeAPI,
  settings: Settings,
  credentials: Record<string, string | undefined>,
): AgentSettings {
  const host = hostSettings(RED);
  const userDir = RED.settings.userDir ?? '.';
  const devicesFile = text(settings.devicesFile) ?? host.devicesFile;
  const days = numberIn(settings.retentionDays, 'Retention', 1, 36500) ?? host.retentionDays;
  return {
    name: text(settings.name) ?? host.name ?? hostname(),
    region: parseRegion(text(settings.region) ?? host.region ?? 'EU868'),
    target: numberIn(text(settings.target) ?? host.target, 'The target delivery', 0.01, 0.999),
    devicesFile: devicesFile === undefined ? null : resolve(userDir, devicesFile),
    devices: parseDevices([
      ...(settings.devices ?? []).map((row) => deviceOfRow(row, credentials)),
      ...(host.extraDevices ?? []),
    ]),
    dataFolder: resolve(userDir, text(settings.dataFolder) ?? host.dataFolder ?? join(userDir, 'chirpmeter')),
    database:
      serverUrl(settings.database, credentials['databasePassword'], 'database', DATABASE_SCHEMES) ??
      (host.database || null),
    retention: { ...DEFAULT_RETENTION, days: days ?? DEFAULT_RETENTION.days },
  };
}

export = function register(RED: NodeAPI): void {
  function Config(this: ConfigNode, settings: Settings): void {
    RED.nodes.createNode(this, settings);
    this.agent = null;
    this.closing = new Set();
    try {
      const agent = new Agent(agentSettings(RED, settings, this.credentials ?? {}), (line) =>
        this.warn(line),
      );
      this.agent = agent;
      const opened = agent.ledger.opened.then((error) => (error ? Promise.reject(error) : undefined));
      // The agent has logged it, and keeps frames on disk in case the database is mended.
      opened.catch(() => undefined);
      hostSettings(RED).watchStart?.(this.id, opened);
      this.on('close', (done: () => void) => {
        void Promise.all(this.closing)
          .then(() => agent.close())
          .finally(done);
      });
    } catch (error) {
      reportFailure(RED, this, error);
    }
  }
  RED.nodes.registerType('chirpmeter-config', Config, {
    credentials: passwordFields(['databasePassword', ...KEY_CREDENTIALS]),
  });
};
