import { type Device, deviceId, isOtaa } from '../domain/device';
import { UserError } from '../domain/errors';
import { normaliseHex } from './hex';

const NAMES_IN_A_MESSAGE = 8;

/**
 * The devices by their id in reports and topics, in the order of the list. Where several have only
 * a shared DevAddr, the second is "<DevAddr>-2", and so on.
 */
export function devicesById(devices: readonly Device[]): Map<string, Device> {
  const uses = new Map<string, number>();
  return new Map(
    devices.map((device) => {
      const id = deviceId(device);
      const use = (uses.get(id) ?? 0) + 1;
      uses.set(id, use);
      return [use === 1 ? id : `${id}-${use}`, device];
    }),
  );
}

function listOf(words: string[]): string {
  const more = words.length - NAMES_IN_A_MESSAGE;
  return (
    words
      .slice(0, NAMES_IN_A_MESSAGE)
      .join(', ')
      .replace(/\p{Cc}/gu, '\ufffd') + (more > 0 ? ` and ${more} more` : '')
  );
}

function matchesOf(devices: readonly Device[], wanted: string): [id: string, device: Device][] {
  const hex = normaliseHex(wanted);
  const lowerCase = wanted.trim().toLowerCase();
  const fromExactToLoose: ((entry: [string, Device]) => boolean)[] = [
    ([, device]) => device.name === wanted,
    ([id]) => id === lowerCase,
    ([, device]) => device.name.toLowerCase() === lowerCase,
    ([, device]) => device.devEui === hex || (!isOtaa(device) && device.devAddr === hex),
  ];
  const entries = [...devicesById(devices)];
  return fromExactToLoose.map((matches) => entries.filter(matches)).find((found) => found.length > 0) ?? [];
}

/** By name, id, DevEUI or DevAddr; with none of those, the only device. Throws unless exactly one fits. */
export function findDevice(devices: readonly Device[], wanted?: string): Device {
  const [first] = devices;
  if (first === undefined)
    throw new UserError('There are no devices yet; make one with: chirpmeter devices add NAME');
  const names = (): string => listOf(devices.map((device) => device.name));
  if (wanted === undefined) {
    if (devices.length > 1) throw new UserError(`Say which device you mean: ${names()}.`);
    return first;
  }
  const matches = matchesOf(devices, wanted);
  if (matches.length > 1) {
    throw new UserError(
      `Several devices are called "${wanted}"; give an id instead: ${listOf(matches.map(([id]) => id))}.`,
    );
  }
  const device = matches[0]?.[1];
  if (device === undefined) throw new UserError(`No device is called "${wanted}"; choose from ${names()}.`);
  return device;
}
