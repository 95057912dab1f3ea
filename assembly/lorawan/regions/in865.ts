import { DataRate, NOT_LORA, clampDataRate, lora, signedRx1Offset } from './data-rate';

export const LOWEST_HZ: u32 = 865_000_000;
export const HIGHEST_HZ: u32 = 867_000_000;
export const DEFAULT_CHANNELS: u32 = 3;
export const MAX_UPLINK_DATA_RATE: u32 = 5;
export const MAX_RX1_OFFSET: u32 = 7;
export const RX2_FREQUENCY_HZ: u32 = 866_550_000;
export const RX2_DATA_RATE: u32 = 2;
export const MAX_EIRP_DBM: u32 = 30;
export const MAX_POWER_INDEX: u32 = 10;
export const GATEWAY_EIRP_DBM: u32 = 27;

export function channelHz(index: u32): u32 {
  return index == 0 ? 865_062_500 : index == 1 ? 865_402_500 : 865_985_000;
}

export function dataRate(index: u32): DataRate {
  // prettier-ignore
  switch (index) {
    case 0: return lora(12, 125, 51, 51);
    case 1: return lora(11, 125, 51, 51);
    case 2: return lora(10, 125, 51, 51);
    case 3: return lora(9, 125, 115, 115);
    case 4: return lora(8, 125, 242, 242);
    case 5: return lora(7, 125, 242, 242);
    default: return NOT_LORA;
  }
}

/** DR6 is reserved. For DR5 with offset 7 implementations differ; this is the one that stays LoRa. */
export function rx1DataRate(uplink: u32, offset: u32): u32 {
  return clampDataRate(uplink - signedRx1Offset(offset), 0, MAX_UPLINK_DATA_RATE);
}
