import { DataRate, NOT_LORA, clampDataRate, lora } from './data-rate';

export const LOWEST_HZ: u32 = 863_000_000;
export const HIGHEST_HZ: u32 = 870_000_000;
export const DEFAULT_CHANNELS: u32 = 3;
export const MAX_UPLINK_DATA_RATE: u32 = 6;
export const MAX_RX1_OFFSET: u32 = 5;
export const RX2_FREQUENCY_HZ: u32 = 869_525_000;
export const RX2_DATA_RATE: u32 = 0;
export const MAX_EIRP_DBM: u32 = 16;
export const MAX_POWER_INDEX: u32 = 7;
export const GATEWAY_EIRP_DBM: u32 = 14;

export const SUB_BANDS: u32 = 6;
/** 869.4 to 869.65 MHz, where RX2 lies: 10 % and 500 mW. */
export const HIGH_POWER_SUB_BAND: i32 = 4;
export const HIGH_POWER_GATEWAY_EIRP_DBM: u32 = 27;

export function channelHz(index: u32): u32 {
  return 868_100_000 + 200_000 * index;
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
    case 6: return lora(7, 250, 242, 242);
    default: return NOT_LORA;
  }
}

export function rx1DataRate(uplink: u32, offset: u32): u32 {
  return clampDataRate(uplink - offset, 0, 7);
}

/** By centre frequency, for one inside the band. -1 in the gaps, which are kept for alarms. */
export function subBandOf(hz: u32): i32 {
  if (hz < 865_000_000) return 0;
  if (hz <= 868_000_000) return 1;
  if (hz <= 868_600_000) return 2;
  if (hz >= 868_700_000 && hz <= 869_200_000) return 3;
  if (hz >= 869_400_000 && hz <= 869_650_000) return HIGH_POWER_SUB_BAND;
  return hz >= 869_700_000 ? 5 : -1;
}

export function dutyDivisor(subBand: i32): u32 {
  if (subBand == HIGH_POWER_SUB_BAND) return 10;
  return subBand == 0 || subBand == 3 ? 1000 : 100;
}
