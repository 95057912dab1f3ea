import { deviceId } from '../domain/device';
import { UserError } from '../domain/errors';
import type { PageBackend } from '../web/backend';
import type { Agent } from './agent';

export function pageBackend(agent: Agent, simulated: boolean): PageBackend {
  const { ledger } = agent;
  return {
    get analysis() {
      return ledger.analysis;
    },
    region: agent.settings.region,
    simulated,
    nowMs: () => ledger.nowMs(),
    revision: () => ledger.sequence,
    status: () => agent.status(),
    knownDevices: () => agent.devices.map((device) => ({ id: deviceId(device), name: device.name })),
    recentFrames: () => ledger.recentFrames,
    storedUplinks: () => ledger.storedUplinks(),
    noteSite: (note) =>
      new Promise((resolve, reject) =>
        ledger.record(note, (fate) =>
          fate === 'shed'
            ? reject(new UserError('There is no room to store the note; see the warnings.'))
            : resolve(),
        ),
      ),
  };
}
