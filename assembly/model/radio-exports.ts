// What planning needs of the LoRaWAN rules, so that a browser has to load this one module only.
import { airtimeUs } from '../lorawan/airtime';
import { FRAME_OVERHEAD_BYTES } from '../lorawan/data-frame';
import {
  Region,
  defaultChannelHz,
  dutyDivisor,
  maxEirpDbm,
  maxPayloadBytes,
  subBandOf,
  uplinkDataRate,
} from '../lorawan/region';

export { maxEirpDbm };

export function appAirtimeUs(sf: u32, bandwidthHz: u32, appBytes: u32, codingRate: u32): u32 {
  return airtimeUs(sf, bandwidthHz, appBytes + FRAME_OVERHEAD_BYTES, codingRate, true);
}

/** 0 where the region has no such uplink. */
export function largestPayloadBytes(region: Region, sf: u32, bandwidthHz: u32, dwellLimited: bool): u32 {
  const dataRate = uplinkDataRate(region, sf, bandwidthHz);
  return dataRate < 0 ? 0 : maxPayloadBytes(region, dataRate, dwellLimited);
}

export function firstChannelHz(region: Region): u32 {
  return defaultChannelHz(region, 0);
}

/** Of the default channels' sub-band, as a fraction of 1. */
export function dutyCycleLimit(region: Region): f64 {
  return 1 / <f64>dutyDivisor(region, subBandOf(region, firstChannelHz(region)));
}
