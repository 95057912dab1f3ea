// The survey payload: 11 bytes, which is all that US915 allows at SF10. Fields are packed from the
// most significant bit of the first byte. docs/survey-format.md explains each of them.
//
//   probe     magic 3 | version 3 | kind 2 | run 16 | site 12 | streak 4 | plan 15 | count 11 | time left 14      | check 8
//   end, ping magic 3 | version 3 | kind 2 | run 16 | site 12 | streak 4 | plan 15 | count 11 | outcome 2, next site 12 | check 8
//   position  magic 3 | version 3 | kind 2 | run 8 | latitude 25 | longitude 26 | altitude 13                     | check 8

export const SURVEY_PORT: u32 = 201;
export const SURVEY_BYTES: u32 = 11;
export const SURVEY_MAGIC: u32 = 0b110;
export const SURVEY_VERSION: u32 = 1;

export const MAX_RUN: u32 = 0xffff;
export const MAX_SITE: u32 = 0xfff;
export const MAX_STREAK: u32 = 15;

/** Coordinates are counted from the south pole and the date line, so that none is negative. */
export const UNITS_PER_DEGREE: u32 = 100_000;
/** Altitude 0 means unknown, and 1 is 499 m below the sea. */
export const ALTITUDE_OFFSET_M: i32 = 500;
export const MAX_ALTITUDE: i32 = 0x1fff;

export const enum Kind {
  Probe,
  End,
  Position,
  Ping,
}

export const enum Outcome {
  Complete,
  Stopped,
  /** The count is the last one saved, so a few more probes may have been sent. */
  PowerCut,
  /** Never on air. */
  UnderWay,
}

/** The first bit times 256, plus the width. */
export const enum Field {
  Magic = (0 << 8) | 3,
  Version = (3 << 8) | 3,
  Kind = (6 << 8) | 2,
  Run = (8 << 8) | 16,
  Site = (24 << 8) | 12,
  Streak = (36 << 8) | 4,
  Plan = (40 << 8) | 15,
  /** The probes sent before this frame. */
  Count = (55 << 8) | 11,
  TimeLeft = (66 << 8) | 14,
  Outcome = (66 << 8) | 2,
  NextSite = (68 << 8) | 12,
  RunLowByte = (8 << 8) | 8,
  Latitude = (16 << 8) | 25,
  Longitude = (41 << 8) | 26,
  Altitude = (67 << 8) | 13,
  Check = (80 << 8) | 8,
}

export function readField(payload: usize, field: Field): u32 {
  let value: u32 = 0;
  const first: u32 = field >> 8;
  for (let bit = first; bit < first + (field & 0xff); bit++)
    value = (value << 1) | ((u32(load<u8>(payload + (bit >> 3))) >> (~bit & 7)) & 1);
  return value;
}

/** Bits of `value` beyond the field's width are dropped. */
export function writeField(payload: usize, field: Field, value: u32): void {
  const first: u32 = field >> 8;
  for (let bit = first + (field & 0xff); bit-- > first; value >>= 1) {
    const at = payload + (bit >> 3);
    const shift = ~bit & 7;
    store<u8>(at, (u32(load<u8>(at)) & ~(1 << shift)) | ((value & 1) << shift));
  }
}

/** CRC-8/AUTOSAR of all bytes but the last. It tells our payloads from others on the same port. */
export function checkByte(payload: usize): u32 {
  let crc: u32 = 0xff;
  for (let i: u32 = 0; i < SURVEY_BYTES - 1; i++) {
    crc ^= load<u8>(payload + i);
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 0x12f : 0);
  }
  return crc ^ 0xff;
}

/** The last step, once the kind's own fields are written. */
export function sealPayload(payload: usize, kind: Kind): void {
  store<u8>(payload, (SURVEY_MAGIC << 5) | (SURVEY_VERSION << 2) | kind);
  store<u8>(payload + SURVEY_BYTES - 1, checkByte(payload));
}

// Time left is a 12-bit count of 1, 4, 16 or 64 seconds, with the choice of unit above it.
const TIME_COUNT_BITS: u32 = 12;
const MAX_TIME_COUNT: u32 = 0xfff;
/** Stands for three days or more. */
export const TIME_LEFT_UNKNOWN: u32 = 0x3fff;

/** Rounds up. */
export function encodeTimeLeft(seconds: u32): u32 {
  let unit: u32 = 0;
  for (; seconds > MAX_TIME_COUNT; unit++) seconds = (seconds + 3) >> 2;
  return min((unit << TIME_COUNT_BITS) | seconds, TIME_LEFT_UNKNOWN);
}

export function decodeTimeLeft(code: u32): u32 {
  return (code & MAX_TIME_COUNT) << (2 * (code >> TIME_COUNT_BITS));
}
