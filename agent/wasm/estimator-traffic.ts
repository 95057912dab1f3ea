// Traffic that a gateway heard, put through the capture model. Arrays go by SF, from SF7.
import { SF_INDICES, wasm } from './estimator-module';

export const LEVEL_BINS: number = wasm.LEVEL_BINS.value;
const LOWEST_LEVEL_DB = wasm.LOWEST_LEVEL_DB.value;
const LEVEL_BIN_DB = wasm.LEVEL_BIN_DB.value;

export interface HeardTraffic {
  /** On one channel. */
  framesPerSecond: number[];
  airtimeS: number[];
  /** Frames by SF and then by `levelBin`. Where there are none, an even spread is assumed. */
  levels: number[];
  /** The gateway's traffic over that of this channel. */
  channels: number;
  /** The most that the frames sent can be, over those heard. */
  mostGrowth: number;
}

const levels = new Float64Array(
  wasm.memory.buffer,
  wasm.trafficLevelsAddress(),
  SF_INDICES.length * LEVEL_BINS,
);

/** For a level in dB above the noise. */
export function levelBin(levelDb: number): number {
  return Math.min(LEVEL_BINS - 1, Math.max(0, Math.floor((levelDb - LOWEST_LEVEL_DB) / LEVEL_BIN_DB)));
}

/** Returns the frames a second that were offered: those heard, and those that collisions hid. */
export function meetTraffic(heard: HeardTraffic): number[] {
  levels.fill(0).set(heard.levels);
  for (const sf of SF_INDICES) {
    wasm.trafficSetStream(false, sf, heard.framesPerSecond[sf] ?? 0, heard.airtimeS[sf] ?? 0);
  }
  wasm.trafficUnhide(heard.channels, heard.mostGrowth);
  return SF_INDICES.map((sf) => wasm.trafficOffered(sf));
}

/** Sets the traffic to predict for. Its levels are those of the last `meetTraffic`. */
export function expectTraffic(framesPerSecond: number[], airtimeS: number[], multiCapture: boolean): void {
  for (const sf of SF_INDICES) wasm.trafficSetStream(true, sf, framesPerSecond[sf] ?? 0, airtimeS[sf] ?? 0);
  wasm.trafficCloseAhead(multiCapture);
}

/** The share of such traffic that survives collisions. */
export function survivalOf(framesPerSecond: number[], airtimeS: number[], multiCapture: boolean): number {
  expectTraffic(framesPerSecond, airtimeS, multiCapture);
  return wasm.trafficSurvivalAhead();
}
