// What is on the air as a whole: the gateways, the window of recent time, and outages.
import type { GatewayStats } from '../../domain/observation';
import type { Position } from '../../domain/uplink';
import { type Frame, SAME_TRANSMISSION_MS, type Sighting } from '../counting/frame';
import { compareText, earliest, highest, sum } from '../numbers';
import type { Outage } from '../report';
import { Shelf } from '../shelf';
import { type Gateway, countAt, createGateway } from './gateway';
import { type Pulse, type Silence, beat, emptyPulse } from './pulse';
import { type Recent, addRecent, emptyRecent, recentAt } from './recent';

export const MAX_GATEWAYS = 2000;
const MAX_OUTAGES = 100;
/** A window ends once it is this long and holds this many frames. */
const WINDOW_MS = 3_600_000;
const WINDOW_FRAMES = 1000;
/** This many frames in a row, each this far in the past, mean that the clock was set back. */
const SET_BACK_FRAMES = 20;
const SET_BACK_MS = 600_000;
/** A shorter run of lost frames needs the device's usual pace to count as an outage. */
const PLAIN_OUTAGE_FRAMES = 16;

/** The places in `Whole.recent`. */
const [FRAMES, COUNTED, SENT] = [0, 1, 2];

interface Whole {
  id: string;
  transmissions: number;
  pulse: Pulse;
  framesInThePast: number;
  window: number;
  /** Of the window before the current one, and of the current one. */
  startsMs: [number, number] | null;
  recent: Recent;
  outages: Outage[];
}

export class Air {
  readonly gateways = new Shelf<Gateway>('gateway');
  readonly shelf = new Shelf<Whole>('air');
  private cached: Whole | undefined;

  private get whole(): Whole {
    return (this.cached ??=
      this.shelf.get('') ??
      this.shelf.put({
        id: '',
        transmissions: 0,
        pulse: emptyPulse(),
        framesInThePast: 0,
        window: 0,
        startsMs: null,
        recent: emptyRecent(),
        outages: [],
      }));
  }

  restore(key: string, bytes: Uint8Array): void {
    this.cached = this.shelf.restore(key, bytes) ?? this.cached;
    this.gateways.restore(key, bytes);
  }

  get window(): number {
    return this.whole.window;
  }

  get lastMs(): number | null {
    return this.whole.pulse.lastMs;
  }

  get outages(): Outage[] {
    return this.whole.outages.filter(({ lost }) => lost > 0).map((outage) => ({ ...outage }));
  }

  get recentFrames(): number {
    return recentAt(this.whole.recent, this.window, FRAMES);
  }

  /** Recent frames sent over those received. Null when counters cover too few of them. */
  get sentPerReceived(): number | null {
    const counted = recentAt(this.whole.recent, this.window, COUNTED);
    if (counted === 0 || counted < this.recentFrames / 2) return null;
    return recentAt(this.whole.recent, this.window, SENT) / counted;
  }

  /** The recent time in which a gateway was listening. */
  recentMs(gateway: Gateway): number {
    const { startsMs, outages, pulse } = this.whole;
    if (startsMs === null || pulse.lastMs === null) return 0;
    const fromMs = Math.max(startsMs[0], Math.min(gateway.firstSeenMs ?? 0, pulse.lastMs));
    const isPause = ([from, to]: Silence): boolean =>
      to - from > WINDOW_MS || outages.some((outage) => outage.fromMs === from);
    const pauses = pulse.silences
      .filter(isPause)
      .map(([from, to]) => Math.max(0, to - Math.max(from, fromMs)));
    return Math.max(0, pulse.lastMs - fromMs - sum(pauses));
  }

  isRecent({ timeMs }: Frame): boolean {
    const { startsMs } = this.whole;
    return timeMs !== null && startsMs !== null && timeMs >= startsMs[0];
  }

  /** Takes a transmission, and returns its place among all of them. */
  carry(frame: Frame): number {
    const whole = this.shelf.touch(this.whole);
    whole.transmissions++;
    if (frame.timeMs !== null) this.keepTime(whole, frame.timeMs);
    if (this.isRecent(frame)) addRecent(whole.recent, whole.window, FRAMES, 1);
    this.hear(frame, frame.sightings, 1);
    return whole.transmissions;
  }

  hear(frame: Frame, sightings: Sighting[], sign: number): void {
    const window = this.isRecent(frame) ? this.window : null;
    for (const sighting of sightings) {
      const gateway = this.signOfLife(sighting.gatewayId, frame.timeMs);
      if (sign > 0 || gateway.meter[0] > 0) countAt(gateway, frame, sighting, window, sign);
    }
  }

  /** Another copy has changed what is known of a transmission. */
  amend(before: Frame, after: Frame): void {
    const moved = before.frequencyHz !== after.frequencyHz;
    const only = (a: Frame, b: Frame): Sighting[] =>
      a.sightings.filter((one) => moved || !b.sightings.includes(one));
    this.hear(before, only(before, after), -1);
    this.hear(after, only(after, before), 1);
  }

  countSent(frame: Frame, lostBefore: number): void {
    if (!this.isRecent(frame)) return;
    addRecent(this.whole.recent, this.window, COUNTED, 1);
    addRecent(this.whole.recent, this.window, SENT, 1 + lostBefore);
  }

  place(gatewayId: string, position: Position): void {
    const gateway = this.gateways.get(gatewayId);
    if (gateway !== undefined) this.gateways.touch(gateway).position = position;
  }

  addStats({ gatewayId, timeMs, position, heard, crcGood, transmitted }: GatewayStats): void {
    const gateway = this.signOfLife(gatewayId, timeMs);
    gateway.position = position ?? gateway.position;
    if (heard !== null) gateway.heard = (gateway.heard ?? 0) + heard;
    if (crcGood !== null) gateway.crcGood = (gateway.crcGood ?? 0) + crcGood;
    if (transmitted !== null) gateway.transmitted = (gateway.transmitted ?? 0) + transmitted;
  }

  /**
   * Of the frames that a device lost between `fromMs` and `frame`, how many came before an outage and how
   * many fell in it. They are taken to be evenly spaced.
   */
  blameOutage(
    fromMs: number | null,
    frame: Frame,
    missing: number,
    intervalMs: number,
  ): [before: number, inside: number] {
    const silence = this.silenceWithin(fromMs, frame);
    if (silence === undefined || fromMs === null || frame.timeMs === null) return [0, 0];
    const stepMs = (frame.timeMs - fromMs) / (missing + 1);
    // A device that was itself switched off has lost nothing to the silence.
    if (missing < PLAIN_OUTAGE_FRAMES && stepMs > 1.5 * intervalMs) return [0, 0];
    const before = Math.max(0, Math.floor((silence[0] + SAME_TRANSMISSION_MS - fromMs) / stepMs));
    const inside = Math.min(missing, Math.floor((silence[1] - fromMs) / stepMs)) - before;
    if (inside <= 0) return [0, 0];
    this.outageOf(silence).lost += inside;
    return [before, inside];
  }

  /** A frame that was put down to an outage has come after all. */
  recover(timeMs: number | null): void {
    const outage = this.whole.outages.findLast(
      ({ fromMs, lost }) => lost > 0 && fromMs <= (timeMs ?? Infinity),
    );
    if (outage !== undefined) outage.lost--;
  }

  /** The longest silence since `fromMs` at the gateway that brought `frame`, or at all gateways. */
  silenceWithin(fromMs: number | null, frame: Frame): Silence | undefined {
    const { timeMs, sightings } = frame;
    if (fromMs === null || timeMs === null) return undefined;
    const own = this.gateways.get(sightings[0].gatewayId)?.pulse.silences ?? [];
    const isWithin = ([from, to]: Silence): boolean => from >= fromMs && to <= timeMs;
    const longest = (silences: Silence[]): Silence | undefined =>
      highest(silences.filter(isWithin), ([from, to]) => to - from);
    const everywhere = longest(this.whole.pulse.silences);
    // A gateway's own reports show that it was listening, although it heard no frame.
    const reports = this.gateways.get(sightings[0].gatewayId)?.heard !== null;
    return reports ? longest(own) : (everywhere ?? longest(own));
  }

  /** The one that has heard most. */
  busiestGateway(): Gateway | undefined {
    const gateways = this.gateways.all().sort((a, b) => compareText(a.id, b.id));
    return highest(gateways, ({ meter }) => meter[0]);
  }

  private outageOf([fromMs, toMs]: Silence): Outage {
    const { outages } = this.whole;
    const known = outages.findLast((outage) => outage.fromMs < toMs && fromMs < outage.toMs);
    if (known !== undefined) return known;
    const outage = { fromMs, toMs, lost: 0 };
    if (outages.push(outage) > MAX_OUTAGES) outages.shift();
    return outage;
  }

  private keepTime(whole: Whole, timeMs: number): void {
    const isPast = timeMs < (whole.pulse.lastMs ?? 0) - SET_BACK_MS;
    whole.framesInThePast = isPast ? whole.framesInThePast + 1 : 0;
    if (whole.startsMs === null || whole.framesInThePast >= SET_BACK_FRAMES) {
      whole.window += 2;
      whole.startsMs = [timeMs, timeMs];
      whole.framesInThePast = 0;
      whole.pulse = emptyPulse();
    } else if (timeMs - whole.startsMs[1] >= WINDOW_MS && (whole.recent.now[FRAMES] ?? 0) >= WINDOW_FRAMES) {
      whole.window++;
      whole.startsMs = [whole.startsMs[1], timeMs];
    }
    beat(whole.pulse, timeMs);
  }

  private signOfLife(id: string, timeMs: number | null): Gateway {
    const gateway = this.gateways.get(id) ?? this.addGateway(id);
    gateway.serial = this.whole.transmissions;
    gateway.firstSeenMs = earliest(gateway.firstSeenMs, timeMs);
    if (timeMs !== null) beat(gateway.pulse, timeMs);
    return this.gateways.touch(gateway);
  }

  private addGateway(id: string): Gateway {
    if (this.gateways.size >= MAX_GATEWAYS) {
      const oldestFirst = this.gateways.all().sort((a, b) => a.serial - b.serial || compareText(a.id, b.id));
      for (const gateway of oldestFirst.slice(0, MAX_GATEWAYS / 20)) this.gateways.delete(gateway);
    }
    return this.gateways.put(createGateway(id));
  }
}
