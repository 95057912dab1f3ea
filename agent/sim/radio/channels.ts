import type { RegionName } from '../../domain/region';
import { EU868_HOP_CHANNELS_HZ, type NodeSetup } from '../../wasm/firmware';
import { regionalParameters } from '../../wasm/lorawan';

const CHANNELS_IN_SUB_BAND = 8;

/** What gateways commonly listen on besides the default channels. */
const EXTRA_CHANNELS_HZ: Partial<Record<RegionName, readonly number[]>> = {
  EU868: EU868_HOP_CHANNELS_HZ,
  'AS923-1': [922e6, 922.2e6, 922.4e6, 922.6e6, 922.8e6, 923e6],
};

function defaultCount(region: RegionName): number {
  const { fixedChannels, defaultChannelsHz } = regionalParameters(region);
  return fixedChannels ? CHANNELS_IN_SUB_BAND : defaultChannelsHz.length;
}

/** The numbers of channels that a node of this region can be set to. */
export function channelCounts(region: RegionName): number[] {
  const standard = defaultCount(region);
  return [1, standard, ...(EXTRA_CHANNELS_HZ[region] ?? []).map((_, index) => standard + index + 1)];
}

export function channelSetup(
  region: RegionName,
  count: number = defaultCount(region),
): Pick<NodeSetup, 'singleChannel' | 'extraChannelsHz'> {
  const extra = Math.max(0, count - defaultCount(region));
  return { singleChannel: count === 1, extraChannelsHz: EXTRA_CHANNELS_HZ[region]?.slice(0, extra) };
}
