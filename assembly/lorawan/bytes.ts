// Plain loops, since the firmware has no bulk memory and the library's memory.copy is large.

export function copyBytes(to: usize, from: usize, length: u32): void {
  for (let i: u32 = 0; i < length; i++) store<u8>(to + i, load<u8>(from + i));
}

export function copyReversed(to: usize, from: usize, length: u32): void {
  for (let i: u32 = 0; i < length; i++) store<u8>(to + i, load<u8>(from + length - 1 - i));
}

export function clearBytes(at: usize, length: u32): void {
  for (let i: u32 = 0; i < length; i++) store<u8>(at + i, 0);
}

export function xorBytes(into: usize, from: usize, length: u32): void {
  for (let i: u32 = 0; i < length; i++) store<u8>(into + i, load<u8>(into + i) ^ load<u8>(from + i));
}

export function loadU24Le(at: usize): u32 {
  return u32(load<u16>(at)) | (u32(load<u8>(at + 2)) << 16);
}

export function storeU24Le(at: usize, value: u32): void {
  store<u16>(at, value);
  store<u8>(at + 2, value >> 16);
}

/** MAC commands and the CFList give a frequency as three bytes, in units of 100 Hz. */
export function loadFrequencyHz(at: usize): u32 {
  return loadU24Le(at) * 100;
}
