// Reads the position from NMEA GGA sentences of any talker, a character at a time:
//
//   $GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47
import { copyBytes } from '../lorawan/bytes';
import { ALTITUDE_OFFSET_M, MAX_ALTITUDE, UNITS_PER_DEGREE } from '../survey/payload';
import { fix, gps, unconfirmedFix } from './state';
import { Fix } from './state/running';
import { Char, digitValue } from './text';

const enum Field {
  None,
  Address,
  Time,
  Latitude,
  NorthSouth,
  Longitude,
  EastWest,
  Quality,
  Satellites,
  Dilution,
  Altitude,
  /** And all the others, which are only checksummed. */
  Rest,
}

/** "GGA". */
const GGA: u32 = 0x474741;
/** Higher qualities are estimated, typed in or simulated. */
const LAST_MEASURED_QUALITY: u32 = 5;
/** A fix any older may be of the way to the site. */
const FRESH_MS: u32 = 30_000;

/** Numbers are kept to four decimals. */
const DECIMALS: u32 = 4;
const ONE: u32 = 10_000;
const MAX_WHOLE_PART: u32 = 99_999;

function fieldValue(): u32 {
  let value = gps.digits;
  for (let decimals = max<u32>(gps.decimals, 1); decimals <= DECIMALS; decimals++) value *= 10;
  return value;
}

/** From degrees and minutes run together. Too large a result when the minutes are over 59. */
function angleUnits(value: u32): u32 {
  const minutes = value % (100 * ONE);
  if (minutes >= 60 * ONE) return u32.MAX_VALUE;
  return (value / (100 * ONE)) * UNITS_PER_DEGREE + (minutes + 3) / 6;
}

function fromOrigin(units: u32, originDegrees: u32): u32 {
  const origin = originDegrees * UNITS_PER_DEGREE;
  return gps.isNegative ? origin - units : origin + units;
}

function altitudeCode(value: u32): u32 {
  const metres: i32 = (value + ONE / 2) / ONE;
  const code = ALTITUDE_OFFSET_M + (gps.isNegative ? -metres : metres);
  return gps.isEmpty || code < 0 || code > MAX_ALTITUDE ? 0 : code;
}

/** False when the sentence is of no use. */
function takeField(): bool {
  const value = fieldValue();
  switch (gps.field) {
    case Field.Address:
      return (gps.digits & 0xffffff) == GGA;
    case Field.Latitude:
      unconfirmedFix.latitude = angleUnits(value);
      return !gps.isEmpty && unconfirmedFix.latitude <= 90 * UNITS_PER_DEGREE;
    case Field.NorthSouth:
      unconfirmedFix.latitude = fromOrigin(unconfirmedFix.latitude, 90);
      return !gps.isEmpty;
    case Field.Longitude:
      unconfirmedFix.longitude = angleUnits(value);
      return !gps.isEmpty && unconfirmedFix.longitude <= 180 * UNITS_PER_DEGREE;
    case Field.EastWest:
      unconfirmedFix.longitude = fromOrigin(unconfirmedFix.longitude, 180);
      return !gps.isEmpty;
    case Field.Quality:
      return value >= ONE && value <= LAST_MEASURED_QUALITY * ONE;
    case Field.Altitude:
      unconfirmedFix.altitude = altitudeCode(value);
  }
  return true;
}

function beginField(field: Field): void {
  gps.field = min<i32>(field, Field.Rest);
  gps.digits = gps.decimals = 0;
  gps.isNegative = false;
  gps.isEmpty = true;
}

function takeCharacter(char: u32): void {
  gps.isEmpty = false;
  if (gps.field == Field.Address) {
    gps.digits = (gps.digits << 8) | char;
  } else if (char == Char.Minus || char == Char.UpperS || char == Char.UpperW) {
    gps.isNegative = true;
  } else if (char == Char.Point) {
    gps.decimals = max<u8>(gps.decimals, 1);
  } else if (digitValue(char) < 10 && gps.decimals <= DECIMALS) {
    gps.digits = gps.digits * 10 + digitValue(char);
    if (gps.decimals > 0) gps.decimals++;
    else gps.digits = min(gps.digits, MAX_WHOLE_PART);
  }
}

function takeChecksumDigit(char: u32): void {
  const isLast = gps.checksumDigit++ == 2;
  const expected: u32 = isLast ? gps.checksum & 0x0f : gps.checksum >> 4;
  const isRight = digitValue(char) == expected && gps.field == Field.Rest;
  if (isLast || !isRight) gps.field = Field.None;
  if (!isLast || !isRight) return;
  copyBytes(changetype<usize>(fix), changetype<usize>(unconfirmedFix), offsetof<Fix>());
  gps.freshMs = FRESH_MS;
}

export function takeGpsByte(char: u32): void {
  if (char == Char.Dollar) {
    gps.checksum = gps.checksumDigit = 0;
    return beginField(Field.Address);
  }
  if (gps.field == Field.None) return;
  if (gps.checksumDigit > 0) return takeChecksumDigit(char);
  if (char == Char.Star) {
    gps.checksumDigit = 1;
    return;
  }
  gps.checksum ^= u8(char);
  if (char == Char.Comma) beginField(takeField() ? gps.field + 1 : Field.None);
  else takeCharacter(char);
}
