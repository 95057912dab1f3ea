import type { Device } from '../domain/device';
import { Random } from './random';
import type { Scenario } from './scenario/schema';
import { groupFinder, nodeCount } from './scenario/sizes';

export const SIMULATED_PREFIX = 'sim-';

/** NetID 1, which like NetID 0 is set aside for experiments. */
const ADDRESS_BLOCK = 0x02000000;
const ADDRESSES = 2 ** 24;
const JOIN_EUI = '0000000000000000';
const KEY_BYTES = 16;

/** Nodes are numbered from 0: the groups in order, then the surveys. */
export type DeviceOfNode = (node: number) => Device;

/**
 * Keys follow from the seed and the node's number alone, so they outlast a change of duration, traffic
 * or channel. They are no secret.
 */
export function simulatedDevices(scenario: Scenario): DeviceOfNode {
  const random = new Random(scenario.seed, 'keys');
  const firstAddress = random.below(ADDRESSES);
  const euiPrefix = `02${random.bytes(3).toString('hex')}`;
  const keys = random.bytes(2 * KEY_BYTES * nodeCount(scenario));
  const key = (index: number): string => keys.toString('hex', index * KEY_BYTES, (index + 1) * KEY_BYTES);
  const groups = [
    ...scenario.nodes,
    ...scenario.surveys.map(({ name }) => ({ name, count: 1, activation: 'abp' })),
  ];
  const groupOf = groupFinder(groups);
  return (node) => {
    const group = groups[groupOf(node)]!;
    const name = `${SIMULATED_PREFIX}${group.name}-${node + 1}`;
    const devAddr = (ADDRESS_BLOCK + ((firstAddress + node) % ADDRESSES)).toString(16).padStart(8, '0');
    return group.activation === 'otaa'
      ? { name, devEui: euiPrefix + devAddr, joinEui: JOIN_EUI, appKey: key(2 * node) }
      : { name, devAddr, nwkSKey: key(2 * node), appSKey: key(2 * node + 1) };
  };
}

/** Locally administered, so that it is no real gateway's. */
export function gatewayId(index: number): string {
  return `0253494d${(index + 1).toString(16).padStart(8, '0')}`;
}
