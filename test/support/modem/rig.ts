// firmware.wasm wired to an emulated modem, on a virtual clock.
import { Firmware, setupText } from '../../../agent/wasm/firmware';
import { peerDataFrame, peerOpen } from '../lora-packet';
import { WALKER } from '../network';
import { VirtualClock } from './clock';
import { ModemEmulator } from './emulator';

const DAY_MS = 86_400_000;

/** What a network answers to a confirmed frame; nothing to any other. */
export function acknowledgement(session, uplink) {
  const { type, fCnt } = peerOpen(session, uplink.data.toString('hex'));
  if (!type.startsWith('Confirmed')) return null;
  return Buffer.from(peerDataFrame(session, { down: true, ack: true, fCnt: fCnt + 1, payload: '' }), 'hex');
}

export class ModemRig {
  clock = new VirtualClock();
  lines = [];
  downlinks = [];
  slots = [];
  /** Called with each frame as it ends. */
  gateway = () => {};

  constructor(dialect, setup = {}) {
    const { clock } = this;
    this.setup = setupText({ device: WALKER, region: 'EU868', ...setup });
    this.modem = new ModemEmulator({
      dialect,
      clock,
      write: (bytes) => this.event('modem', bytes),
      transmitted: (frame) => this.gateway(frame),
    });
    this.firmware = new Firmware({
      print: (_, line) => this.lines.push(line),
      modemWrite: (_, bytes) => this.modem.receive(bytes),
      readSlot: (_, slot) => this.slots[slot] ?? null,
      writeSlot: (_, slot, record) => Boolean((this.slots[slot] = Buffer.from(record))),
      downlink: (_, fPort, payload) =>
        this.downlinks.push({ fPort, payload: Buffer.from(payload).toString('hex') }),
    });
  }

  event(name, ...args) {
    this.firmware[name](0, this.clock.nowMs, ...args);
    this.cancelTimer?.();
    const sleepMs = Math.ceil(this.firmware.wakeAtMs(0) - this.clock.nowMs);
    if (sleepMs < Infinity) this.cancelTimer = this.clock.after(sleepMs, () => this.event('timer'));
    return this;
  }

  powerUp() {
    return this.event('start', { setup: this.setup, seed: 1, modem: true });
  }

  type(line) {
    return this.event('console', `${line}\n`);
  }

  until(done) {
    if (!this.clock.runUntil(done, DAY_MS))
      throw new Error(`The node is stuck after: ${this.lines.slice(-3)}`);
    return this;
  }

  /** Types a command, and runs until the node has nothing left to do. */
  run(line) {
    return this.type(line).until(() => !this.firmware.isBusy(0));
  }

  /** Sends `data` to the node `delayMs` from now. */
  answer(delayMs, { frequencyHz, sf, bandwidthKhz }, data, signal = {}) {
    if (data)
      this.clock.after(delayMs, () => this.modem.hear({ frequencyHz, sf, bandwidthKhz, data, ...signal }));
  }

  /** The frames on air, as lora-packet reads them. */
  opened(session = WALKER) {
    return this.modem.frames.map((frame) => ({ ...frame, ...peerOpen(session, frame.data.toString('hex')) }));
  }
}
