// The devices list as users write it. A plain array is version 1 of the format; any later version
// will be an object that says so: { "version": 2, "devices": [...] }.
import { type Device, deviceId, isOtaa } from '../domain/device';
import { UserError } from '../domain/errors';
import { HEX_FIELD_BYTES, type HexField, readHexField } from './hex';

export const MAX_DEVICES = 1_000_000;
const FORMAT_VERSION = 1;
const MAX_NAME_LENGTH = 200;

const ABP_FIELDS = ['devAddr', 'nwkSKey', 'appSKey'] as const;
const HEX_FIELDS = Object.keys(HEX_FIELD_BYTES) as HexField[];

/** By the spelling in lower case, letters only. */
const FIELD_SPELLINGS = new Map<string, string>([
  ...[...HEX_FIELDS, 'name', 'allowRestarts'].map((field) => [field.toLowerCase(), field] as const),
  ['appeui', 'joinEui'],
  ['deviceeui', 'devEui'],
  ['deviceaddress', 'devAddr'],
  ['networksessionkey', 'nwkSKey'],
  ['applicationsessionkey', 'appSKey'],
  ['applicationkey', 'appKey'],
]);

type Fields = Record<string, unknown>;

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Gives known fields their usual spelling and drops those left empty. Others are the user's, and stay. */
function respell(entry: Fields): Fields {
  const fields = new Map<string, unknown>();
  for (const [spelling, value] of Object.entries(entry)) {
    const field = FIELD_SPELLINGS.get(spelling.toLowerCase().replace(/[\s_-]/g, ''));
    if (field === undefined) fields.set(spelling, value);
    else if (value === null || value === undefined || value === '') continue;
    else if (fields.has(field)) throw new UserError(`${field} is given twice; keep one`);
    else fields.set(field, value);
  }
  return Object.fromEntries(fields);
}

function checkActivation(fields: Fields): void {
  const missing = ABP_FIELDS.filter((field) => !(field in fields));
  if ('appKey' in fields) {
    if ('nwkSKey' in fields || 'appSKey' in fields) {
      throw new UserError(
        'it has both an appKey and session keys; keep appKey for OTAA, or nwkSKey and appSKey for ABP',
      );
    }
    if (!('devEui' in fields))
      throw new UserError('devEui is missing; an OTAA device needs devEui and appKey');
  } else if (missing.length === ABP_FIELDS.length) {
    throw new UserError(
      'it has no keys; give devAddr, nwkSKey and appSKey (ABP), or devEui, joinEui and appKey (OTAA)',
    );
  } else if (missing.length > 0) {
    throw new UserError(`${missing[0]} is missing; an ABP device needs devAddr, nwkSKey and appSKey`);
  }
}

function readName(value: unknown): string {
  if (typeof value !== 'string' && typeof value !== 'number') throw new UserError('name must be text');
  const name = String(value).trim();
  if (name.length > MAX_NAME_LENGTH) throw new UserError(`name is longer than ${MAX_NAME_LENGTH} characters`);
  return name;
}

function readAllowRestarts(value: unknown): boolean {
  const word = typeof value === 'object' ? '' : String(value).trim().toLowerCase();
  if (word !== 'true' && word !== 'false') throw new UserError('allowRestarts must be true or false');
  return word === 'true';
}

function readDevice(entry: unknown): Device {
  if (!isObject(entry)) throw new UserError('it must be an object, in braces');
  const fields: Fields = { name: '', ...respell(entry) };
  for (const field of HEX_FIELDS.filter((known) => known in fields)) {
    const result = readHexField(field, fields[field]);
    if ('problem' in result) throw new UserError(`${field} ${result.problem}`);
    fields[field] = result.hex;
  }
  checkActivation(fields);
  if ('appKey' in fields) fields['joinEui'] ??= '00'.repeat(HEX_FIELD_BYTES.joinEui);
  if ('allowRestarts' in fields) fields['allowRestarts'] = readAllowRestarts(fields['allowRestarts']);
  const device = fields as unknown as Device;
  device.name = readName(fields['name']) || deviceId(device);
  return device;
}

function entriesOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  if (!isObject(value)) throw new UserError('The devices must be a JSON array, with one object for each.');
  const { version } = value;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new UserError(
      `The devices are in format ${version}, and this release reads format ${FORMAT_VERSION}; upgrade Chirpmeter.`,
    );
  }
  return Array.isArray(value['devices']) ? value['devices'] : [value];
}

function describeEntry(entry: unknown, index: number): string {
  const name = isObject(entry) ? entry['name'] : undefined;
  // A key that was pasted into the wrong field must not be echoed either.
  const quotable = typeof name === 'string' && /^\P{Cc}{1,31}$/u.test(name);
  return `Device ${index + 1}${quotable ? ` ("${name}")` : ''}`;
}

/** Two entries may share a DevAddr, since the MIC tells them apart. */
function uniqueTraitsOf(device: Device): [what: string, value: string][] {
  const traits: [string, string][] = [];
  if (device.devEui !== undefined) traits.push(['devEui', device.devEui]);
  if (!isOtaa(device)) traits.push(['devAddr and nwkSKey', device.devAddr + device.nwkSKey]);
  return traits;
}

/** Takes the parsed JSON of a devices file. Errors name the device and the field, and never quote a key. */
export function parseDevices(value: unknown): Device[] {
  const entries = entriesOf(value);
  if (entries.length > MAX_DEVICES)
    throw new UserError(`There are more than ${MAX_DEVICES} devices; split the list.`);
  const firstWith = new Map<string, number>();
  return entries.map((entry, index) => {
    try {
      const device = readDevice(entry);
      for (const [what, trait] of uniqueTraitsOf(device)) {
        const first = firstWith.get(trait);
        if (first !== undefined)
          throw new UserError(`it has the same ${what} as device ${first + 1}; remove one`);
        firstWith.set(trait, index);
      }
      return device;
    } catch (error) {
      throw error instanceof UserError
        ? new UserError(`${describeEntry(entry, index)}: ${error.message}.`)
        : error;
    }
  });
}
