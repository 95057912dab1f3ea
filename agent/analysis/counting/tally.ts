// A link's received frames, added up. Any frame can be taken out again, for when a better copy comes.
import { SATURATION_DB, SF_INDICES } from '../../wasm/estimator';
import { addAt, highest, ratio, sum } from '../numbers';
import { type Frame, SAME_TRANSMISSION_MS, type Sighting, UNNAMED_GATEWAY, elapsedMs } from './frame';

/** US915 has 72. */
export const MAX_CHANNELS = 96;
const MAX_GATEWAYS = 24;

/** Sums are in hundredths of a decibel: whole numbers add up the same in any order. */
export type Meter = [frames: number, snrs: number, snrSum: number, rssis: number, rssiSum: number];

/** Frames by whole decibel. */
export interface Bins {
  fromDb: number;
  frames: number[];
}

export interface GatewayRow {
  gatewayId: string;
  meter: Meter;
  alone: number;
  /** Its frames, plus those of the row it replaced, so that a new gateway can hold a place in a full list. */
  rank: number;
  lastMs: number | null;
}

export interface Tally {
  all: Meter;
  sf: (Meter | null)[];
  snr: Bins;
  rssi: Bins;
  channels: [frequencyHz: number, meter: Meter][];
  gateways: GatewayRow[];
}

export const emptyMeter = (): Meter => [0, 0, 0, 0, 0];
export const emptyBins = (): Bins => ({ fromDb: 0, frames: [] });

export const framesOf = (meter: Meter | null | undefined): number => meter?.[0] ?? 0;
export const snrMeanOf = (meter: Meter | null | undefined): number | null =>
  meter ? ratio(meter[2], 100 * meter[1]) : null;
export const rssiMeanOf = (meter: Meter | null | undefined): number | null =>
  meter ? ratio(meter[4], 100 * meter[3]) : null;

export function emptyTally(): Tally {
  return {
    all: emptyMeter(),
    sf: SF_INDICES.map(() => null),
    snr: emptyBins(),
    rssi: emptyBins(),
    channels: [],
    gateways: [],
  };
}

export function measure(meter: Meter, { snrDb, rssiDbm }: Sighting, sign: number): void {
  meter[0] += sign;
  if (snrDb !== null) {
    meter[1] += sign;
    meter[2] += sign * Math.round(100 * snrDb);
  }
  if (rssiDbm !== null) {
    meter[3] += sign;
    meter[4] += sign * Math.round(100 * rssiDbm);
  }
}

export function addToBins(bins: Bins, valueDb: number | null, frames: number): void {
  if (valueDb === null) return;
  const wholeDb = Math.floor(valueDb + 0.5);
  if (bins.frames.length === 0) bins.fromDb = wholeDb;
  for (; bins.fromDb > wholeDb; bins.fromDb--) bins.frames.unshift(0);
  while (bins.fromDb + bins.frames.length <= wholeDb) bins.frames.push(0);
  addAt(bins.frames, wholeDb - bins.fromDb, frames);
}

function channelMeter(tally: Tally, frequencyHz: number): Meter | undefined {
  const { channels } = tally;
  for (const channel of channels) if (channel[0] === frequencyHz) return channel[1];
  if (channels.length >= MAX_CHANNELS) return undefined;
  const meter = emptyMeter();
  // `push` would reserve room for 16 more, in every device.
  tally.channels = channels.concat([[frequencyHz, meter]]);
  return meter;
}

export function findGateway({ gateways }: Tally, id: string): GatewayRow | undefined {
  return gateways.find(({ gatewayId }) => gatewayId === id);
}

function addGateway(tally: Tally, gatewayId: string): GatewayRow {
  const { gateways } = tally;
  const row: GatewayRow = { gatewayId, meter: emptyMeter(), alone: 0, rank: 0, lastMs: null };
  const least = gateways.length < MAX_GATEWAYS ? undefined : highest(gateways, ({ rank }) => -rank);
  if (least === undefined) tally.gateways = gateways.concat(row);
  else gateways[gateways.indexOf(least)] = Object.assign(row, { rank: least.rank });
  return row;
}

function countSighting(tally: Tally, frame: Frame, sighting: Sighting, sign: number): GatewayRow | undefined {
  const { gatewayId } = sighting;
  const row = findGateway(tally, gatewayId) ?? (sign > 0 ? addGateway(tally, gatewayId) : undefined);
  if (row === undefined || framesOf(row.meter) + sign < 0) return undefined;
  measure(row.meter, sighting, sign);
  row.rank += sign;
  row.lastMs = frame.timeMs;
  return row;
}

/** A `sign` of -1 takes the frame out. */
export function count(tally: Tally, frame: Frame, sign: number): void {
  const [best] = frame.sightings;
  measure(tally.all, best, sign);
  if (frame.sf !== null) measure((tally.sf[frame.sf] ??= emptyMeter()), best, sign);
  addToBins(tally.snr, best.snrDb, sign);
  addToBins(tally.rssi, best.rssiDbm, sign);
  const channel = frame.frequencyHz === null ? undefined : channelMeter(tally, frame.frequencyHz);
  if (channel !== undefined) measure(channel, best, sign);
  for (const sighting of frame.sightings) {
    const row = countSighting(tally, frame, sighting, sign);
    if (row !== undefined && frame.sightings.length === 1) row.alone += sign;
  }
}

/** For another copy of an earlier frame: credits the gateways that lag, and returns their sightings. */
export function countLaggards(tally: Tally, frame: Frame): Sighting[] {
  if (frame.timeMs === null) return [];
  const laggards = frame.sightings.filter(({ gatewayId }) => {
    const row = findGateway(tally, gatewayId);
    if (gatewayId === UNNAMED_GATEWAY) return false;
    return row === undefined || elapsedMs(row.lastMs, frame.timeMs) >= SAME_TRANSMISSION_MS;
  });
  const rows = laggards.map((sighting) => countSighting(tally, frame, sighting, 1));
  // Which gateway brought the first copy is forgotten by now, so the likeliest is taken.
  const first = highest(tally.gateways, (row) => (rows.includes(row) ? 0 : row.alone));
  if (rows.length > 0 && first !== undefined && first.alone > 0 && !rows.includes(first)) first.alone--;
  return laggards;
}

export function mainGateway({ gateways }: Tally): GatewayRow | undefined {
  let main = gateways[0];
  for (const row of gateways) {
    const lead = framesOf(row.meter) - framesOf(main?.meter);
    if (lead > 0 || (lead === 0 && row.gatewayId < (main?.gatewayId ?? ''))) main = row;
  }
  return main;
}

/** Frames whose SNR is saturated or missing, so that only RSSI tells their strength. */
export function saturatedFrames({ all, snr }: Tally): number {
  return framesOf(all) - sum(snr.frames.slice(0, Math.max(0, Math.ceil(SATURATION_DB) - snr.fromDb)));
}

/** The median RSSI of those frames, which are taken to be the loudest. */
export function saturatedRssiDbm(tally: Tally): number | null {
  const { fromDb, frames } = tally.rssi;
  let left = Math.min(saturatedFrames(tally), sum(frames)) / 2;
  if (left === 0) return null;
  let bin = frames.length;
  while (left > 0) left -= frames[--bin] ?? Infinity;
  return fromDb + bin;
}
