// What becomes of one frame of known power among Poisson traffic whose powers follow any law.
import { LOWEST_SF, SF_COUNT } from './link-budget';
import { PowerLaw } from './power-law';
import { InterSf, captureMarginDb } from './rejection';
import { fromDb, toDb } from './special';

/** The frames of one SF on one channel. */
export class Stream {
  framesPerSecond: f64 = 0;
  airtimeS: f64 = 0;
  law: PowerLaw | null = null;
  /** The share that is above the SNR limit, and so asks for a demodulator. Needed only with `thinning`. */
  audible: f64 = 1;
}

/** All that one channel carries. Make one when the module starts and refill it: memory is never freed. */
export class ChannelTraffic {
  matrix: InterSf = InterSf.Goursaud;
  /** Replaces the matrix' margin within one SF, unless NaN. Infinity means that any overlap is fatal. */
  sameSfMarginDb: f64 = NaN;
  /** A frame that finds a free demodulator arrived at a quiet moment: this share fewer audible ones precede it. */
  thinning: f64 = 0;
  private readonly streams: StaticArray<Stream> = new StaticArray<Stream>(SF_COUNT);

  constructor() {
    for (let index = 0; index < SF_COUNT; index++) this.streams[index] = new Stream();
  }

  at(sf: i32): Stream {
    return this.streams[sf - LOWEST_SF];
  }

  marginDb(wantedSf: i32, otherSf: i32): f64 {
    const replaced = wantedSf == otherSf && !isNaN(this.sameSfMarginDb);
    return replaced ? this.sameSfMarginDb : captureMarginDb(this.matrix, wantedSf, otherSf);
  }
}

/**
 * Today's gateways: unslotted, and a frame must beat each frame that overlaps it by the matrix' margin.
 * Returns how many overlapping frames it is expected not to beat, so it survives with exp(-that).
 * Whether it is above the SF's SNR limit is the caller's question.
 */
export function fatalOverlaps(traffic: ChannelTraffic, sf: i32, airtimeS: f64, levelDb: f64): f64 {
  let expected: f64 = 0;
  for (let otherSf = LOWEST_SF; otherSf < LOWEST_SF + SF_COUNT; otherSf++) {
    const stream = traffic.at(otherSf);
    const law = stream.law;
    if (law === null || stream.framesPerSecond == 0) continue;
    const fatal = law.exceeds(levelDb - traffic.marginDb(sf, otherSf));
    const fatalBefore = fatal - traffic.thinning * Math.min(fatal, stream.audible);
    expected += stream.framesPerSecond * (airtimeS * fatal + stream.airtimeS * fatalBefore);
  }
  return expected;
}

/** The interference that a frame can bear is cut into this many steps, the last of them a half. */
const STEPS = 24;
const stepTimesShare = new StaticArray<f64>(STEPS);
const sumShare = new StaticArray<f64>(STEPS);

/** The mean of min(power, limit) / limit, in slices that halve towards zero. */
function cappedMean(law: PowerLaw, limitDb: f64): f64 {
  let mean: f64 = 0;
  let width: f64 = 0.5;
  for (let slice = 0; slice < 12; slice++, width /= 2)
    mean += width * law.exceeds(limitDb + toDb(1.47 * width));
  return mean;
}

/**
 * The multi-capture bound: time is slotted, and a frame needs `thresholdDb` over the noise floor plus the
 * sum of the other frames in its slot, of which there are `load` on average. Returns the chance of that,
 * by Panjer's recursion for a compound Poisson sum.
 */
export function multiCaptureSurvival(law: PowerLaw, load: f64, thresholdDb: f64, levelDb: f64): f64 {
  const bearable = fromDb(levelDb - thresholdDb) - 1;
  if (bearable <= 0) return 0;
  const step = bearable / (<f64>STEPS - 0.5);
  // Frames weaker than a step count as a fraction of one, since many of them add up.
  let reaching = cappedMean(law, toDb(step));
  sumShare[0] = Math.exp(-load * reaching);
  let survival = sumShare[0];
  for (let steps = 1; steps < STEPS; steps++) {
    const beyond = law.exceeds(toDb((<f64>steps + 0.5) * step));
    stepTimesShare[steps] = <f64>steps * (reaching - beyond);
    reaching = beyond;
    let sum: f64 = 0;
    for (let last = 1; last <= steps; last++) sum += unchecked(stepTimesShare[last] * sumShare[steps - last]);
    sumShare[steps] = (load * sum) / <f64>steps;
    survival += sumShare[steps];
  }
  return Math.min(1, survival);
}
