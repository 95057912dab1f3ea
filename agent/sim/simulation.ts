// The event loop. Each node is firmware.wasm; this file is its radio and its timer.
import { Firmware, type FirmwareHost, setupText } from '../wasm/firmware';
import { airtimeUs } from '../wasm/lorawan';
import { Clock, EventKind } from './clock';
import { type DeviceOfNode, simulatedDevices } from './devices';
import { Exchange, type SimulatedNode } from './nodes/node';
import { populate } from './nodes/populate';
import { Walker } from './nodes/walker';
import { Air, type DownlinkRequest, type GatewayReception, type Refusal } from './radio/air';
import type { Emission } from './radio/capture';
import { Links } from './radio/links';
import { Random } from './random';
import { Tally } from './results/tally';
import { nodeCount, stationCount } from './scenario/sizes';
import type { Scenario } from './scenario/schema';
import { Traffic } from './traffic';

/** An uplink that at least one gateway received. */
export interface HeardFrame {
  emission: Emission;
  bytes: Buffer;
  receptions: GatewayReception[];
  needsServer: boolean;
}

export interface Listener {
  /** Building a frame's report is dear, so a listener that only answers says so. */
  wants: 'every-frame' | 'frames-needing-a-server';
  hear(frame: HeardFrame): void;
}

export class Simulation {
  readonly clock: Clock;
  readonly links: Links;
  readonly tally: Tally;
  private readonly air: Air;
  private readonly firmware: Firmware;
  readonly nodes: SimulatedNode[];
  private readonly walkers: Walker[];
  private readonly traffic: Traffic;
  private readonly firmwareSeeds: Random;
  private readonly listeners: Listener[] = [];
  private hearsEveryFrame = false;

  constructor(
    readonly scenario: Scenario,
    readonly deviceOf: DeviceOfNode = simulatedDevices(scenario),
  ) {
    const clock = (this.clock = new Clock(scenario.duration * 1000));
    this.links = new Links(scenario);
    this.tally = new Tally(stationCount(scenario), scenario.gateways.length);
    this.air = new Air(scenario, this.links, this.tally);
    this.firmware = new Firmware(this.host(), nodeCount(scenario));
    this.nodes = populate(scenario, this.links, {
      clock,
      firmware: this.firmware,
      events: this.tally.events,
    });
    this.traffic = new Traffic(scenario, clock);
    this.firmwareSeeds = new Random(scenario.seed, 'firmware');
    const random = new Random(scenario.seed, 'surveys');
    this.walkers = this.nodes.filter((node) => node instanceof Walker);
    // People do not press their buttons in the same millisecond.
    for (const { index } of this.walkers) clock.scheduleAction(random.below(1e6), EventKind.Resume, index);
  }

  get finished(): boolean {
    return this.clock.nextUs === Infinity;
  }

  get progress(): number {
    return Math.min(1, this.clock.nowUs / this.clock.endUs);
  }

  get surveysFinished(): boolean {
    return this.walkers.every((walker) => walker.finished);
  }

  listen(listener: Listener): void {
    this.listeners.push(listener);
    this.hearsEveryFrame ||= listener.wants === 'every-frame';
  }

  /** Plays up to `events` events. */
  advance(events: number): void {
    for (let left = events; left > 0 && !this.finished; left--) this.clock.tick(this);
  }

  sendDownlink(request: DownlinkRequest): Refusal | null {
    return this.air.sendDownlink(this.clock.nowUs, request);
  }

  /** For the clock. */
  handle(kind: EventKind, subject: number): void {
    if (kind === EventKind.Arrival) return this.traffic.arrive(subject);
    const node = this.nodes[subject]!;
    if (!node.poweredUp) this.powerUp(node);
    switch (kind) {
      case EventKind.Message:
        node.newMessage();
        break;
      case EventKind.Resume:
        node.resume();
        break;
      case EventKind.FirmwareTimer:
        this.fireTimer(node);
        break;
      case EventKind.SlotBegins:
        this.beginUplink(node);
        break;
      case EventKind.UplinkEnds:
        this.endUplink(node);
        break;
      case EventKind.WindowOpens:
        this.openWindow(node);
        break;
      case EventKind.DownlinkEnds:
        this.closeWindow(node);
        break;
    }
    this.armTimer(node);
  }

  private powerUp(node: SimulatedNode): void {
    const setup = setupText({ device: this.deviceOf(node.index), ...node.settings });
    this.firmware.start(node.index, this.clock.nowMs, { setup, seed: this.firmwareSeeds.uint32() });
    node.poweredUp = true;
  }

  private host(): FirmwareHost {
    const { codingRate } = this.scenario;
    return {
      transmit: (index, frame, frequencyHz, sf, bandwidthHz, powerDbm) => {
        const lengthUs = airtimeUs({ sf, bandwidthHz, frameBytes: frame.length, codingRate });
        const startUs = this.startOfFrameUs(lengthUs);
        const emission = { startUs, endUs: startUs + lengthUs, frequencyHz, sf, bandwidthHz, powerDbm };
        this.transmit(this.nodes[index]!, emission, frame);
      },
      listen: (index, delayMs, frequencyHz, sf, bandwidthHz) => {
        const exchange = this.nodes[index]!.exchange!;
        exchange.window = { frequencyHz, sf, bandwidthHz };
        const opensUs = exchange.emission.endUs + delayMs * 1000;
        // A long frame for someone else in the first window can outlast the start of the second.
        this.clock.schedule(Math.max(opensUs, this.clock.nowUs), EventKind.WindowOpens, index);
      },
      joined: (index) => this.nodes[index]!.onJoined(),
      uplinkDone: (index, result) => this.nodes[index]!.onUplinkDone(result),
      surveyDone: (index) => this.nodes[index]!.onSurveyDone(),
    };
  }

  /** The multi-capture receiver's time is slotted in frame lengths. */
  private startOfFrameUs(lengthUs: number): number {
    const { nowUs } = this.clock;
    return this.scenario.receiver.type === 'multi-capture' ? Math.ceil(nowUs / lengthUs) * lengthUs : nowUs;
  }

  private transmit(node: SimulatedNode, emission: Emission, frame: Uint8Array): void {
    if (emission.startUs > this.clock.endUs) return;
    node.exchange = new Exchange(
      emission,
      this.hearsEveryFrame || node.needsServer ? Buffer.from(frame) : null,
    );
    if (this.scenario.receiver.type !== 'multi-capture') this.beginUplink(node);
    else this.clock.schedule(emission.startUs, EventKind.SlotBegins, node.index);
  }

  private beginUplink(node: SimulatedNode): void {
    const exchange = node.exchange!;
    exchange.signals = this.air.beginUplink(node.station, exchange.emission);
    this.clock.schedule(exchange.emission.endUs, EventKind.UplinkEnds, node.index);
  }

  private endUplink(node: SimulatedNode): void {
    const { emission, bytes, signals } = node.exchange!;
    const { needsServer } = node;
    const received = this.air.endUplink(node.station, signals);
    node.frameEnded(received);
    if (received && bytes) {
      const frame = { emission, bytes, receptions: this.air.receptions(signals), needsServer };
      for (const listener of this.listeners)
        if (needsServer || listener.wants === 'every-frame') listener.hear(frame);
    }
    this.firmware.transmitted(node.index, this.clock.nowMs);
  }

  private openWindow(node: SimulatedNode): void {
    const exchange = node.exchange!;
    exchange.incoming = this.air.catchDownlink(this.clock.nowUs, node.station, exchange.window!);
    if (exchange.incoming)
      this.clock.schedule(exchange.incoming.downlink.endUs, EventKind.DownlinkEnds, node.index);
    else this.closeWindow(node);
  }

  private closeWindow(node: SimulatedNode): void {
    const { firmware, clock } = this;
    const exchange = node.exchange!;
    const { incoming } = exchange;
    exchange.window = null;
    if (incoming) firmware.received(node.index, clock.nowMs, incoming.downlink.bytes, incoming.snrDb);
    else firmware.silence(node.index, clock.nowMs);
    // The firmware may have asked for the second window, or begun another frame.
    if (exchange.window === null && node.exchange === exchange) node.exchange = null;
  }

  private fireTimer(node: SimulatedNode): void {
    if (node.timerMs > this.clock.nowMs) return;
    node.timerMs = Infinity;
    if (this.firmware.wakeAtMs(node.index) <= this.clock.nowMs)
      this.firmware.timer(node.index, this.clock.nowMs);
  }

  /** The queue cannot cancel, so a timer is added only when it is due before the one already there. */
  private armTimer(node: SimulatedNode): void {
    const wakeAtMs = this.firmware.wakeAtMs(node.index);
    if (wakeAtMs === Infinity || wakeAtMs >= node.timerMs) return;
    node.timerMs = wakeAtMs;
    this.clock.scheduleAction(
      Math.max(wakeAtMs * 1000, this.clock.nowUs),
      EventKind.FirmwareTimer,
      node.index,
    );
  }
}
