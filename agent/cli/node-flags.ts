// The flags that describe a test node, shared by `firmware` and `node`.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { findDevice, readDevicesFile } from '../devices';
import type { RegionName } from '../domain/region';
import type { SurveyPlan } from '../domain/survey';
import { UsageError } from '../domain/errors';
import {
  EU868_FAST_CHANNEL_HZ,
  EU868_HOP_CHANNELS_HZ,
  type NodeSetup,
  PACINGS,
  type Pacing,
} from '../wasm/firmware';
import { DEFAULT_DEVICES_FILE, integerBetween, regionOption } from './options';
import { warn } from './output';

export interface NodeFlags {
  devices: string;
  device?: string;
  region: RegionName;
  subBand?: number;
  channels?: number[];
  hop?: true;
  fastBand?: true;
  dwellLimit: boolean;
  singleChannel?: true;
  confirmed?: true;
  pacing?: Pacing;
  gap?: number;
  frames?: number;
  sf?: number[];
  order?: SurveyPlan['order'];
  site?: number;
  power?: number;
  window?: 1 | 2;
}

const MAX_CHANNELS = 6;

/** Such as "7,9,12" or "7-10". */
function sfList(text: string): number[] {
  const sfs = text.split(',').flatMap((part) => {
    const [first = 0, last = first] =
      /^\s*(?:sf)?(\d+)(?:-(?:sf)?(\d+))?\s*$/i.exec(part)?.slice(1).filter(Boolean).map(Number) ?? [];
    if (first < 7 || last > 12 || last < first)
      throw new InvalidArgumentError('Give spreading factors from 7 to 12, like 7,9,12 or 7-10.');
    return Array.from({ length: last - first + 1 }, (_, step) => first + step);
  });
  return [...new Set(sfs)].sort((a, b) => a - b);
}

function channelsHz(text: string): number[] {
  const megahertz = text.split(',').map(Number);
  if (!megahertz.every((value) => value >= 100 && value < 1000))
    throw new InvalidArgumentError('Give frequencies in MHz, like 867.1,867.3.');
  return megahertz.map((value) => Math.round(value * 1e6));
}

export function addNodeFlags(command: Command): Command {
  const pacing =
    "offtime (default): a pause after each frame; budget: the hour's allowance at once; lab: no duty cycle";
  return command
    .option('--devices <file>', 'the devices file', DEFAULT_DEVICES_FILE)
    .option('--device <name>', 'whose keys to use (default: the only device)')
    .addOption(regionOption())
    .option(
      '--sub-band <n>',
      "US915, AU915: the gateway's eight channels, 1 to 8, or 0 for all (default: 2)",
      integerBetween(0, 8),
    )
    .option('--channels <MHz,...>', "other regions: up to six channels besides the region's own", channelsHz)
    .option('--hop', 'EU868: also use 867.1 to 867.9 MHz, a second sub-band')
    .option('--fast-band', 'EU868: also use 869.525 MHz, in the 10 % band; the gateway must listen there')
    .option('--no-dwell-limit', 'AU915, AS923-1: allow SF11 and SF12, where the law has no 400 ms limit')
    .option('--single-channel', 'use the first channel only')
    .option('--confirmed', 'ask for an acknowledgement of each probe')
    .addOption(new Option('--pacing <rule>', pacing).choices(PACINGS))
    .option(
      '--gap <seconds>',
      'the least time from one frame to the next (default: 5)',
      integerBetween(0, 3600),
    )
    .option('--frames <n>', 'frames at each SF (default: 50)', integerBetween(1, 255))
    .option('--sf <list>', 'such as 7,9,12 or 7-10 (default: all that the region allows)', sfList)
    .addOption(
      new Option('--order <order>', 'of the SFs (default: interleaved)').choices([
        'interleaved',
        'sequential',
      ]),
    )
    .option('--site <n>', 'the number of the next site; later ones count up', integerBetween(1, 4095))
    .option('--power <dBm>', "the radio's output (default: 14)", integerBetween(0, 20))
    .option(
      '--window <n>',
      '2 listens in RX2 only, for a server that answers there (default: 1)',
      integerBetween(1, 2),
    );
}

function extraChannelsHz(flags: NodeFlags): number[] {
  const { region, subBand, hop, fastBand, channels = [] } = flags;
  const hasSubBands = region === 'US915' || region === 'AU915';
  if ((hop || fastBand) && region !== 'EU868')
    throw new UsageError(`${hop ? '--hop' : '--fast-band'} is for EU868; leave it out in ${region}.`);
  if (hasSubBands && channels.length > 0)
    throw new UsageError(`${region} has fixed channels; choose them with --sub-band.`);
  if (!hasSubBands && subBand !== undefined)
    throw new UsageError(`--sub-band is for US915 and AU915; in ${region} use --channels.`);
  const all = new Set([
    ...(hop ? EU868_HOP_CHANNELS_HZ : []),
    ...(fastBand ? [EU868_FAST_CHANNEL_HZ] : []),
    ...channels,
  ]);
  if (all.size > MAX_CHANNELS)
    throw new UsageError(`These are ${all.size} extra channels; a node takes ${MAX_CHANNELS} at most.`);
  return [...all];
}

export function nodeSetupOf(flags: NodeFlags): NodeSetup {
  if (!flags.dwellLimit && flags.region !== 'AU915' && flags.region !== 'AS923-1')
    throw new UsageError(`--no-dwell-limit is for AU915 and AS923-1; leave it out in ${flags.region}.`);
  const setup = {
    region: flags.region,
    subBand: flags.subBand,
    extraChannelsHz: extraChannelsHz(flags),
    dwellLimit: flags.dwellLimit ? undefined : false,
    singleChannel: flags.singleChannel,
    confirmed: flags.confirmed,
    pacing: flags.pacing,
    gapS: flags.gap,
    plan: { framesPerSf: flags.frames, spreadingFactors: flags.sf, order: flags.order },
    site: flags.site,
    powerDbm: flags.power,
    window: flags.window,
    device: findDevice(readDevicesFile(flags.devices), flags.device),
  };
  if (flags.pacing === 'lab')
    warn('--pacing lab ignores the duty cycle: use it only on a cable or in a shielded room.');
  return setup;
}
