// The regional parameters (RP002-1.0.3), asked by region. The values are in regions/, a file each.
//
// Compiling with `--use ONLY_REGION=<number>` makes every answer that region's, and the optimiser
// then drops the other regions and whatever code only they reach.
import { NO_DUTY_LIMIT } from './duty-cycle';
import * as AS923 from './regions/as923';
import * as AU915 from './regions/au915';
import { DataRate, bandwidthHzOf, maxBytesOf, sfOf } from './regions/data-rate';
import * as EU868 from './regions/eu868';
import { FIRST_DOWNLINK_DATA_RATE, fixedRx1FrequencyHz } from './regions/fixed-plan';
import * as IN865 from './regions/in865';
import * as US915 from './regions/us915';

export const enum Region {
  EU868,
  US915,
  AU915,
  AS923,
  IN865,
}

export const REGION_COUNT: u32 = 5;
export const MAX_SUB_BANDS: u32 = EU868.SUB_BANDS;
export const NO_CHANNEL: i32 = -1;
export const NO_DATA_RATE: i32 = -1;
export const NO_SUB_BAND: i32 = -1;
/** Each power index is this much weaker than the one before. */
export const POWER_STEP_DB: i32 = 2;

/** Gateways report a channel's frequency with some rounding. */
const CHANNEL_TOLERANCE_HZ: i32 = 25_000;

function resolve(region: Region): Region {
  return isDefined(ONLY_REGION) ? ONLY_REGION : region;
}

function pick(region: Region, eu868: u32, us915: u32, au915: u32, as923: u32, in865: u32): u32 {
  // prettier-ignore
  switch (resolve(region)) {
    case Region.EU868: return eu868;
    case Region.US915: return us915;
    case Region.AU915: return au915;
    case Region.AS923: return as923;
    default: return in865;
  }
}

/** False for a number that is no region, or a region that this build left out. */
export function isRegionBuilt(region: Region): bool {
  return u32(region) < REGION_COUNT && resolve(region) == region;
}

// Channels

/** 72 channels that can only be masked, instead of 16 slots that the network fills. */
export function hasFixedChannels(region: Region): bool {
  return resolve(region) == Region.US915 || resolve(region) == Region.AU915;
}

export function defaultChannelCount(region: Region): u32 {
  return pick(
    region,
    EU868.DEFAULT_CHANNELS,
    US915.DEFAULT_CHANNELS,
    AU915.DEFAULT_CHANNELS,
    AS923.DEFAULT_CHANNELS,
    IN865.DEFAULT_CHANNELS,
  );
}

export function defaultChannelHz(region: Region, index: u32): u32 {
  // prettier-ignore
  switch (resolve(region)) {
    case Region.EU868: return EU868.channelHz(index);
    case Region.US915: return US915.channelHz(index);
    case Region.AU915: return AU915.channelHz(index);
    case Region.AS923: return AS923.channelHz(index);
    default: return IN865.channelHz(index);
  }
}

export function defaultChannelAt(region: Region, frequencyHz: u32): i32 {
  for (let channel: u32 = 0; channel < defaultChannelCount(region); channel++) {
    if (abs<i32>(defaultChannelHz(region, channel) - frequencyHz) <= CHANNEL_TOLERANCE_HZ) return channel;
  }
  return NO_CHANNEL;
}

/** The duty-cycle sub-band, or NO_SUB_BAND where sending is not allowed. Only EU868 has more than one. */
export function subBandOf(region: Region, frequencyHz: u32): i32 {
  const lowest = pick(
    region,
    EU868.LOWEST_HZ,
    US915.LOWEST_HZ,
    AU915.LOWEST_HZ,
    AS923.LOWEST_HZ,
    IN865.LOWEST_HZ,
  );
  const highest = pick(
    region,
    EU868.HIGHEST_HZ,
    US915.HIGHEST_HZ,
    AU915.HIGHEST_HZ,
    AS923.HIGHEST_HZ,
    IN865.HIGHEST_HZ,
  );
  if (frequencyHz < lowest || frequencyHz > highest) return NO_SUB_BAND;
  return resolve(region) == Region.EU868 ? EU868.subBandOf(frequencyHz) : 0;
}

export function dutyDivisor(region: Region, subBand: i32): u32 {
  if (resolve(region) == Region.EU868) return EU868.dutyDivisor(subBand);
  return resolve(region) == Region.AS923 ? AS923.DUTY_DIVISOR : NO_DUTY_LIMIT;
}

// Data rates

function dataRateRow(region: Region, index: u32): DataRate {
  // prettier-ignore
  switch (resolve(region)) {
    case Region.EU868: return EU868.dataRate(index);
    case Region.US915: return US915.dataRate(index);
    case Region.AU915: return AU915.dataRate(index);
    case Region.AS923: return AS923.dataRate(index);
    default: return IN865.dataRate(index);
  }
}

/** 0 for a data rate that is not LoRa. */
export function spreadingFactor(region: Region, dataRate: u32): u32 {
  return sfOf(dataRateRow(region, dataRate));
}

export function bandwidthHz(region: Region, dataRate: u32): u32 {
  return bandwidthHzOf(dataRateRow(region, dataRate));
}

/** The largest application payload, less any FOpts. 0 when the data rate is barred or not LoRa. */
export function maxPayloadBytes(region: Region, dataRate: u32, dwellLimited: bool): u32 {
  return maxBytesOf(dataRateRow(region, dataRate), dwellLimited);
}

/** Every data rate from 0 to this one is a LoRa uplink rate. */
export function maxUplinkDataRate(region: Region): u32 {
  return pick(
    region,
    EU868.MAX_UPLINK_DATA_RATE,
    US915.MAX_UPLINK_DATA_RATE,
    AU915.MAX_UPLINK_DATA_RATE,
    AS923.MAX_UPLINK_DATA_RATE,
    IN865.MAX_UPLINK_DATA_RATE,
  );
}

export function minUplinkDataRate(region: Region, dwellLimited: bool): u32 {
  return dwellLimited && hasDwellSetting(region) ? 2 : 0;
}

export function isDownlinkDataRate(region: Region, dataRate: u32): bool {
  if (hasFixedChannels(region) && dataRate < FIRST_DOWNLINK_DATA_RATE) return false;
  return spreadingFactor(region, dataRate) != 0;
}

export function uplinkDataRate(region: Region, sf: u32, widthHz: u32): i32 {
  for (let dataRate: u32 = 0; dataRate <= maxUplinkDataRate(region); dataRate++) {
    const row = dataRateRow(region, dataRate);
    if (sfOf(row) == sf && bandwidthHzOf(row) == widthHz) return dataRate;
  }
  return NO_DATA_RATE;
}

/** Whether TXParamSetupReq exists. Where it does, a node starts with the uplink dwell limit on. */
export function hasDwellSetting(region: Region): bool {
  return resolve(region) == Region.AU915 || resolve(region) == Region.AS923;
}

/** Whether a node's uplinks are held to 400 ms until the network says otherwise. */
export function startsDwellLimited(region: Region): bool {
  return hasDwellSetting(region) || resolve(region) == Region.US915;
}

// Receive windows

export function maxRx1Offset(region: Region): u32 {
  return pick(
    region,
    EU868.MAX_RX1_OFFSET,
    US915.MAX_RX1_OFFSET,
    AU915.MAX_RX1_OFFSET,
    AS923.MAX_RX1_OFFSET,
    IN865.MAX_RX1_OFFSET,
  );
}

export function rx1DataRate(region: Region, uplink: u32, offset: u32, downlinkDwell: bool): u32 {
  // prettier-ignore
  switch (resolve(region)) {
    case Region.EU868: return EU868.rx1DataRate(uplink, offset);
    case Region.US915: return US915.rx1DataRate(uplink, offset);
    case Region.AU915: return AU915.rx1DataRate(uplink, offset);
    case Region.AS923: return AS923.rx1DataRate(uplink, offset, downlinkDwell);
    default: return IN865.rx1DataRate(uplink, offset);
  }
}

/** For a server, which knows the uplink's frequency but not its channel. 0 when it is no channel. */
export function rx1FrequencyHz(region: Region, uplinkHz: u32): u32 {
  if (!hasFixedChannels(region)) return uplinkHz;
  const channel = defaultChannelAt(region, uplinkHz);
  return channel == NO_CHANNEL ? 0 : fixedRx1FrequencyHz(channel);
}

export function rx2FrequencyHz(region: Region): u32 {
  return pick(
    region,
    EU868.RX2_FREQUENCY_HZ,
    US915.RX2_FREQUENCY_HZ,
    AU915.RX2_FREQUENCY_HZ,
    AS923.RX2_FREQUENCY_HZ,
    IN865.RX2_FREQUENCY_HZ,
  );
}

export function rx2DataRate(region: Region): u32 {
  return pick(
    region,
    EU868.RX2_DATA_RATE,
    US915.RX2_DATA_RATE,
    AU915.RX2_DATA_RATE,
    AS923.RX2_DATA_RATE,
    IN865.RX2_DATA_RATE,
  );
}

// Power

/** A node's power index 0. */
export function maxEirpDbm(region: Region): i32 {
  return pick(
    region,
    EU868.MAX_EIRP_DBM,
    US915.MAX_EIRP_DBM,
    AU915.MAX_EIRP_DBM,
    AS923.MAX_EIRP_DBM,
    IN865.MAX_EIRP_DBM,
  );
}

export function maxPowerIndex(region: Region): u32 {
  return pick(
    region,
    EU868.MAX_POWER_INDEX,
    US915.MAX_POWER_INDEX,
    AU915.MAX_POWER_INDEX,
    AS923.MAX_POWER_INDEX,
    IN865.MAX_POWER_INDEX,
  );
}

/** Within the limit, and a value that the usual gain table of a gateway holds. */
export function gatewayEirpDbm(region: Region, subBand: i32): i32 {
  if (resolve(region) == Region.EU868 && subBand == EU868.HIGH_POWER_SUB_BAND)
    return EU868.HIGH_POWER_GATEWAY_EIRP_DBM;
  return pick(
    region,
    EU868.GATEWAY_EIRP_DBM,
    US915.GATEWAY_EIRP_DBM,
    AU915.GATEWAY_EIRP_DBM,
    AS923.GATEWAY_EIRP_DBM,
    IN865.GATEWAY_EIRP_DBM,
  );
}
