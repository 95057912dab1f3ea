// A node's keys and settings as console lines: what a board applies at its first start, and what a
// user could equally type.
import { type Device, isOtaa } from '../domain/device';
import type { RegionName } from '../domain/region';
import type { SurveyPlan } from '../domain/survey';

export const PACINGS = ['offtime', 'budget', 'lab'] as const;
export type Pacing = (typeof PACINGS)[number];

/** The channels that most EU868 gateways have besides the default three. They are in another sub-band. */
export const EU868_HOP_CHANNELS_HZ: readonly number[] = [867.1e6, 867.3e6, 867.5e6, 867.7e6, 867.9e6];
/** In EU868's 10 % sub-band. Few gateways listen there. */
export const EU868_FAST_CHANNEL_HZ = 869.525e6;

export interface NodeSetup {
  device: Device;
  region: RegionName;
  /** US915 and AU915: the gateway's group of eight channels, 1 to 8, or 0 for all. Default 2. */
  subBand?: number;
  /** AU915 and AS923: false lifts the 400 ms limit, where the law has none, and so allows SF11 and SF12. */
  dwellLimit?: boolean;
  /** Other regions: up to six channels besides the default ones. */
  extraChannelsHz?: readonly number[];
  /** Use the first channel only. */
  singleChannel?: boolean;
  /** For probes and pings. */
  confirmed?: boolean;
  /** 'lab' ignores the duty cycle. Default 'offtime'. */
  pacing?: Pacing;
  /** The least time from one survey frame to the next. Default 5. */
  gapS?: number;
  /** Default 50 frames at each SF that the region allows, interleaved. */
  plan?: Partial<SurveyPlan>;
  /** Of the next run. */
  site?: number;
  /** The radio's output; the region and ADR may lower it. Default 14. */
  powerDbm?: number;
  /** NbTrans of application frames, until the network gives its own. Default 1. */
  transmissions?: number;
  /** 2 listens in RX2 only, for a modem that cannot try both. Default 1. */
  window?: 1 | 2;
  /** ABP: the first counter, for a board whose storage was erased after it had used these keys. */
  fCnt?: number;
}

function credentialsOf(device: Device): Record<string, string> {
  return isOtaa(device)
    ? { deveui: device.devEui, joineui: device.joinEui, appkey: device.appKey }
    : { devaddr: device.devAddr, nwkskey: device.nwkSKey, appskey: device.appSKey };
}

/** The result holds the keys: it belongs in a board's image, not in a log. */
export function setupText(setup: NodeSetup): string {
  const values = {
    region: setup.region,
    ...credentialsOf(setup.device),
    subband: setup.subBand,
    dwell: setup.dwellLimit === false ? 'off' : undefined,
    channels: setup.extraChannelsHz?.map((hz) => Math.round(hz / 100) / 10_000).join(' ') || undefined,
    mode: `${setup.singleChannel ? 'single' : 'multi'} ${setup.confirmed ? '' : 'un'}confirmed`,
    pacing: setup.pacing,
    gap: setup.gapS,
    frames: setup.plan?.framesPerSf,
    sf: setup.plan?.spreadingFactors?.join(' '),
    order: setup.plan?.order,
    site: setup.site,
    power: setup.powerDbm,
    repeats: setup.transmissions,
    window: setup.window,
    fcnt: setup.fCnt,
  };
  return Object.entries(values)
    .map(([command, value]) => (value === undefined ? '' : `${command} ${value}\n`))
    .join('');
}
