// The channel plan: 16 slots that the network and the user fill, or the 72 fixed channels of US915
// and AU915, with a mask over either.
import { clearBytes } from '../../lorawan/bytes';
import {
  NO_SUB_BAND,
  defaultChannelCount,
  defaultChannelHz,
  hasFixedChannels,
  maxUplinkDataRate,
  subBandOf,
} from '../../lorawan/region';
import { FIXED_CHANNELS, NARROW_CHANNELS, fixedRx1FrequencyHz } from '../../lorawan/regions/fixed-plan';
import {
  CHANNEL_MASK,
  CHANNEL_MASK_BYTES,
  CHANNEL_SLOTS,
  DATA_RATE_RANGES,
  EXTRA_FREQUENCIES,
  MAX_EXTRA_CHANNELS,
  RX1_FREQUENCIES,
  UPLINK_FREQUENCIES,
  settings,
} from '../state';

/** DR0 to DR5, as NewChannelReq spells it. */
export const USUAL_DATA_RATES: u32 = 0x50;
/** The user's channels take the last slots, out of the way of those that a network adds. */
const FIRST_EXTRA_SLOT: u32 = CHANNEL_SLOTS - MAX_EXTRA_CHANNELS;
/** A mask has a byte for each group of eight narrow channels, then one with a bit for each group's wide one. */
export const CHANNEL_GROUPS: u32 = 8;

export function isFixedPlan(): bool {
  return hasFixedChannels(settings.region);
}

export function channelCount(): u32 {
  return isFixedPlan() ? FIXED_CHANNELS : CHANNEL_SLOTS;
}

export function isDefaultChannel(channel: u32): bool {
  return channel < defaultChannelCount(settings.region);
}

export function isAllowedFrequency(frequencyHz: u32): bool {
  return subBandOf(settings.region, frequencyHz) != NO_SUB_BAND;
}

/** 0 for an empty slot. */
export function uplinkFrequencyHz(channel: u32): u32 {
  return isDefaultChannel(channel)
    ? defaultChannelHz(settings.region, channel)
    : load<u32>(UPLINK_FREQUENCIES + 4 * channel);
}

export function rx1FrequencyHz(channel: u32): u32 {
  if (isFixedPlan()) return fixedRx1FrequencyHz(channel);
  const ownHz = load<u32>(RX1_FREQUENCIES + 4 * channel);
  return ownHz != 0 ? ownHz : uplinkFrequencyHz(channel);
}

export function setRx1Frequency(channel: u32, frequencyHz: u32): void {
  store<u32>(RX1_FREQUENCIES + 4 * channel, frequencyHz);
}

export function isInMask(mask: usize, channel: u32): bool {
  return ((u32(load<u8>(mask + (channel >> 3))) >> (channel & 7)) & 1) != 0;
}

function carriesDataRate(channel: u32, dataRate: u32): bool {
  // The fastest rate of a fixed plan is the only one at 500 kHz.
  if (isFixedPlan()) return channel >= NARROW_CHANNELS == (dataRate == maxUplinkDataRate(settings.region));
  const range: u32 = load<u8>(DATA_RATE_RANGES + channel);
  return dataRate >= (range & 0x0f) && dataRate <= range >> 4;
}

export function isUsable(mask: usize, channel: u32, dataRate: u32): bool {
  return isInMask(mask, channel) && carriesDataRate(channel, dataRate);
}

export function hasChannelFor(mask: usize, dataRate: u32): bool {
  for (let channel: u32 = 0; channel < channelCount(); channel++)
    if (isUsable(mask, channel, dataRate)) return true;
  return false;
}

/** Fills a slot and switches it on; a frequency of 0 empties it. */
export function defineChannel(slot: u32, frequencyHz: u32, dataRates: u32): void {
  store<u32>(UPLINK_FREQUENCIES + 4 * slot, frequencyHz);
  store<u8>(DATA_RATE_RANGES + slot, dataRates);
  setRx1Frequency(slot, 0);
  store<u16>(CHANNEL_MASK, (u32(load<u16>(CHANNEL_MASK)) & ~(1 << slot)) | (u32(frequencyHz != 0) << slot));
}

/** A bit for each slot that is not empty. */
export function definedSlots(): u32 {
  let slots: u32 = 0;
  for (let slot: u32 = 0; slot < CHANNEL_SLOTS; slot++) slots |= u32(uplinkFrequencyHz(slot) != 0) << slot;
  return slots;
}

/** For a fixed plan: each bit of `narrow` stands for a group of eight channels, each of `wide` for one. */
export function maskGroups(mask: usize, narrow: u32, wide: u32): void {
  for (let group: u32 = 0; group < CHANNEL_GROUPS; group++)
    store<u8>(mask + group, (narrow >> group) & 1 ? 0xff : 0);
  store<u8>(mask + CHANNEL_GROUPS, wide);
}

/** In a fixed plan the default is the group that the user chose. */
export function enableDefaultChannels(): void {
  if (isFixedPlan()) {
    const groups: u32 = settings.channelGroup == 0 ? 0xff : 1 << (u32(settings.channelGroup) - 1);
    maskGroups(CHANNEL_MASK, groups, groups);
  } else {
    store<u8>(CHANNEL_MASK, u32(load<u8>(CHANNEL_MASK)) | ((1 << defaultChannelCount(settings.region)) - 1));
  }
}

export function extraFrequencyHz(index: u32): u32 {
  return load<u32>(EXTRA_FREQUENCIES + 4 * index);
}

/** Puts the user's choice of channels into force, leaving the slots that a network has filled. */
export function applyChannelSettings(): void {
  for (let index: u32 = 0; index < MAX_EXTRA_CHANNELS; index++)
    defineChannel(FIRST_EXTRA_SLOT + index, extraFrequencyHz(index), USUAL_DATA_RATES);
  enableDefaultChannels();
}

export function resetChannels(): void {
  clearBytes(CHANNEL_MASK, CHANNEL_MASK_BYTES);
  for (let slot: u32 = 0; slot < FIRST_EXTRA_SLOT; slot++) defineChannel(slot, 0, USUAL_DATA_RATES);
  applyChannelSettings();
}
