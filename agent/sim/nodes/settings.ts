// What each node's firmware is set to, as a board would be built with it.
import type { NodeSetup } from '../../wasm/firmware';
import { channelSetup } from '../radio/channels';
import type { Group, Scenario, Survey } from '../scenario/schema';

export type NodeSettings = Omit<NodeSetup, 'device'>;

function radioSettings({ region, channels }: Scenario, powerDbm: number): NodeSettings {
  return { region, ...channelSetup(region, channels), powerDbm };
}

export function sensorSettings(scenario: Scenario, { powerDbm, transmissions }: Group): NodeSettings {
  return {
    ...radioSettings(scenario, powerDbm),
    pacing: scenario.dutyCycle ? 'offtime' : 'lab',
    transmissions,
  };
}

export function walkerSettings(scenario: Scenario, survey: Survey): NodeSettings {
  const { powerDbm, pacing, framesPerSf, order } = survey;
  return {
    ...radioSettings(scenario, powerDbm),
    pacing: scenario.dutyCycle ? pacing : 'lab',
    plan: { framesPerSf, order },
  };
}
