// The 1 dB bins in which a link's SNR is counted. They are centred on whole decibels, which is all
// that some gateways report.
import { clamp } from '../special';

export const LOWEST_SNR_DB: i32 = -26;
export const SNR_BINS: i32 = 42;

/** Reported SNR stops following the signal about here, so a higher reading only means "at least this". */
export const SATURATION_DB: f64 = 7.5;
export const FIRST_SATURATED_BIN: i32 = 34;

export function snrBin(snrDb: f64): i32 {
  return <i32>clamp(Math.floor(snrDb + 0.5) - LOWEST_SNR_DB, 0, SNR_BINS - 1);
}

export function binSnrDb(bin: i32): f64 {
  return <f64>(LOWEST_SNR_DB + bin);
}
