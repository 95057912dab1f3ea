// What US915 and AU915 share: 64 narrow and 8 wide uplink channels, and 8 downlink channels.
import { DataRate, NOT_LORA, lora } from './data-rate';

export const NARROW_CHANNELS: u32 = 64;
export const FIXED_CHANNELS: u32 = 72;
export const FIRST_DOWNLINK_DATA_RATE: u32 = 8;
export const LAST_DOWNLINK_DATA_RATE: u32 = 13;
export const FIRST_DOWNLINK_HZ: u32 = 923_300_000;

const DOWNLINK_CHANNELS: u32 = 8;

export function fixedChannelHz(channel: u32, firstNarrowHz: u32, firstWideHz: u32): u32 {
  return channel < NARROW_CHANNELS
    ? firstNarrowHz + 200_000 * channel
    : firstWideHz + 1_600_000 * (channel - NARROW_CHANNELS);
}

/** Where RX1 listens after an uplink on this channel. */
export function fixedRx1FrequencyHz(uplinkChannel: u32): u32 {
  return FIRST_DOWNLINK_HZ + 600_000 * (uplinkChannel % DOWNLINK_CHANNELS);
}

export function fixedDownlinkDataRate(dataRate: u32): DataRate {
  if (dataRate < FIRST_DOWNLINK_DATA_RATE || dataRate > LAST_DOWNLINK_DATA_RATE) return NOT_LORA;
  const maxBytes = dataRate == 8 ? 53 : dataRate == 9 ? 129 : 242;
  return lora(12 - (dataRate - FIRST_DOWNLINK_DATA_RATE), 500, maxBytes, maxBytes);
}
