// What one gateway has heard.
import type { Position } from '../../domain/uplink';
import {
  LEVEL_BINS,
  SATURATION_DB,
  SF_INDICES,
  USUAL_NOISE_DBM,
  edgeEvidence,
  levelBin,
} from '../../wasm/estimator';
import { type Frame, type Sighting, airtimeS } from '../counting/frame';
import { MAX_CHANNELS, type Meter, emptyMeter, measure } from '../counting/tally';
import { addAt, zeros } from '../numbers';
import { type Pulse, emptyPulse } from './pulse';
import { type Recent, addRecent, emptyRecent } from './recent';

/** Stands for the channel of a log that gives no frequencies. */
export const UNKNOWN_CHANNEL = 0;
/** Where a channel's recent airtimes, in microseconds, follow its recent frames. */
export const AIRTIMES = SF_INDICES.length;

export interface Channel {
  frequencyHz: number;
  /** By SF, since the start. */
  frames: number[];
  recent: Recent;
}

export interface Gateway {
  id: string;
  position: Position | null;
  firstSeenMs: number | null;
  /** The place of its latest frame among all frames. */
  serial: number;
  pulse: Pulse;
  meter: Meter;
  channels: Channel[];
  /** By SF and then by level. */
  levels: Recent;
  /** In thousandths, the log odds that it decodes some frames below the limit. */
  edge: number;
  /** Readings of the noise floor: their number, and their sum in hundredths of a dBm. */
  noise: [count: number, sum: number];
  /** Sums of its own reports. */
  heard: number | null;
  crcGood: number | null;
  transmitted: number | null;
}

export function createGateway(id: string): Gateway {
  return {
    id,
    position: null,
    firstSeenMs: null,
    serial: 0,
    pulse: emptyPulse(),
    meter: emptyMeter(),
    channels: [],
    levels: emptyRecent(),
    edge: 0,
    noise: [0, 0],
    heard: null,
    crcGood: null,
    transmitted: null,
  };
}

export function noiseDbm(gateway: Gateway | undefined): number {
  const [count = 0, sum = 0] = gateway?.noise ?? [];
  return (sum / 100 + USUAL_NOISE_DBM) / (count + 1);
}

/** In dB above the noise: the SNR, carried on by RSSI where the SNR saturates. */
function levelDb(gateway: Gateway, { snrDb, rssiDbm }: Sighting): number | null {
  if (rssiDbm === null || (snrDb !== null && snrDb < SATURATION_DB)) return snrDb;
  return Math.max(snrDb ?? -Infinity, rssiDbm - noiseDbm(gateway));
}

function channelOf({ channels }: Gateway, frequencyHz: number): Channel | undefined {
  for (const channel of channels) if (channel.frequencyHz === frequencyHz) return channel;
  if (channels.length < MAX_CHANNELS) channels.push({ frequencyHz, frames: zeros(), recent: emptyRecent() });
  return channels.find((channel) => channel.frequencyHz === frequencyHz);
}

/** `window` is null for a frame that is not recent. A `sign` of -1 takes the frame out. */
export function countAt(
  gateway: Gateway,
  frame: Frame,
  sighting: Sighting,
  window: number | null,
  sign: number,
): void {
  const { sf } = frame;
  const { snrDb, rssiDbm } = sighting;
  measure(gateway.meter, sighting, sign);
  // Below 0 dB the RSSI is mostly noise, and in saturation the SNR is too low.
  if (snrDb !== null && rssiDbm !== null && snrDb > 0 && snrDb < SATURATION_DB - 1) {
    gateway.noise[0] += sign;
    gateway.noise[1] += sign * Math.round(100 * (rssiDbm - snrDb));
  }
  const channel = channelOf(gateway, frame.frequencyHz ?? UNKNOWN_CHANNEL);
  if (sf === null || channel === undefined) return;
  if (snrDb !== null) gateway.edge += sign * Math.round(1000 * edgeEvidence(sf, snrDb));
  addAt(channel.frames, sf, sign);
  if (window === null) return;
  addRecent(channel.recent, window, sf, sign);
  addRecent(channel.recent, window, AIRTIMES + sf, sign * Math.round(1e6 * airtimeS(frame, sf)));
  const level = levelDb(gateway, sighting);
  if (level !== null) addRecent(gateway.levels, window, sf * LEVEL_BINS + levelBin(level), sign);
}
