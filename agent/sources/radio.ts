// The radio side of an uplink, in whichever spelling a source gives it.
import { type Skipped, skipped } from '../domain/observation';
import type { RegionName } from '../domain/region';
import { type Position, type Reception, type Uplink, createUplink, strongestFirst } from '../domain/uplink';
import { FRAME_OVERHEAD_BYTES, dataRateOf } from '../wasm/lorawan';
import { numberIn, numberOf, quote, unsignedOf } from './values';

export interface Modulation {
  sf: number | null;
  bandwidthHz: number | null;
}

export const MAX_FRAME_BYTES = 255;
export const MAX_RECEPTIONS = 128;
/** A data frame with no port. */
const MIN_FRAME_BYTES = FRAME_OVERHEAD_BYTES - 1;

export const UNKNOWN_MODULATION: Modulation = { sf: null, bandwidthHz: null };
export const BAD_CRC = skipped(
  'bad-crc',
  'Frames with a bad CRC are noise, or too damaged to say whose they are.',
);
export const NO_CRC = skipped('no-crc', 'A frame had no CRC, so it was not a LoRaWAN uplink.');
export const NOT_LORA = skipped(
  'not-lora',
  'FSK and LR-FHSS frames have no spreading factor and are left out.',
);

/** Hz, kHz or MHz, told apart by size. Rounded to the 100 Hz grid of LoRaWAN, which removes float noise. */
export function frequencyHzOf(value: unknown): number | null {
  const number = numberIn(value, 100, 3e9);
  if (number === null) return null;
  const hz = number < 3e3 ? number * 1e6 : number < 3e6 ? number * 1e3 : number;
  return hz < 1e8 ? null : Math.round(hz / 100) * 100;
}

/** Hz or kHz. */
export function bandwidthHzOf(value: unknown): number | null {
  const number = numberIn(value, 7, 2e6);
  return number === null ? null : Math.round(number < 2000 ? number * 1000 : number);
}

/** "4/5" or "CR_4_5". */
export function codingRateOf(value: unknown): string | null {
  const match = typeof value === 'string' ? /^(?:CR_?)?4[/_]([5-8])$/.exec(value) : null;
  return match === null ? null : `4/${match[1]}`;
}

export function modulationOf(sf: unknown, bandwidth: unknown): Modulation {
  return { sf: numberOf(sf), bandwidthHz: bandwidthHzOf(bandwidth) };
}

/** "SF7BW125" and its relatives. A number is an FSK bit rate, and "M0CW137" is LR-FHSS. */
export function modulationOfText(value: unknown): Modulation | Skipped {
  if (value === undefined || value === null) return UNKNOWN_MODULATION;
  const text = typeof value === 'string' ? value : '';
  const match = /^SF ?(\d{1,2})(?:[ /_]?BW ?(\d{1,7}(?:\.\d{1,4})?))?$/i.exec(text);
  if (match !== null) return modulationOf(match[1], match[2]);
  if (numberOf(value) !== null || /^M\dCW|FSK/i.test(text)) return NOT_LORA;
  return skipped('malformed', `${quote(value)} is not a data rate such as SF7BW125.`);
}

/** `configured` where it fits the frequency, else the likeliest region. Only US915 has uplinks from 902 to 915 MHz. */
export function regionAt(frequencyHz: number | null, configured: RegionName): RegionName {
  if (frequencyHz === null) return configured;
  if (frequencyHz < 902e6 || frequencyHz > 928e6) return configured === 'IN865' ? configured : 'EU868';
  if (frequencyHz < 915e6) return 'US915';
  if (configured === 'AS923-1' || configured === 'AU915') return configured;
  return frequencyHz < 920e6 ? 'AU915' : 'AS923-1';
}

export function modulationOfDataRate(
  dataRate: unknown,
  frequencyHz: number | null,
  region: RegionName,
): Modulation | Skipped {
  const index = unsignedOf(dataRate, 15);
  if (index === null) return UNKNOWN_MODULATION;
  return dataRateOf(regionAt(frequencyHz, region), index) ?? NOT_LORA;
}

function roundedDb(value: number | null): number | null {
  return value === null ? null : Math.round(value * 100) / 100 + 0;
}

export function snrDbOf(value: unknown): number | null {
  return roundedDb(numberIn(value, -50, 50));
}

/** Exactly 0 dBm is how servers and spreadsheets write "not measured". */
export function rssiDbmOf(value: unknown): number | null {
  return roundedDb(numberIn(value, -200, 30)) || null;
}

export function receptionOf(
  gatewayId: string | null,
  antenna: unknown,
  rssi: unknown,
  snr: unknown,
  position: Position | null = null,
): Reception {
  const reception: Reception = {
    gatewayId,
    antenna: unsignedOf(antenna, 255),
    rssiDbm: rssiDbmOf(rssi),
    snrDb: snrDbOf(snr),
  };
  if (position !== null) reception.position = position;
  return reception;
}

/** Servers that omit zeros leave out an SNR of 0 dB. With no RSSI either, nothing was measured. */
export function snrOrOmittedZero(snr: unknown, rssi: unknown): unknown {
  return snr === undefined && rssiDbmOf(rssi) !== null ? 0 : snr;
}

/** Servers give the application payload only. MAC commands in the header are not seen. */
function frameBytesFor(payloadHex: string, fPort: number | null): number {
  return fPort || payloadHex !== '' ? FRAME_OVERHEAD_BYTES + payloadHex.length / 2 : MIN_FRAME_BYTES;
}

/** The checks that every source shares. A `known` that starts as `{ ...other }` gets a new shape each time, and is slow. */
export function buildUplink(modulation: Modulation | Skipped, known: Partial<Uplink>): Uplink | Skipped {
  if ('kind' in modulation) return modulation;
  const { sf, bandwidthHz } = modulation;
  if (sf !== null && !(Number.isInteger(sf) && sf >= 7 && sf <= 12)) {
    return skipped('unsupported-sf', `A frame at SF${sf} was left out; SF7 to SF12 are supported.`);
  }
  const uplink = createUplink(known);
  uplink.sf = sf;
  uplink.bandwidthHz = bandwidthHz;
  if (uplink.phyPayload !== null) uplink.sizeBytes = uplink.phyPayload.length / 2;
  if (uplink.sizeBytes !== null && uplink.sizeBytes > MAX_FRAME_BYTES) {
    return skipped(
      'malformed',
      `A frame has ${uplink.sizeBytes} bytes; LoRa carries at most ${MAX_FRAME_BYTES}.`,
    );
  }
  if (uplink.phyPayload !== null && uplink.phyPayload.length < 2 * MIN_FRAME_BYTES) {
    return skipped('short-frame', `A frame of under ${MIN_FRAME_BYTES} bytes is not LoRaWAN.`);
  }
  if (uplink.receptions.length > 1) {
    uplink.receptions = uplink.receptions.sort(strongestFirst).slice(0, MAX_RECEPTIONS);
  }
  return uplink;
}

/** For a frame that a network server has already verified and opened. */
export function buildServerUplink(
  modulation: Modulation | Skipped,
  known: Partial<Uplink>,
): Uplink | Skipped {
  known.id ??= known.devEui ?? known.devAddr ?? known.name ?? null;
  known.trust = 'server';
  if (known.id === null) return skipped('malformed', 'An uplink names no device.');
  if (known.fCnt === null)
    return skipped('malformed', 'An uplink has a frame counter that is not a whole number.');
  if (typeof known.payload === 'string') known.sizeBytes = frameBytesFor(known.payload, known.fPort ?? null);
  return buildUplink(modulation, known);
}
