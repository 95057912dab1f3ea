import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { devicesById, findDevice, generateDevice, readDevicesFile, updateDevicesFile } from '../../devices';
import { type Device, isOtaa } from '../../domain/device';
import { UsageError, UserError } from '../../domain/errors';
import { reverseHex } from '../../wasm/lorawan';
import { type HexFlags, readHexFlags } from '../key-flags';
import { DEFAULT_DEVICES_FILE, addExamples, jsonOption } from '../options';
import { formatTable, printResult, printable, warn } from '../output';

interface Flags extends HexFlags {
  devices: string;
  name?: string;
  otaa?: boolean;
  refuseRestarts?: boolean;
  json?: boolean;
}

/** A device without its keys, and without fields of the user's own, which could be secrets too. */
interface Listing {
  id: string;
  name: string;
  activation: 'ABP' | 'OTAA';
  devAddr: string | null;
  devEui: string | null;
  joinEui: string | null;
  allowRestarts: boolean;
}

const ABP_FIELDS = ['devAddr', 'nwkSKey', 'appSKey'] as const;
const OTAA_FIELDS = ['joinEui', 'appKey'] as const;

function listingsOf(devices: Device[]): Listing[] {
  return Array.from(devicesById(devices), ([id, device]) => ({
    id,
    name: device.name,
    activation: isOtaa(device) ? 'OTAA' : 'ABP',
    devAddr: isOtaa(device) ? null : device.devAddr,
    devEui: device.devEui ?? null,
    joinEui: isOtaa(device) ? device.joinEui : null,
    allowRestarts: !isOtaa(device) && device.allowRestarts !== false,
  }));
}

function shellWord(text: string): string {
  return /^[\w./:@+-]+$/.test(text) ? text : `'${printable(text).replaceAll("'", `'\\''`)}'`;
}

/** Keys belong to identifiers: making up the missing half would give a device that can never be heard. */
function deviceFrom(name: string, flags: Flags): Device {
  const given = readHexFlags(flags, [...ABP_FIELDS, 'devEui', ...OTAA_FIELDS]);
  const abp = ABP_FIELDS.some((field) => field in given) || flags.refuseRestarts === true;
  const otaa =
    flags.otaa === true || OTAA_FIELDS.some((field) => field in given) || ('devEui' in given && !abp);
  if (abp && otaa) {
    throw new UsageError(
      'Give flags for ABP (--dev-addr, --nwk-s-key, --app-s-key) or for OTAA (--otaa, --join-eui, --app-key), not both.',
    );
  }
  if ('appKey' in given && !('devEui' in given)) throw new UsageError('--app-key needs --dev-eui as well.');
  if (('nwkSKey' in given || 'appSKey' in given) && !ABP_FIELDS.every((field) => field in given)) {
    throw new UsageError('Give all of --dev-addr, --nwk-s-key and --app-s-key, or no key to have both made.');
  }
  return {
    ...generateDevice(name, otaa ? 'otaa' : 'abp'),
    ...given,
    ...(flags.refuseRestarts && { allowRestarts: false }),
  };
}

async function add(name: string | undefined, flags: Flags): Promise<void> {
  if (!name?.trim()) throw new UsageError('Give the device a name: chirpmeter devices add NAME');
  const device = deviceFrom(name.trim(), flags);
  const devices = await updateDevicesFile(flags.devices, (known) => {
    if (!known.some((other) => other.name === device.name)) return [...known, device];
    throw new UserError(
      `${flags.devices} has a device called ${shellWord(device.name)} already; remove it or choose another name.`,
    );
  });
  const added = listingsOf(devices).at(-1);
  const fileFlag = flags.devices === DEFAULT_DEVICES_FILE ? '' : ` --devices ${shellWord(flags.devices)}`;
  printResult(flags.json, added, () => {
    const done = `Added ${printable(device.name)} (${added?.activation}, id ${added?.id}) to ${flags.devices}.`;
    if (flags.nwkSKey ?? flags.appKey) return done;
    return `${done}\nIts keys are new. To see them: chirpmeter devices keys ${shellWord(device.name)}${fileFlag}`;
  });
}

function list(flags: Flags): void {
  const exists = existsSync(flags.devices);
  if (!exists) warn(`${flags.devices} does not exist yet.`);
  const listings = listingsOf(exists ? readDevicesFile(flags.devices) : []);
  printResult(flags.json, listings, () => {
    if (listings.length === 0) return 'No devices. Make one with: chirpmeter devices add NAME';
    const rows = listings.map(({ name, activation, id, devAddr, joinEui }) => [
      name,
      activation,
      id,
      devAddr,
      joinEui,
    ]);
    return formatTable(['Name', 'Activation', 'Id', 'DevAddr', 'JoinEUI'], rows);
  });
}

async function remove(name: string | undefined, flags: Flags): Promise<void> {
  if (name === undefined) throw new UsageError('Say which device: chirpmeter devices remove NAME');
  let removed: Listing | undefined;
  await updateDevicesFile(flags.devices, (known) => {
    const index = known.indexOf(findDevice(known, name));
    removed = listingsOf(known)[index];
    return known.toSpliced(index, 1);
  });
  printResult(
    flags.json,
    removed,
    () => `Removed ${printable(removed?.name ?? name)} from ${flags.devices}.`,
  );
}

/** The one place that prints keys, for typing them into a node or another server. */
function keys(name: string | undefined, flags: Flags): void {
  const device = findDevice(readDevicesFile(flags.devices), name);
  const fields: Record<string, string> = isOtaa(device)
    ? { devEui: device.devEui, joinEui: device.joinEui, appKey: device.appKey }
    : {
        ...(device.devEui && { devEui: device.devEui }),
        devAddr: device.devAddr,
        nwkSKey: device.nwkSKey,
        appSKey: device.appSKey,
      };
  printResult(flags.json, { name: device.name, ...fields }, () => {
    const rows = Object.entries(fields).map(([field, hex]) => [
      field,
      hex.toUpperCase(),
      field.endsWith('Eui') ? `(reversed, for LMIC: ${reverseHex(hex).toUpperCase()})` : '',
    ]);
    const heading = `${printable(device.name)}: ${isOtaa(device) ? 'OTAA' : 'ABP'}, LoRaWAN 1.0.4, Class A. Most significant byte first.`;
    return `${heading}\n${formatTable(null, rows)}`;
  });
}

function defineAction(
  parent: Command,
  name: string,
  summary: string,
  act: (name: string | undefined, flags: Flags) => void | Promise<void>,
): Command {
  return parent
    .command(name)
    .description(summary)
    .argument('[name]', "the device's name")
    .addOption(new Option('--name <name>').hideHelp())
    .action((device: string | undefined, _own: unknown, command: Command) => {
      const flags = command.optsWithGlobals<Flags>();
      return act(device ?? flags.name, flags);
    });
}

export function define(command: Command): void {
  command
    .option('--devices <file>', 'the devices file', DEFAULT_DEVICES_FILE)
    .addOption(jsonOption())
    .configureHelp({ showGlobalOptions: true });
  addExamples(command, 'devices add walker', 'devices list', 'devices keys walker', 'devices remove walker');

  const adding = defineAction(command, 'add', 'add a device; keys that are not given are made', add)
    .option('--otaa', 'a device that joins over the air (default: ABP)')
    .option('--dev-addr <hex>', 'ABP: the address, 8 hex digits')
    .option('--nwk-s-key <hex>', 'ABP: the network session key')
    .option('--app-s-key <hex>', 'ABP: the application session key')
    .option('--refuse-restarts', 'ABP: refuse a counter that starts again, for full replay protection')
    .option('--dev-eui <hex>', 'the DevEUI, 16 hex digits; alone it implies OTAA')
    .option('--join-eui <hex>', 'OTAA: the JoinEUI, also called AppEUI (default: zeros)')
    .option('--app-key <hex>', 'OTAA: the root key');
  addExamples(adding, 'devices add walker', 'devices add roof --otaa --dev-eui 02:00:00:00:00:00:00:2A');

  const listing = command.command('list').description('list the devices, without their keys');
  addExamples(
    listing.action(() => list(command.opts<Flags>())),
    'devices list --devices devices.json',
  );
  addExamples(
    defineAction(command, 'keys', "show a device's keys, to register it elsewhere", keys),
    'devices keys walker',
  );
  addExamples(
    defineAction(command, 'remove', 'remove a device, by name or id', remove),
    'devices remove walker',
  );
}
