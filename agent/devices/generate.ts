import { randomBytes } from 'node:crypto';
import type { AbpDevice, Device, OtaaDevice } from '../domain/device';
import { privateDevAddr } from '../wasm/lorawan';

export type Activation = 'abp' | 'otaa';

function randomKey(): string {
  return randomBytes(16).toString('hex');
}

/** Marked as locally administered, so that it is no maker's. */
function randomEui(): string {
  const eui = randomBytes(8);
  eui.writeUInt8((eui.readUInt8() & 0xfc) | 0x02);
  return eui.toString('hex');
}

/** A device with fresh random keys and identifiers. */
export function generateDevice(name: string, activation?: 'abp'): AbpDevice;
export function generateDevice(name: string, activation: 'otaa'): OtaaDevice;
export function generateDevice(name: string, activation: Activation): Device;
export function generateDevice(name: string, activation: Activation = 'abp'): Device {
  return activation === 'otaa'
    ? { name, devEui: randomEui(), joinEui: '0000000000000000', appKey: randomKey() }
    : {
        name,
        devAddr: privateDevAddr(randomBytes(4).readUInt32LE()),
        nwkSKey: randomKey(),
        appSKey: randomKey(),
      };
}
