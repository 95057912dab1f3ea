// firmware.wasm for Node.js: any number of nodes in one instance, each known by its index.
import { type FirmwareHost, UPLINK_RESULTS } from './firmware-host';
import { instantiate } from './load';

export type { FirmwareHost, UplinkResult } from './firmware-host';
export * from './firmware-setup';

export const HOST_INTERFACE_VERSION = 1;

/** In the order of SendStatus in assembly/firmware/application.ts. */
const SEND_STATUSES = [
  'accepted',
  'busy',
  'no-keys',
  'not-joined',
  'bad-port',
  'bad-sf',
  'too-long',
] as const;
export type SendStatus = (typeof SEND_STATUSES)[number];

export interface UplinkRequest {
  fPort: number;
  payload: Uint8Array;
  /** At 125 kHz. Null leaves the data rate to ADR. */
  sf: number | null;
  confirmed: boolean;
}

export interface StartOptions {
  /** Console lines from `setupText`. They are applied unless the saved state already had these. */
  setup?: string;
  /** For the choice of channels and random waits. */
  seed?: number;
  /** The radio is an AT modem. Only one node of an instance may have one. */
  modem?: boolean;
}

export const Buttons = { one: 1, two: 2, both: 3 } as const;

interface FirmwareExports {
  memory: { buffer: ArrayBuffer };
  interfaceVersion(): number;
  stateAddress(): number;
  stateBytes(): number;
  frameBuffer(): number;
  sleepMs(): number;
  isBusy(): number;
  surveyDurationS(): number;
  start(nowMs: number, seed: number, usesModem: number): void;
  onTimer(nowMs: number): void;
  onTransmitted(nowMs: number, wasSent: number): void;
  onReceived(nowMs: number, length: number, snrDb: number): void;
  onButtons(nowMs: number, down: number): void;
  onConsoleByte(nowMs: number, byte: number): void;
  onGpsByte(nowMs: number, byte: number): void;
  onModemByte(nowMs: number, byte: number): void;
  join(nowMs: number): void;
  send(nowMs: number, port: number, length: number, sf: number, confirmed: number): number;
}

const MAX_FRAME_BYTES = 255;
const NEVER = -1;
const LINE_FEED = 10;

/**
 * Times are milliseconds on any clock that never goes back for one node; fractions are dropped. After
 * any event, `wakeAtMs` says when the node next needs `timer`.
 */
export class Firmware {
  private readonly wasm: FirmwareExports;
  private readonly memory: Uint8Array;
  private readonly frameBuffer: number;
  /** The state of the node at work, and those of the others. */
  private readonly state: Uint8Array;
  private readonly parked: Uint8Array;
  private readonly wakeTimesMs: Float64Array;
  private readonly uplinkViews: Uint8Array[] = [];
  private node = 0;
  private atWork = false;
  private setup = '';
  private line = '';
  private modemBytes: number[] = [];

  constructor(
    private readonly host: FirmwareHost,
    readonly nodeCount: number = 1,
  ) {
    this.wasm = instantiate<FirmwareExports>('firmware', { host: this.imports() });
    if (this.wasm.interfaceVersion() !== HOST_INTERFACE_VERSION)
      throw new Error(`firmware.wasm has host interface ${this.wasm.interfaceVersion()}; build it again.`);
    this.memory = new Uint8Array(this.wasm.memory.buffer);
    this.frameBuffer = this.wasm.frameBuffer();
    this.state = this.view(this.wasm.stateAddress(), this.wasm.stateBytes());
    this.parked = new Uint8Array(nodeCount * this.state.length);
    this.wakeTimesMs = new Float64Array(nodeCount).fill(Infinity);
  }

  /** Power-up, the first time or after a cut: all but the two slots is forgotten. */
  start(node: number, nowMs: number, { setup = '', seed = node, modem = false }: StartOptions = {}): void {
    this.setup = setup;
    this.event(node, nowMs, () => this.wasm.start(nowMs, seed, Number(modem)));
  }

  /** Infinity when the node waits only for other events. A timer that comes early does no harm. */
  wakeAtMs(node: number): number {
    return this.wakeTimesMs[node] ?? Infinity;
  }

  timer(node: number, nowMs: number): void {
    this.event(node, nowMs, () => this.wasm.onTimer(nowMs));
  }

  transmitted(node: number, nowMs: number, wasSent: boolean = true): void {
    this.event(node, nowMs, () => this.wasm.onTransmitted(nowMs, Number(wasSent)));
  }

  received(node: number, nowMs: number, frame: Uint8Array, snrDb: number): void {
    this.event(node, nowMs, () => this.wasm.onReceived(nowMs, this.putFrame(frame), Math.round(snrDb)));
  }

  silence(node: number, nowMs: number): void {
    this.event(node, nowMs, () => this.wasm.onReceived(nowMs, 0, 0));
  }

  /** The buttons that are down now. They act a moment after all are up again. */
  buttons(node: number, nowMs: number, down: number): void {
    this.event(node, nowMs, () => this.wasm.onButtons(nowMs, down));
  }

  press(node: number, nowMs: number, buttons: number): void {
    this.buttons(node, nowMs, buttons);
    this.buttons(node, nowMs, 0);
  }

  /** A command is carried out at its line end. */
  console(node: number, nowMs: number, input: string | Uint8Array): void {
    this.feed(node, nowMs, input, this.wasm.onConsoleByte);
  }

  gps(node: number, nowMs: number, input: string | Uint8Array): void {
    this.feed(node, nowMs, input, this.wasm.onGpsByte);
  }

  modem(node: number, nowMs: number, input: string | Uint8Array): void {
    this.feed(node, nowMs, input, this.wasm.onModemByte);
  }

  /** OTAA: drops any session and tries until `joined`. A survey or a ping joins by itself. */
  join(node: number, nowMs: number): void {
    this.event(node, nowMs, () => this.wasm.join(nowMs));
  }

  /** An accepted frame leaves as soon as the duty cycle allows, and ends with `uplinkDone`. */
  send(node: number, nowMs: number, { fPort, payload, sf, confirmed }: UplinkRequest): SendStatus {
    const status = this.event(node, nowMs, () => {
      this.putFrame(payload);
      return this.wasm.send(nowMs, fPort, payload.length, sf ?? 0, Number(confirmed));
    });
    return SEND_STATUSES[status] as SendStatus;
  }

  /** Seconds until the last probe: of the run under way, or else of one that started now. */
  surveyDurationS(node: number, nowMs: number): number {
    this.timer(node, nowMs);
    return this.wasm.surveyDurationS();
  }

  /** False once all that was asked of the node is done. */
  isBusy(node: number): boolean {
    if (node !== this.node) this.select(node);
    return this.wasm.isBusy() !== 0;
  }

  private feed(
    node: number,
    nowMs: number,
    input: string | Uint8Array,
    onByte: (nowMs: number, byte: number) => void,
  ): void {
    this.event(node, nowMs, () => {
      for (const byte of typeof input === 'string' ? Buffer.from(input) : input) onByte(nowMs, byte);
    });
  }

  private event<Result>(node: number, nowMs: number, run: () => Result): Result {
    if (this.atWork) throw new Error('A host may not call the firmware from one of its own callbacks.');
    if (node !== this.node) this.select(node);
    this.atWork = true;
    try {
      const result = run();
      const sleepMs = this.wasm.sleepMs();
      this.wakeTimesMs[node] = sleepMs === NEVER ? Infinity : Math.floor(nowMs) + sleepMs;
      if (this.modemBytes.length > 0) this.host.modemWrite?.(node, Buffer.from(this.modemBytes.splice(0)));
      return result;
    } finally {
      this.atWork = false;
    }
  }

  private select(node: number): void {
    if (!(Number.isInteger(node) && node >= 0 && node < this.nodeCount))
      throw new RangeError(`There is no node ${node} among ${this.nodeCount}.`);
    const size = this.state.length;
    this.parked.set(this.state, this.node * size);
    this.state.set(this.parked.subarray(node * size, (node + 1) * size));
    this.node = node;
  }

  private view(address: number, length: number): Uint8Array {
    return this.memory.subarray(address, address + length);
  }

  /** Returns the length; 0 for what no LoRa radio could carry. */
  private putFrame(bytes: Uint8Array): number {
    if (bytes.length > MAX_FRAME_BYTES) return 0;
    this.memory.set(bytes, this.frameBuffer);
    return bytes.length;
  }

  private consoleWrite(byte: number): void {
    if (byte !== LINE_FEED) {
      this.line += String.fromCharCode(byte);
      return;
    }
    const line = this.line.trimEnd();
    this.line = '';
    this.host.print?.(this.node, line);
  }

  /** The numbers are those of Notice in assembly/firmware/host.ts. */
  private notify(notice: number, first: number, second: number): void {
    const { host, node } = this;
    if (notice === 1) host.joined?.(node, first >>> 0);
    else if (notice === 2) host.uplinkDone?.(node, UPLINK_RESULTS[first] ?? 'not-sent');
    else if (notice === 3) host.downlink?.(node, first, this.view(this.frameBuffer, second));
    else if (notice === 4) host.surveyProgress?.(node, first, second);
    else if (notice === 5) host.surveyDone?.(node, first, second);
    else if (notice === 6) host.linkCheck?.(node, first, second);
    else if (notice === 7) host.deviceTime?.(node, (first >>> 0) + second / 256);
  }

  private imports(): Record<string, (...values: never[]) => unknown> {
    const { host } = this;
    return {
      transmit: (at: number, length: number, hz: number, sf: number, bandwidthHz: number, dbm: number) => {
        const frame = (this.uplinkViews[length] ??= this.view(at, length));
        host.transmit?.(this.node, frame, hz, sf, bandwidthHz, dbm);
      },
      listen: (delayMs: number, hz: number, sf: number, bandwidthHz: number) =>
        host.listen?.(this.node, delayMs, hz, sf, bandwidthHz),
      readSlot: (slot: number, to: number, length: number) => {
        const record = host.readSlot?.(this.node, slot);
        this.memory.fill(0, to, to + length);
        if (record) this.memory.set(record.subarray(0, length), to);
      },
      writeSlot: (slot: number, from: number, length: number) =>
        host.writeSlot?.(this.node, slot, this.view(from, length)) ?? true,
      setupByte: (index: number) => (index < this.setup.length ? this.setup.charCodeAt(index) : 0),
      consoleWrite: (byte: number) => host.print && this.consoleWrite(byte),
      modemWrite: (byte: number) => this.modemBytes.push(byte),
      setLed: (lit: number) => host.led?.(this.node, lit !== 0),
      batteryLevel: () => host.batteryLevel?.(this.node) ?? 255,
      notify: (notice: number, first: number, second: number) => this.notify(notice, first, second),
    };
  }
}
