// `router_config`. A station has no channel plan of its own: it listens where its server tells it to.
import { UsageError } from '../../domain/errors';
import type { RegionName } from '../../domain/region';
import { dataRateOf, regionalParameters, subBandOf } from '../../wasm/lorawan';
import type { Fields } from '../values';

interface Band {
  /** The station takes its power and duty-cycle rules from this name. */
  name: string;
  /** Bounds the downlinks. */
  rangeHz: [number, number];
  /** The Things Network's further channels, so that devices set up for it are heard too. */
  moreChannelsHz?: number[];
  /** Its 250 kHz channel. */
  wideChannelHz?: number;
}

const everyChannel = (firstHz: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => firstHz + 200_000 * index);

/** Old and new stations both know EU863 and US902. "AS923-1" would demand hardware that listens before it talks. */
const BANDS: Record<RegionName, Band> = {
  EU868: {
    name: 'EU863',
    rangeHz: [863e6, 870e6],
    moreChannelsHz: everyChannel(867_100_000, 5),
    wideChannelHz: 868_300_000,
  },
  US915: { name: 'US902', rangeHz: [902e6, 928e6] },
  AU915: { name: 'AU915', rangeHz: [915e6, 928e6] },
  'AS923-1': {
    name: 'AS923',
    rangeHz: [915e6, 928e6],
    moreChannelsHz: everyChannel(922_000_000, 6),
    wideChannelHz: 922_100_000,
  },
  IN865: { name: 'IN865', rangeHz: [865e6, 867e6] },
};

const DEFAULT_SUB_BAND = 2;
const CHANNELS_PER_CONCENTRATOR = 8;
const DATA_RATE_SLOTS = 16;
const UNDEFINED_DATA_RATE = [-1, 0, 0];
/** How far from its centre a radio hears a 125 kHz channel. */
const RADIO_REACH_HZ = 400_000;
/** In a fixed plan, each group of eight has a 500 kHz channel this far above its first. */
const WIDE_CHANNEL_OFFSET_HZ = 700_000;

function channelsOf(region: RegionName, subBand: number): number[] {
  const { fixedChannels, defaultChannelsHz } = regionalParameters(region);
  if (!fixedChannels) return [...defaultChannelsHz, ...(BANDS[region].moreChannelsHz ?? [])];
  return defaultChannelsHz.slice(
    CHANNELS_PER_CONCENTRATOR * (subBand - 1),
    CHANNELS_PER_CONCENTRATOR * subBand,
  );
}

function concentratorConfig(region: RegionName, subBand: number): Fields {
  const { fixedChannels, dataRates } = regionalParameters(region);
  const channelsHz = channelsOf(region, subBand);
  const [lowestHz, highestHz] = [Math.min(...channelsHz), Math.max(...channelsHz)];
  const [lowRadioHz, highRadioHz] = [lowestHz + RADIO_REACH_HZ, highestHz - RADIO_REACH_HZ];
  const channelAt = (hz: number | undefined): Fields => {
    if (hz === undefined) return { enable: false };
    const isLow = Math.abs(hz - lowRadioHz) <= Math.abs(hz - highRadioHz);
    return { enable: true, radio: isLow ? 0 : 1, if: hz - (isLow ? lowRadioHz : highRadioHz) };
  };
  const wide = dataRates.find(({ uplink, bandwidthHz }) => uplink && bandwidthHz > 125_000);
  const wideHz = fixedChannels ? lowestHz + WIDE_CHANNEL_OFFSET_HZ : BANDS[region].wideChannelHz;
  const narrow = Array.from({ length: CHANNELS_PER_CONCENTRATOR }, (_, index) => [
    `chan_multiSF_${index}`,
    channelAt(channelsHz[index]),
  ]);
  return {
    radio_0: { enable: true, freq: lowRadioHz },
    radio_1: { enable: true, freq: highRadioHz },
    ...Object.fromEntries(narrow),
    chan_Lora_std: wide
      ? { ...channelAt(wideHz), bandwidth: wide.bandwidthHz, spread_factor: wide.sf }
      : { enable: false },
    chan_FSK: { enable: false },
  };
}

/** `subBand` picks eight of the 64 channels of US915 and AU915. */
export function routerConfig(region: RegionName, subBand = DEFAULT_SUB_BAND): Fields {
  if (!Number.isInteger(subBand) || subBand < 1 || subBand > 8) {
    throw new UsageError(`There is no sub-band ${subBand}; give one from 1 to 8.`);
  }
  return {
    msgtype: 'router_config',
    // No filters: other networks' frames count as load.
    NetID: null,
    JoinEui: null,
    region: BANDS[region].name,
    // Also what stations with an SX1302 expect.
    hwspec: 'sx1301/1',
    freq_range: BANDS[region].rangeHz,
    max_eirp: subBandOf(region, regionalParameters(region).rx2FrequencyHz)?.gatewayEirpDbm,
    DRs: Array.from({ length: DATA_RATE_SLOTS }, (_, index) => {
      const rate = dataRateOf(region, index);
      return rate === null ? UNDEFINED_DATA_RATE : [rate.sf, rate.bandwidthHz / 1000, Number(!rate.uplink)];
    }),
    sx1301_conf: [concentratorConfig(region, subBand)],
  };
}
