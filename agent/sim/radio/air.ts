import { type Reception, strongestFirst } from '../../domain/uplink';
import { airtimeUs } from '../../wasm/lorawan';
import { loadModel } from '../../wasm/model-node';
import { gatewayId } from '../devices';
import { Random } from '../random';
import type { Scenario } from '../scenario/schema';
import type { Tally } from '../results/tally';
import { type Emission, Signal, createCaptureRule } from './capture';
import type { Links, Station } from './links';
import { toDb } from './propagation';
import { Receiver } from './receiver';

/** A concentrator's SNR estimate goes no higher. */
const MAX_REPORTED_SNR_DB = 13.5;

export type Tuning = Pick<Emission, 'frequencyHz' | 'sf' | 'bandwidthHz'>;

export interface DownlinkRequest extends Omit<Emission, 'endUs'> {
  gateway: number;
  bytes: Buffer;
}

export interface DownlinkOnAir extends DownlinkRequest, Emission {
  heard: boolean;
}

/** In the words of the Semtech protocol. */
export type Refusal = 'TOO_LATE' | 'COLLISION_PACKET';

export interface GatewayReception extends Reception {
  gateway: number;
  rssiDbm: number;
  snrDb: number;
}

/** Everything between the nodes' antennas and the gateways' outputs. */
export class Air {
  private readonly receivers: Receiver[];
  private downlinks: DownlinkOnAir[] = [];

  constructor(
    { seed, receiver, gateways }: Scenario,
    private readonly links: Links,
    private readonly tally: Tally,
  ) {
    const rule = createCaptureRule(receiver, new Random(seed, 'noise'));
    this.receivers = gateways.map(
      () => new Receiver(rule, receiver.demodulators ?? Infinity, receiver.halfDuplex),
    );
  }

  /** Gives the frame's signal at each gateway. */
  beginUplink(station: Station, emission: Emission): Signal[] {
    return this.receivers.map((receiver, gateway) => {
      const signal = new Signal(emission, this.links.drawSnr(station, gateway, emission));
      receiver.begin(signal);
      return signal;
    });
  }

  /** Whether any gateway received the frame. If none did, the cause is that at the one where it was strongest. */
  endUplink(station: Station, signals: Signal[]): boolean {
    let strongest = signals[0]!;
    let received = false;
    for (let gateway = 0; gateway < signals.length; gateway++) {
      const signal = signals[gateway]!;
      this.receivers[gateway]!.end(signal);
      this.tally.countAtGateway(gateway, signal.lost);
      received ||= signal.lost === null;
      if (signal.power > strongest.power) strongest = signal;
    }
    this.tally.countFrame(station, strongest.emission, received ? null : strongest.lost);
    return received;
  }

  /** What the gateways that received the frame report of it, strongest first. */
  receptions(signals: Signal[]): GatewayReception[] {
    const reported = ({ power }: Signal, gateway: number): GatewayReception => ({
      gateway,
      gatewayId: gatewayId(gateway),
      antenna: null,
      rssiDbm: Math.round(this.links.noiseDbm + toDb(power + 1)),
      snrDb: Math.min(MAX_REPORTED_SNR_DB, Math.round(10 * toDb(power)) / 10),
    });
    return signals
      .flatMap((signal, gateway) => (signal.lost === null ? [reported(signal, gateway)] : []))
      .sort(strongestFirst);
  }

  sendDownlink(nowUs: number, request: DownlinkRequest): Refusal | null {
    const { gateway, startUs, sf, bandwidthHz, bytes } = request;
    const endUs = startUs + airtimeUs({ sf, bandwidthHz, frameBytes: bytes.length, downlink: true });
    if (startUs < nowUs || !this.receivers[gateway]!.reserve(nowUs, startUs, endUs)) {
      this.tally.events.downlinksRefused++;
      return startUs < nowUs ? 'TOO_LATE' : 'COLLISION_PACKET';
    }
    this.tally.events.downlinksSent++;
    this.downlinks = this.downlinks.filter((pending) => pending.startUs >= nowUs);
    this.downlinks.push({ ...request, endUs, heard: false });
    return null;
  }

  /** The downlink that a node catches by opening its window now. Downlinks suffer noise and fading only. */
  catchDownlink(
    nowUs: number,
    station: Station,
    tuning: Tuning,
  ): { downlink: DownlinkOnAir; snrDb: number } | null {
    for (const downlink of this.downlinks) {
      if (downlink.startUs !== nowUs || !sameTuning(downlink, tuning)) continue;
      const snrDb = toDb(this.links.drawSnr(station, downlink.gateway, downlink));
      if (snrDb <= loadModel().formulas.snrLimitDb(downlink.sf)) continue;
      // Two nodes may open the same window at once. Both get the frame, and it counts once.
      if (!downlink.heard) this.tally.events.downlinksReceived++;
      downlink.heard = true;
      return { downlink, snrDb: Math.min(snrDb, MAX_REPORTED_SNR_DB) };
    }
    return null;
  }
}

function sameTuning(a: Tuning, b: Tuning): boolean {
  return a.frequencyHz === b.frequencyHz && a.sf === b.sf && a.bandwidthHz === b.bandwidthHz;
}
