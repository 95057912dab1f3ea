// One row of a region's data rate table, packed in a word. Regions are code and constants, not
// tables in memory, because on a microcontroller every byte of WASM data is a byte of RAM.

export type DataRate = u32;

/** Reserved, FSK or LR-FHSS. */
export const NOT_LORA: DataRate = 0;

/** The sizes are the largest application payload with no FOpts; 0 bars the data rate. */
export function lora(sf: u32, bandwidthKhz: u32, maxBytes: u32, maxBytesUnderDwell: u32): DataRate {
  return sf | ((bandwidthKhz / 125) << 4) | (maxBytes << 8) | (maxBytesUnderDwell << 16);
}

export function sfOf(rate: DataRate): u32 {
  return rate & 0x0f;
}

export function bandwidthHzOf(rate: DataRate): u32 {
  return ((rate >> 4) & 0x0f) * 125_000;
}

export function maxBytesOf(rate: DataRate, dwellLimited: bool): u32 {
  return (rate >> (dwellLimited ? 16 : 8)) & 0xff;
}

export function clampDataRate(dataRate: i32, lowest: i32, highest: i32): u32 {
  return max(lowest, min(highest, dataRate));
}

/** Where RX1 offsets go up to 7, the last two raise the data rate by one and two. */
export function signedRx1Offset(offset: u32): i32 {
  return offset > 5 ? 5 - offset : offset;
}
