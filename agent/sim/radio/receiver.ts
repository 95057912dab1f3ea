import type { CaptureRule, Signal } from './capture';

interface Channel {
  /** Every frame on the air, lost or not, since all of them interfere. */
  onAir: Signal[];
  /** Those that may yet be received. */
  contenders: Signal[];
}

interface Interval {
  startUs: number;
  endUs: number;
}

/** Longer than any LoRa frame. */
const TRANSMISSION_MEMORY_US = 20e6;

/**
 * One gateway's radio. A new frame is tested against the air only until something defeats it, and only
 * contenders are tested against it, so a frame costs little even when thousands overlap.
 */
export class Receiver {
  private readonly channels = new Map<number, Channel>();
  private transmissions: Interval[] = [];

  constructor(
    private readonly rule: CaptureRule,
    private freeDemodulators: number,
    private readonly halfDuplex: boolean,
  ) {}

  begin(signal: Signal): void {
    const { frequencyHz, startUs } = signal.emission;
    const channel = this.channel(frequencyHz);
    if (!this.rule.audible(signal)) signal.lost = 'weak-signal';
    else if (this.deafDuring(startUs, startUs + 1)) signal.lost = 'gateway-transmitting';
    else if (this.freeDemodulators === 0) signal.lost = 'no-demodulator';
    else {
      this.freeDemodulators--;
      signal.holdsDemodulator = true;
      if (!channel.onAir.every((other) => this.rule.survives(signal, other))) signal.lost = 'collision';
    }
    this.strike(channel.contenders, signal);
    signal.airIndex = channel.onAir.push(signal) - 1;
    if (signal.lost === null) channel.contenders.push(signal);
  }

  /** Settles `signal.lost`. */
  end(signal: Signal): void {
    const { frequencyHz, startUs, endUs } = signal.emission;
    const { onAir, contenders } = this.channel(frequencyHz);
    removeAt(onAir, signal.airIndex);
    const moved = onAir[signal.airIndex];
    if (moved) moved.airIndex = signal.airIndex;
    if (signal.lost === null) removeAt(contenders, contenders.indexOf(signal));
    if (!signal.holdsDemodulator) return;
    this.freeDemodulators++;
    if (this.deafDuring(startUs, endUs)) signal.lost = 'gateway-transmitting';
  }

  /** Books the transmitter. False if it is taken. */
  reserve(nowUs: number, startUs: number, endUs: number): boolean {
    this.transmissions = this.transmissions.filter((past) => past.endUs > nowUs - TRANSMISSION_MEMORY_US);
    if (this.transmitsDuring(startUs, endUs)) return false;
    this.transmissions.push({ startUs, endUs });
    return true;
  }

  private strike(contenders: Signal[], newcomer: Signal): void {
    for (let index = contenders.length - 1; index >= 0; index--) {
      const contender = contenders[index]!;
      if (this.rule.survives(contender, newcomer)) continue;
      contender.lost = 'collision';
      removeAt(contenders, index);
    }
  }

  private deafDuring(startUs: number, endUs: number): boolean {
    return this.halfDuplex && this.transmitsDuring(startUs, endUs);
  }

  private transmitsDuring(startUs: number, endUs: number): boolean {
    for (const booked of this.transmissions)
      if (booked.startUs < endUs && startUs < booked.endUs) return true;
    return false;
  }

  private channel(frequencyHz: number): Channel {
    let channel = this.channels.get(frequencyHz);
    if (!channel) this.channels.set(frequencyHz, (channel = { onAir: [], contenders: [] }));
    return channel;
  }
}

/** In constant time: the last entry takes the place. */
function removeAt<Entry>(list: Entry[], index: number): void {
  const last = list.pop()!;
  if (index < list.length) list[index] = last;
}
