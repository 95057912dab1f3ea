// The scenario played out frame by frame. Each trial adds to the tallies, until the next `begin`.
import { Receiver, Scenario } from '../scenario';
import { Channel, nepers } from './channel';
import { Random } from './random';
import { MOST_DECODED, Slot } from './slot';

/** Larger collisions are simulated, but left out of `sizes`. */
export const LARGEST_TALLIED: i32 = 2000;

export class MonteCarlo {
  /** Sums over the trials, from which a ratio's variance follows. */
  sent: f64 = 0;
  decoded: f64 = 0;
  sentSquared: f64 = 0;
  decodedSquared: f64 = 0;
  sentTimesDecoded: f64 = 0;
  /** Trials by the number of frames decoded, and by the number on the air. */
  readonly yields: StaticArray<f64> = new StaticArray<f64>(MOST_DECODED + 1);
  readonly sizes: StaticArray<f64> = new StaticArray<f64>(LARGEST_TALLIED + 1);

  private readonly random: Random;
  private readonly channel: Channel;
  private readonly slot: Slot = new Slot();

  constructor(private scenario: Scenario) {
    const random = new Random();
    this.random = random;
    this.channel = new Channel(scenario, random);
  }

  begin(seed: u32): void {
    this.random.seed(seed);
    this.channel.prepare();
    this.sent = this.decoded = this.sentSquared = this.decodedSquared = this.sentTimesDecoded = 0;
    this.yields.fill(0);
    this.sizes.fill(0);
  }

  /** One collision of `count` frames. */
  collide(count: i32): void {
    const slotted = this.scenario.receiver == Receiver.MultiCapture;
    this.tally(count, count, slotted ? this.decodeSlot(count) : this.decodeStrongest(count));
  }

  /** One busy slot, or without slots one frame and all that overlap it. `nodes` may be Infinity. */
  offer(nodes: f64, load: f64): void {
    if (this.scenario.receiver == Receiver.MultiCapture) {
      this.collide(this.drawBusySlot(nodes, load));
      return;
    }
    const level = this.channel.drawLevel();
    let survives = this.isAudible(level);
    let overlapping = 0;
    // The frame lasts from 0 to 1, so those that start between -1 and 1 overlap it.
    for (let start = -1 + this.gap(load); start < 1; start += this.gap(load)) {
      overlapping++;
      if (survives) survives = level - this.channel.drawLevel() >= nepers(this.scenario.marginDb);
    }
    this.tally(1 + overlapping, 1, survives ? 1 : 0);
  }

  /** One lone frame from a given distance, against a constant noise. */
  probe(distanceM: f64): void {
    this.tally(1, 1, this.isAudible(this.channel.drawLevelAt(distanceM)) ? 1 : 0);
  }

  private isAudible(level: f64): bool {
    return level - this.channel.noiseLevel > nepers(this.scenario.thresholdDb);
  }

  private gap(load: f64): f64 {
    return this.random.exponential() / load;
  }

  private decodeSlot(count: i32): i32 {
    const noiseLevel = this.channel.noiseLevel + Math.log(this.random.exponential());
    this.slot.begin(Math.exp(nepers(this.scenario.thresholdDb)), noiseLevel);
    for (let frame = 0; frame < count; frame++) this.slot.add(this.channel.drawLevel());
    return this.slot.decoded();
  }

  private decodeStrongest(count: i32): i32 {
    let strongest: f64 = -Infinity;
    let second: f64 = -Infinity;
    for (let frame = 0; frame < count; frame++) {
      const level = this.channel.drawLevel();
      second = Math.max(second, Math.min(strongest, level));
      strongest = Math.max(strongest, level);
    }
    return this.isAudible(strongest) && strongest - second >= nepers(this.scenario.marginDb) ? 1 : 0;
  }

  /** Slots with more frames than nodes are drawn again. */
  private drawBusySlot(nodes: f64, load: f64): i32 {
    if (load == 0) return 1;
    const overloaded = load > nodes + Math.sqrt(nodes);
    let count: i32;
    do count = overloaded ? this.countDown(<i32>nodes, load) : this.countArrivals(load);
    while (count == 0 || <f64>count > nodes);
    return count;
  }

  /** Arrivals have no memory, so the first one's place in its slot is its time modulo the slot. */
  private countArrivals(load: f64): i32 {
    let count = 0;
    const first = load > 1e-9 ? this.gap(load) % 1 : this.random.uniform();
    for (let time = first; time < 1; time += this.gap(load)) count++;
    return count;
  }

  /**
   * Under overload nearly every slot would be drawn again, so this walks down from a full slot: a count is
   * `count / load` times as likely as the one above it. 0 rejects the draw.
   */
  private countDown(nodes: i32, load: f64): i32 {
    for (let count = nodes; count > 0; count--) {
      const draw = this.random.uniform() * load;
      if (draw >= <f64>nodes) return count;
      if (draw >= <f64>count) break;
    }
    return 0;
  }

  private tally(onAir: i32, sent: i32, decoded: i32): void {
    this.sent += <f64>sent;
    this.decoded += <f64>decoded;
    this.sentSquared += <f64>sent * <f64>sent;
    this.decodedSquared += <f64>decoded * <f64>decoded;
    this.sentTimesDecoded += <f64>sent * <f64>decoded;
    this.yields[decoded] += 1;
    if (onAir <= LARGEST_TALLIED) this.sizes[onAir] += 1;
  }
}
