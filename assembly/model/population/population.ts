// Any set of links to one gateway: mixed SFs, several channels, a limited number of demodulators.
import { LOWEST_SF, SF_COUNT, snrLimitDb } from '../link-budget';
import { Histogram } from '../power-law';
import { ChannelTraffic, fatalOverlaps, multiCaptureSurvival } from '../receivers';
import { Fading, Receiver } from '../scenario';
import { erlangB } from '../special';
import { BINS, BIN_DB, Blur, LOWEST_DB, centreDb, deposit, partAbove } from './levels';
import { Response } from './response';

/** The links of one SF. */
export class Group {
  framesPerSecond: f64 = 0;
  /** Seconds on the air per second, over all channels. */
  erlangs: f64 = 0;
  /** Frames a second, by the mean level of their link. */
  readonly means: StaticArray<f64> = new StaticArray<f64>(BINS);
  readonly levels: Histogram = new Histogram(LOWEST_DB, BIN_DB, BINS);
  /** A frame is above the SNR limit. */
  readonly audible: Response;
  /** It is, and other frames do not ruin it. */
  readonly surviving: Response;

  constructor(fading: Blur) {
    this.audible = new Response(fading);
    this.surviving = new Response(fading);
  }

  get meanAirtimeS(): f64 {
    return this.framesPerSecond > 0 ? this.erlangs / this.framesPerSecond : 0;
  }
}

/** Use in order: `clear`, `add`, `close`; then `offer` and `expose` for each load or receiver. */
export class Population {
  receiver: Receiver = Receiver.SingleCapture;
  channels: f64 = 1;
  /** 0 for no limit. */
  demodulators: i32 = 0;
  readonly traffic: ChannelTraffic = new ChannelTraffic();
  /** The share of audible frames that find no free demodulator. */
  blocked: f64 = 0;

  /** NaN for each SF's own limit. */
  private commonThresholdDb: f64 = NaN;
  private readonly fading: Blur;
  private readonly groups: StaticArray<Group>;

  constructor() {
    const fading = new Blur();
    const groups = new StaticArray<Group>(SF_COUNT);
    for (let index = 0; index < SF_COUNT; index++) groups[index] = new Group(fading);
    this.fading = fading;
    this.groups = groups;
  }

  at(sf: i32): Group {
    return this.groups[sf - LOWEST_SF];
  }

  clear(fading: Fading, sigma: f64, thresholdDb: f64): void {
    this.fading.set(fading, sigma);
    this.commonThresholdDb = thresholdDb;
    for (let index = 0; index < SF_COUNT; index++) {
      const group = this.groups[index];
      group.framesPerSecond = group.erlangs = 0;
      group.means.fill(0);
    }
  }

  add(sf: i32, meanDb: f64, framesPerSecond: f64, airtimeS: f64): void {
    const group = this.at(sf);
    group.framesPerSecond += framesPerSecond;
    group.erlangs += framesPerSecond * airtimeS;
    deposit(group.means, meanDb, framesPerSecond);
  }

  close(): void {
    for (let sf = LOWEST_SF; sf < LOWEST_SF + SF_COUNT; sf++) {
      const group = this.at(sf);
      this.fading.spread(group.means, group.levels.mass);
      group.levels.normalise();
      for (let bin = 0; bin < BINS; bin++) group.audible.byLevel[bin] = partAbove(bin, this.thresholdDb(sf));
      group.audible.changed();
    }
  }

  /** Puts `scale` times the added traffic on the air, spread evenly over the channels. */
  offer(scale: f64): void {
    let audibleErlangs: f64 = 0;
    for (let sf = LOWEST_SF; sf < LOWEST_SF + SF_COUNT; sf++) {
      const group = this.at(sf);
      const stream = this.traffic.at(sf);
      stream.framesPerSecond = (scale * group.framesPerSecond) / this.channels;
      stream.airtimeS = group.meanAirtimeS;
      stream.law = group.levels;
      stream.audible = group.audible.over(group.levels.mass);
      audibleErlangs += scale * group.erlangs * stream.audible;
    }
    this.blocked = this.traffic.thinning = 0;
    if (this.demodulators == 0) return;
    this.blocked = erlangB(audibleErlangs, this.demodulators);
    // With one demodulator known to be free, the others carry what a gateway with one fewer would.
    // The frames that were turned away stay on the air.
    this.traffic.thinning = erlangB(audibleErlangs, this.demodulators - 1) - this.blocked;
  }

  /** Works out the group's `surviving` for frames of this length. */
  expose(sf: i32, airtimeS: f64): void {
    const group = this.at(sf);
    const surviving = group.surviving.byLevel;
    let first = 0;
    for (; first < BINS && group.audible.byLevel[first] == 0; first++) surviving[first] = 0;
    if (this.receiver == Receiver.MultiCapture) this.fillMultiCapture(sf, first, surviving);
    else {
      for (let bin = first; bin < BINS; bin++) {
        surviving[bin] = Math.exp(-fatalOverlaps(this.traffic, sf, airtimeS, centreDb(bin)));
      }
    }
    if (first < BINS) surviving[first] *= group.audible.byLevel[first];
    group.surviving.changed();
  }

  private thresholdDb(sf: i32): f64 {
    return isNaN(this.commonThresholdDb) ? snrLimitDb(sf) : this.commonThresholdDb;
  }

  /** Each level costs a recursion. Away from the threshold the curve is smooth, so most are interpolated. */
  private fillMultiCapture(sf: i32, first: i32, surviving: StaticArray<f64>): void {
    const stream = this.traffic.at(sf);
    const load = stream.framesPerSecond * stream.airtimeS;
    const thresholdDb = this.thresholdDb(sf);
    let known = first - 1;
    let knownValue: f64 = 0;
    while (known < BINS - 1) {
      const stride = min(BINS - 1 - known, min(6, 1 + (known + 1 - first) / 8));
      const levelDb = Math.max(centreDb(known + stride), thresholdDb + BIN_DB / 4);
      const value =
        knownValue > 1 - 1e-6 ? 1 : multiCaptureSurvival(this.at(sf).levels, load, thresholdDb, levelDb);
      for (let step = 1; step <= stride; step++) {
        surviving[known + step] = knownValue + ((value - knownValue) * <f64>step) / <f64>stride;
      }
      known += stride;
      knownValue = value;
    }
  }
}
