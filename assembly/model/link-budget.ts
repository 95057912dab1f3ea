// What a LoRa receiver needs, and what a transmitter gives it.
import { toDb } from './special';

export const LOWEST_SF: i32 = 7;
export const SF_COUNT: i32 = 6;

const THERMAL_NOISE_DBM_PER_HZ: f64 = -174;
const DIPOLE_GAIN_DBI: f64 = 2.15;

/** The lowest SNR at which real gateways decode: -7.5 dB at SF7, and 2.5 dB less with each step. */
export function snrLimitDb(sf: i32): f64 {
  return 10 - 2.5 * <f64>sf;
}

/** The thesis' more cautious limits: -6, -9, -12, -15, -17.5 and -20 dB. */
export function thesisThresholdDb(sf: i32): f64 {
  return Math.max(15 - 3 * <f64>sf, snrLimitDb(sf));
}

export function noiseFloorDbm(bandwidthHz: f64, noiseFigureDb: f64): f64 {
  return THERMAL_NOISE_DBM_PER_HZ + toDb(bandwidthHz) + noiseFigureDb;
}

export function sensitivityDbm(sf: i32, bandwidthHz: f64, noiseFigureDb: f64): f64 {
  return noiseFloorDbm(bandwidthHz, noiseFigureDb) + snrLimitDb(sf);
}

/** `codewordBits` is the coding rate's denominator: 5 for 4/5. */
export function bitRateBps(sf: i32, bandwidthHz: f64, codewordBits: i32): f64 {
  return (<f64>sf * bandwidthHz * 4) / <f64>((1 << sf) * codewordBits);
}

/** The chip rate over the bit rate, which the bandwidth does not change. */
export function processingGainDb(sf: i32, codewordBits: i32): f64 {
  return -toDb(bitRateBps(sf, 1, codewordBits));
}

export function eirpDbm(conductedDbm: f64, antennaGainDbi: f64): f64 {
  return conductedDbm + antennaGainDbi;
}

export function erpDbm(eirp: f64): f64 {
  return eirp - DIPOLE_GAIN_DBI;
}
