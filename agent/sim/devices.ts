import type { Device } from '../domain/device';
import { Random } from './random';
import type { Scenario } from './scenario/schema';

export const SIMULATED_PREFIX = 'sim-';

/** NetID 1, which like NetID 0 is set aside for experiments. */
const ADDRESS_BLOCK = 0x02000000;
const ADDRESSES = 2 ** 24;
const JOIN_EUI = '0000000000000000';

/**
 * One device for each node: the groups in order, then the surveys. Keys follow from the seed and the
 * node's number alone, so they outlast a change of duration, traffic or channel. They are no secret.
 */
export function* simulatedDevices({ seed, nodes, surveys }: Scenario): Generator<Device> {
  const random = new Random(seed, 'keys');
  const firstAddress = random.below(ADDRESSES);
  const euiPrefix = `02${random.bytes(3).toString('hex')}`;
  const walkers = surveys.map(({ name }) => ({ name, count: 1, activation: 'abp' }));
  let number = 0;
  for (const group of [...nodes, ...walkers]) {
    for (let member = 0; member < group.count; member++) {
      const name = `${SIMULATED_PREFIX}${group.name}-${++number}`;
      const devAddr = (ADDRESS_BLOCK + ((firstAddress + number) % ADDRESSES)).toString(16).padStart(8, '0');
      const keys = random.bytes(32);
      const firstKey = keys.toString('hex', 0, 16);
      yield group.activation === 'otaa'
        ? { name, devEui: euiPrefix + devAddr, joinEui: JOIN_EUI, appKey: firstKey }
        : { name, devAddr, nwkSKey: firstKey, appSKey: keys.toString('hex', 16) };
    }
  }
}

/** Locally administered, so that it is no real gateway's. */
export function gatewayId(index: number): string {
  return `0253494d${(index + 1).toString(16).padStart(8, '0')}`;
}
