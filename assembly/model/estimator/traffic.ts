// The other frames at a link's gateway, put through the receivers of the capture model.
import { LOWEST_SF, SF_COUNT, snrLimitDb } from '../link-budget';
import { Histogram } from '../power-law';
import { ChannelTraffic, fatalOverlaps, multiCaptureSurvival } from '../receivers';
import { erlangB } from '../special';
import { Vector } from './vector';

/** Levels are in dB above the noise: the SNR, carried on by RSSI where the SNR saturates. */
export const LOWEST_LEVEL_DB: f64 = -36;
export const LEVEL_BIN_DB: f64 = 2;
export const LEVEL_BINS: i32 = 60;

const UNHIDING_ROUNDS: i32 = 8;
const LEAST_SURVIVAL: f64 = 0.05;
const DEMODULATORS: i32 = 8;
/** Devices of which nothing is known are spread evenly over this range above their limit. */
const ASSUMED_RANGE_DB: f64 = 30;

const laws = new StaticArray<Histogram>(SF_COUNT);
for (let sf = 0; sf < SF_COUNT; sf++) laws[sf] = new Histogram(LOWEST_LEVEL_DB, LEVEL_BIN_DB, LEVEL_BINS);

/** By SF and then bin, the frames heard. The host writes them here. */
const heard = new StaticArray<f64>(SF_COUNT * LEVEL_BINS);
const heardPerSecond = new Vector(SF_COUNT);
/** In the same order, the frames a second that collisions hid. */
const hidden = new Vector(SF_COUNT * LEVEL_BINS);

export function trafficLevelsAddress(): usize {
  return changetype<usize>(heard);
}

function takeHeardLaw(sf: i32): void {
  const law = laws[sf];
  for (let bin = 0; bin < LEVEL_BINS; bin++) law.mass[bin] = heard[sf * LEVEL_BINS + bin];
  if (law.normalise() == 0) {
    for (let bin = 0; bin < LEVEL_BINS; bin++) {
      const above = law.centreDb(bin) - snrLimitDb(LOWEST_SF + sf);
      law.mass[bin] = above > 0 && above < ASSUMED_RANGE_DB ? 1 : 0;
    }
    law.normalise();
  }
  for (let bin = 0; bin < LEVEL_BINS; bin++) heard[sf * LEVEL_BINS + bin] = law.mass[bin];
}

export class Traffic {
  private readonly channel: ChannelTraffic = new ChannelTraffic();
  /** The gateway's traffic over that of this channel. */
  channels: f64 = 1;
  multiCapture: bool = false;
  /** Frames on air at once on this channel. Set by `close`. */
  load: f64 = 0;
  private unblocked: f64 = 1;

  /** On the link's own channel. */
  setStream(sf: i32, framesPerSecond: f64, airtimeS: f64): void {
    const stream = this.channel.at(LOWEST_SF + sf);
    stream.framesPerSecond = framesPerSecond;
    stream.airtimeS = airtimeS;
    stream.law = laws[sf];
  }

  framesPerSecond(sf: i32): f64 {
    return this.channel.at(LOWEST_SF + sf).framesPerSecond;
  }

  /** Call once the streams are set. */
  close(): void {
    this.load = 0;
    for (let sf = 0; sf < SF_COUNT; sf++) {
      this.load += this.framesPerSecond(sf) * this.channel.at(LOWEST_SF + sf).airtimeS;
    }
    this.unblocked = 1 - erlangB(this.load * this.channels, DEMODULATORS);
  }

  /**
   * Turns the traffic heard into the traffic offered: at each level, what was heard over its chance of
   * surviving. The total grows by `mostGrowth` at most, which is what frame counters allow.
   */
  unhide(mostGrowth: f64): void {
    for (let sf = 0; sf < SF_COUNT; sf++) {
      takeHeardLaw(sf);
      heardPerSecond.set(sf, this.framesPerSecond(sf));
    }
    this.close();
    const heardTotal = heardPerSecond.sum();
    let total = heardTotal;
    for (let round = 0; round < UNHIDING_ROUNDS && total > 0; round++) {
      const before = total;
      for (let sf = 0; sf < SF_COUNT; sf++) this.findHidden(sf);
      const found = hidden.sum();
      const kept = found > 0 ? Math.min(1, ((mostGrowth - 1) * heardTotal) / found) : 0;
      for (let sf = 0; sf < SF_COUNT; sf++) this.offer(sf, kept);
      this.close();
      total = heardTotal + kept * found;
      if (total < 1.005 * before) break;
    }
  }

  private findHidden(sf: i32): void {
    const airtimeS = this.channel.at(LOWEST_SF + sf).airtimeS;
    for (let bin = 0; bin < LEVEL_BINS; bin++) {
      const rate = heardPerSecond.at(sf) * heard[sf * LEVEL_BINS + bin];
      const survival = rate > 0 ? this.survival(sf, airtimeS, laws[sf].centreDb(bin)) : 1;
      hidden.set(sf * LEVEL_BINS + bin, rate * (1 / Math.max(LEAST_SURVIVAL, survival) - 1));
    }
  }

  private offer(sf: i32, kept: f64): void {
    if (heardPerSecond.at(sf) == 0) return;
    for (let bin = 0; bin < LEVEL_BINS; bin++) {
      const at = sf * LEVEL_BINS + bin;
      laws[sf].mass[bin] = heardPerSecond.at(sf) * heard[at] + kept * hidden.at(at);
    }
    this.channel.at(LOWEST_SF + sf).framesPerSecond = laws[sf].normalise();
  }

  /** The chance that a frame which is strong enough to be decoded is not lost to other frames. */
  survival(sf: i32, airtimeS: f64, levelDb: f64): f64 {
    if (this.load == 0) return 1;
    const single = this.unblocked * Math.exp(-fatalOverlaps(this.channel, LOWEST_SF + sf, airtimeS, levelDb));
    if (!this.multiCapture) return single;
    const stream = this.channel.at(LOWEST_SF + sf);
    const load = stream.framesPerSecond * stream.airtimeS;
    // A gateway that can decode several frames at once can also decode the strongest alone.
    return Math.max(single, multiCaptureSurvival(laws[sf], load, snrLimitDb(LOWEST_SF + sf), levelDb));
  }

  /** `survival`, averaged over the channel's own frames that are strong enough. */
  meanSurvival(): f64 {
    let frames: f64 = 0;
    let survivors: f64 = 0;
    for (let sf = 0; sf < SF_COUNT; sf++) {
      const stream = this.channel.at(LOWEST_SF + sf);
      for (let bin = 0; bin < LEVEL_BINS; bin++) {
        const levelDb = laws[sf].centreDb(bin);
        const rate = stream.framesPerSecond * laws[sf].mass[bin];
        if (rate == 0 || levelDb + LEVEL_BIN_DB / 2 <= snrLimitDb(LOWEST_SF + sf)) continue;
        frames += rate;
        survivors += rate * this.survival(sf, stream.airtimeS, levelDb);
      }
    }
    return frames > 0 ? survivors / frames : 1;
  }
}
