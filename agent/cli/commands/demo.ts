import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Device } from '../../domain/device';
import { UserError, fileError, messageOf } from '../../domain/errors';
import { demoDevices, demoSiteNotes, startDemoSurvey } from '../../sim/demo';
import { type AgentOptions, addAgentOptions, launchSettings } from '../launch/agent-options';
import type { LaunchSettings } from '../launch/node-red';
import { type Addresses, serve } from '../launch/serve';
import { addExamples } from '../options';
import { warn } from '../output';

const LOOPBACK_OF: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/** Always a new folder, so that simulated frames never join a real database. */
function makeDataFolder(parent: string): string {
  try {
    mkdirSync(parent, { recursive: true, mode: 0o700 });
    return mkdtempSync(join(parent, 'chirpmeter-demo-'));
  } catch (error) {
    throw fileError('write', parent, error);
  }
}

/** Through the page's own route, as the walker's phone would. */
async function nameSites(url: URL, password: string | undefined, devices: Device[]): Promise<void> {
  const login = password && { Authorization: `Basic ${Buffer.from(`admin:${password}`).toString('base64')}` };
  const headers = { 'Content-Type': 'application/json', ...login };
  await Promise.all(
    demoSiteNotes(devices).map(async (note) => {
      const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(note) });
      if (!response.ok) throw new UserError(`The page refused a site's name: ${await response.text()}`);
    }),
  );
}

function startSurvey(settings: LaunchSettings, devices: Device[], addresses: Addresses): () => Promise<void> {
  const host = LOOPBACK_OF[settings.host] ?? settings.host;
  const sites = new URL('api/sites', addresses.page);
  sites.hostname = host.includes(':') ? `[${host}]` : host;
  const udp = { host, port: addresses.udpPort ?? 0 };
  const survey = startDemoSurvey({ devices, udp, region: settings.region ?? 'EU868' });
  const ended = Promise.all([survey.done, nameSites(sites, settings.password, devices)]).catch(
    (error: unknown) => warn(`The simulated survey failed: ${messageOf(error)}`),
  );
  return async () => {
    survey.stop();
    await ended;
  };
}

async function run(options: AgentOptions): Promise<void> {
  const folder = makeDataFolder(options.data ?? tmpdir());
  try {
    const { settings, password } = launchSettings(options, folder);
    const devices = demoDevices();
    if (options.database) warn('Simulated frames are being stored in the database that you named.');
    await serve(
      { settings: { ...settings, extraDevices: devices, simulated: true }, password },
      options.json,
      (addresses) => startSurvey(settings, devices, addresses),
    );
  } finally {
    if (options.data === undefined) rmSync(folder, { recursive: true, force: true });
  }
}

export function define(command: Command): void {
  addAgentOptions(command, 'keep the data in a new folder inside this one (default: discard it)').action(run);
  addExamples(command, 'demo', 'demo --http-port 8080 --region US915');
}
