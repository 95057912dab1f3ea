import type { Device } from '../../domain/device';
import { type Firmware, type NodeSetup, setupText } from '../../wasm/firmware';
import { channelSetup } from '../radio/channels';
import { Random } from '../random';
import type { Scenario } from '../scenario/schema';

type Settings = Omit<NodeSetup, 'device'>;

function* settingsOfEachNode(scenario: Scenario): Generator<Settings> {
  const { region, channels, dutyCycle } = scenario;
  const common: Settings = {
    region,
    ...channelSetup(region, channels),
    pacing: dutyCycle ? 'offtime' : 'lab',
  };
  for (const { count, powerDbm, transmissions } of scenario.nodes) {
    const settings = { ...common, powerDbm, transmissions };
    for (let member = 0; member < count; member++) yield settings;
  }
  for (const { powerDbm, framesPerSf, order, pacing } of scenario.surveys) {
    yield { ...common, ...(dutyCycle && { pacing }), powerDbm, plan: { framesPerSf, order } };
  }
}

/** Powers up every node, with the console lines that a board would be built with. */
export function boot(firmware: Firmware, scenario: Scenario, devices: Iterable<Device>): void {
  const random = new Random(scenario.seed, 'firmware');
  const settings = settingsOfEachNode(scenario);
  let node = 0;
  for (const device of devices) {
    const setup = setupText({ device, ...(settings.next().value as Settings) });
    firmware.start(node++, 0, { setup, seed: random.uint32() });
  }
}
