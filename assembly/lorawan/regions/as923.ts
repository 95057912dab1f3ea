// AS923-1.
import { DataRate, NOT_LORA, clampDataRate, lora, signedRx1Offset } from './data-rate';

export const LOWEST_HZ: u32 = 915_000_000;
export const HIGHEST_HZ: u32 = 928_000_000;
export const DEFAULT_CHANNELS: u32 = 2;
export const MAX_UPLINK_DATA_RATE: u32 = 6;
export const MAX_RX1_OFFSET: u32 = 7;
export const RX2_FREQUENCY_HZ: u32 = 923_200_000;
export const RX2_DATA_RATE: u32 = 2;
export const MAX_EIRP_DBM: u32 = 16;
export const MAX_POWER_INDEX: u32 = 7;
export const GATEWAY_EIRP_DBM: u32 = 14;

/** Not every country of the plan asks for it, but keeping it is legal in all of them. */
export const DUTY_DIVISOR: u32 = 100;

export function channelHz(index: u32): u32 {
  return 923_200_000 + 200_000 * index;
}

export function dataRate(index: u32): DataRate {
  // prettier-ignore
  switch (index) {
    case 0: return lora(12, 125, 51, 0);
    case 1: return lora(11, 125, 51, 0);
    case 2: return lora(10, 125, 115, 11);
    case 3: return lora(9, 125, 115, 53);
    case 4: return lora(8, 125, 242, 125);
    case 5: return lora(7, 125, 242, 242);
    case 6: return lora(7, 250, 242, 242);
    default: return NOT_LORA;
  }
}

export function rx1DataRate(uplink: u32, offset: u32, downlinkDwell: bool): u32 {
  return clampDataRate(uplink - signedRx1Offset(offset), downlinkDwell ? 2 : 0, 7);
}
