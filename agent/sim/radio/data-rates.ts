import { type RegionName, SPREADING_FACTORS } from '../../domain/region';
import { regionalParameters, uplinkDataRateOf } from '../../wasm/lorawan';

export const UPLINK_BANDWIDTH_HZ = 125_000;

/** The largest application payload of a node that has just started. 0 where the region bars the SF. */
export function maxAppBytes(region: RegionName, sf: number): number {
  const rate = uplinkDataRateOf(region, sf, UPLINK_BANDWIDTH_HZ);
  if (rate === null) return 0;
  const underDwell = regionalParameters(region).uplinkDwell === 'at-start';
  return underDwell ? rate.maxPayloadBytesUnderDwell : rate.maxPayloadBytes;
}

/** Ascending from SF7, with no gaps. */
export function usableSfs(region: RegionName, appBytes: number): number[] {
  return SPREADING_FACTORS.filter((sf) => maxAppBytes(region, sf) >= appBytes);
}
