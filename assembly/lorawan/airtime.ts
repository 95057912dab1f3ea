// Time on air of a LoRa frame as LoRaWAN sends it: eight preamble symbols and an explicit header.
// For SF7 to SF12. Exact for 125 kHz times any power of two.

/** The denominator of 4/5, the only coding rate that LoRaWAN uses. */
export const LORAWAN_CODING_RATE: u32 = 5;

/** Eight symbols, and 4.25 of sync word and frame start. */
const PREAMBLE_QUARTER_SYMBOLS: u32 = 49;
const HEADER_BLOCK_SYMBOLS: u32 = 8;
const LOW_DATA_RATE_SYMBOL_US: u32 = 16_000;

export function symbolUs(sf: u32, bandwidthHz: u32): u32 {
  return (u32(1_000_000) << sf) / bandwidthHz;
}

export function usesLowDataRateOptimisation(sf: u32, bandwidthHz: u32): bool {
  return symbolUs(sf, bandwidthHz) >= LOW_DATA_RATE_SYMBOL_US;
}

/** The symbols after the preamble. `codingRate` is 5 to 8, for 4/5 to 4/8. */
export function payloadSymbols(
  sf: u32,
  bandwidthHz: u32,
  frameBytes: u32,
  codingRate: u32,
  hasCrc: bool,
): u32 {
  const bitsAfterHeaderBlock: u32 = max<i32>(0, 8 * frameBytes + (hasCrc ? 16 : 0) + 28 - 4 * sf);
  const bitsPerBlock = 4 * (usesLowDataRateOptimisation(sf, bandwidthHz) ? sf - 2 : sf);
  return HEADER_BLOCK_SYMBOLS + ((bitsAfterHeaderBlock + bitsPerBlock - 1) / bitsPerBlock) * codingRate;
}

/** `frameBytes` is the whole PHYPayload. Uplinks carry a CRC; downlinks do not. */
export function airtimeUs(sf: u32, bandwidthHz: u32, frameBytes: u32, codingRate: u32, hasCrc: bool): u32 {
  const symbols = payloadSymbols(sf, bandwidthHz, frameBytes, codingRate, hasCrc);
  return ((PREAMBLE_QUARTER_SYMBOLS + 4 * symbols) * symbolUs(sf, bandwidthHz)) / 4;
}

export function uplinkAirtimeUs(sf: u32, bandwidthHz: u32, frameBytes: u32): u32 {
  return airtimeUs(sf, bandwidthHz, frameBytes, LORAWAN_CODING_RATE, true);
}
