import { DataRate, clampDataRate, lora } from './data-rate';
import {
  FIRST_DOWNLINK_DATA_RATE,
  FIRST_DOWNLINK_HZ,
  FIXED_CHANNELS,
  LAST_DOWNLINK_DATA_RATE,
  fixedChannelHz,
  fixedDownlinkDataRate,
} from './fixed-plan';

export const LOWEST_HZ: u32 = 915_000_000;
export const HIGHEST_HZ: u32 = 928_000_000;
export const DEFAULT_CHANNELS: u32 = FIXED_CHANNELS;
export const MAX_UPLINK_DATA_RATE: u32 = 6;
export const MAX_RX1_OFFSET: u32 = 5;
export const RX2_FREQUENCY_HZ: u32 = FIRST_DOWNLINK_HZ;
export const RX2_DATA_RATE: u32 = FIRST_DOWNLINK_DATA_RATE;
export const MAX_EIRP_DBM: u32 = 30;
export const MAX_POWER_INDEX: u32 = 14;
export const GATEWAY_EIRP_DBM: u32 = 27;

export function channelHz(index: u32): u32 {
  return fixedChannelHz(index, 915_200_000, 915_900_000);
}

export function dataRate(index: u32): DataRate {
  // prettier-ignore
  switch (index) {
    case 0: return lora(12, 125, 51, 0);
    case 1: return lora(11, 125, 51, 0);
    case 2: return lora(10, 125, 51, 11);
    case 3: return lora(9, 125, 115, 53);
    case 4: return lora(8, 125, 242, 125);
    case 5: return lora(7, 125, 242, 242);
    case 6: return lora(8, 500, 242, 242);
    default: return fixedDownlinkDataRate(index);
  }
}

export function rx1DataRate(uplink: u32, offset: u32): u32 {
  return clampDataRate(8 + uplink - offset, FIRST_DOWNLINK_DATA_RATE, LAST_DOWNLINK_DATA_RATE);
}
