// The regional parameters.
import { REGIONS, type RegionName } from '../domain/region';
import { wasm } from './lorawan-module';

export const DWELL_LIMIT_US: number = wasm.DWELL_LIMIT_US.value;
export const RX1_DELAY_S: number = wasm.RX1_DELAY_S.value;
export const JOIN_RX1_DELAY_S: number = wasm.JOIN_RX1_DELAY_S.value;
export const RX2_AFTER_RX1_S: number = wasm.RX2_AFTER_RX1_S.value;

const DATA_RATE_INDICES = 16;

export interface DataRate {
  index: number;
  sf: number;
  bandwidthHz: number;
  uplink: boolean;
  downlink: boolean;
  /** The largest application payload, less any FOpts. */
  maxPayloadBytes: number;
  /** The same under the 400 ms dwell limit, where the region has one. 0 when the rate is then barred. */
  maxPayloadBytesUnderDwell: number;
}

/** Frequencies that share one duty cycle. */
export interface SubBand {
  index: number;
  /** 100 is 1 %; 1 is no limit. */
  dutyDivisor: number;
  hourlyBudgetMs: number;
  gatewayEirpDbm: number;
}

export interface RegionalParameters {
  name: RegionName;
  /** The LoRa rates only. */
  dataRates: readonly DataRate[];
  /** US915 and AU915: 72 channels that can only be masked. */
  fixedChannels: boolean;
  defaultChannelsHz: readonly number[];
  /** Whether uplinks are held to 400 ms: always, until TXParamSetupReq lifts it, or never. */
  uplinkDwell: 'always' | 'at-start' | 'never';
  /** A node's power index 0. Each further index is 2 dB weaker. */
  maxEirpDbm: number;
  maxPowerIndex: number;
  maxRx1Offset: number;
  rx2FrequencyHz: number;
  rx2DataRate: number;
}

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

function readDataRate(region: number, index: number): DataRate {
  return {
    index,
    sf: wasm.spreadingFactor(region, index),
    bandwidthHz: wasm.bandwidthHz(region, index),
    uplink: index <= wasm.maxUplinkDataRate(region),
    downlink: wasm.isDownlinkDataRate(region, index) !== 0,
    maxPayloadBytes: wasm.maxPayloadBytes(region, index, 0),
    maxPayloadBytesUnderDwell: wasm.maxPayloadBytes(region, index, 1),
  };
}

function readRegion(name: RegionName, region: number): RegionalParameters {
  const dwell = wasm.hasDwellSetting(region) ? 'at-start' : 'always';
  return {
    name,
    dataRates: upTo(DATA_RATE_INDICES)
      .map((index) => readDataRate(region, index))
      .filter(({ sf }) => sf !== 0),
    fixedChannels: wasm.hasFixedChannels(region) !== 0,
    defaultChannelsHz: upTo(wasm.defaultChannelCount(region)).map((index) =>
      wasm.defaultChannelHz(region, index),
    ),
    uplinkDwell: wasm.startsDwellLimited(region) ? dwell : 'never',
    maxEirpDbm: wasm.maxEirpDbm(region),
    maxPowerIndex: wasm.maxPowerIndex(region),
    maxRx1Offset: wasm.maxRx1Offset(region),
    rx2FrequencyHz: wasm.rx2FrequencyHz(region),
    rx2DataRate: wasm.rx2DataRate(region),
  };
}

const PARAMETERS = Object.fromEntries(
  REGIONS.map((name, region) => [name, readRegion(name, region)]),
) as Record<RegionName, RegionalParameters>;

export function regionalParameters(region: RegionName): RegionalParameters {
  return PARAMETERS[region];
}

/** Null for a data rate that is reserved, FSK or LR-FHSS. */
export function dataRateOf(region: RegionName, index: number): DataRate | null {
  return PARAMETERS[region].dataRates.find((rate) => rate.index === index) ?? null;
}

export function uplinkDataRateOf(region: RegionName, sf: number, bandwidthHz: number): DataRate | null {
  return dataRateOf(region, wasm.uplinkDataRate(REGIONS.indexOf(region), sf, bandwidthHz));
}

/** Null where the answer would be FSK. */
export function rx1DataRateOf(region: RegionName, uplinkDataRate: number, offset = 0): DataRate | null {
  return dataRateOf(region, wasm.rx1DataRate(REGIONS.indexOf(region), uplinkDataRate, offset, 0));
}

/** Null when the uplink was on none of a fixed plan's channels. */
export function rx1FrequencyHzOf(region: RegionName, uplinkHz: number): number | null {
  return wasm.rx1FrequencyHz(REGIONS.indexOf(region), uplinkHz) >>> 0 || null;
}

/** Null where the region allows no sending. */
export function subBandOf(region: RegionName, frequencyHz: number): SubBand | null {
  const number = REGIONS.indexOf(region);
  // WASM would take a larger number modulo 2^32.
  const index = frequencyHz >= 0 && frequencyHz < 2 ** 32 ? wasm.subBandOf(number, frequencyHz) : -1;
  if (index < 0) return null;
  const dutyDivisor = wasm.dutyDivisor(number, index);
  return {
    index,
    dutyDivisor,
    hourlyBudgetMs: wasm.hourlyBudgetMs(dutyDivisor),
    gatewayEirpDbm: wasm.gatewayEirpDbm(number, index),
  };
}

/** The silence after a frame that keeps the duty cycle frame by frame. */
export function offTimeMs(airtimeUs: number, dutyDivisor: number): number {
  return wasm.offTimeMs(airtimeUs, dutyDivisor) >>> 0;
}
