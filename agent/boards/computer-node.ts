// The host of firmware.wasm on a laptop or a Pi, with an AT modem on a serial port.
import { randomInt } from 'node:crypto';
import { UserError } from '../domain/errors';
import { Firmware } from '../wasm/firmware';
import type { SerialPort } from './serial-line';
import type { SlotFile } from './slot-file';

export interface NodeParts {
  modem: SerialPort;
  gps: SerialPort | null;
  slots: SlotFile;
  /** From `setupText`. */
  setup: string;
  print(line: string): void;
}

export interface NodeSummary {
  /** Whose frames the modem sent: 'raw' for the firmware's, 'own-stack' for its own. */
  modem: 'raw' | 'own-stack' | null;
  runs: { run: number; sent: number }[];
  /** The commands that were refused and the frames that could not be sent. */
  errors: string[];
}

const MODEM_KINDS: Record<string, NodeSummary['modem']> = {
  'modem: raw frames': 'raw',
  'modem: its own ABP stack': 'own-stack',
};
const NO_ANSWER = 'error: no good answer from the modem';
/** setTimeout takes no more than 24 days. */
const LONGEST_SLEEP_MS = 3_600_000;
const ERRORS_KEPT = 100;

export class ComputerNode {
  /** Settles when the node has stopped. The ports and the slots are the caller's to close. */
  readonly ended: Promise<NodeSummary>;
  private readonly summary: NodeSummary = { modem: null, runs: [], errors: [] };
  private readonly firmware: Firmware;
  private settle: (failure: Error | null) => void = () => undefined;
  private timer: NodeJS.Timeout | undefined;
  private hasEnded = false;
  private endsWhenIdle = false;

  constructor(private readonly parts: NodeParts) {
    const { modem, gps, slots, setup } = parts;
    this.ended = new Promise((resolve, reject) => {
      this.settle = (failure) => (failure ? reject(failure) : resolve(this.summary));
    });
    this.firmware = new Firmware({
      readSlot: (_node, slot) => slots.read(slot),
      writeSlot: (_node, slot, record) => this.save(slot, record),
      print: (_node, line) => this.hear(line),
      modemWrite: (_node, bytes) => this.hasEnded || modem.write(bytes),
      surveyDone: (_node, run, sent) => this.summary.runs.push({ run, sent }),
    });
    this.listenTo(modem, (nowMs, bytes) => this.firmware.modem(0, nowMs, bytes));
    if (gps) this.listenTo(gps, (nowMs, bytes) => this.firmware.gps(0, nowMs, bytes));
    this.event((nowMs) => this.firmware.start(0, nowMs, { setup, seed: randomInt(2 ** 32), modem: true }));
  }

  type(line: string): void {
    this.event((nowMs) => this.firmware.console(0, nowMs, `${line}\n`));
  }

  press(buttons: number): void {
    this.event((nowMs) => this.firmware.press(0, nowMs, buttons));
  }

  /** Ends once the modem has answered and all that was asked for has been sent. */
  endWhenIdle(): void {
    this.endsWhenIdle = true;
    this.event((nowMs) => this.firmware.timer(0, nowMs));
  }

  /** A run under way is stopped, and announced after the next start. */
  endNow(): void {
    if (this.hasEnded) return;
    this.end(null);
    this.firmware.console(0, performance.now(), 'stop\n');
  }

  private end(failure: Error | null): void {
    this.hasEnded = true;
    clearTimeout(this.timer);
    this.settle(failure);
  }

  private listenTo(port: SerialPort, take: (nowMs: number, bytes: Buffer) => void): void {
    const lose = (): void =>
      this.end(new UserError(`${port.path} is gone; plug it in and start again. The node's state is saved.`));
    port.on('data', (bytes: Buffer) => this.event((nowMs) => take(nowMs, bytes)));
    port.on('error', lose).on('close', lose);
  }

  private event(deliver: (nowMs: number) => void): void {
    if (this.hasEnded) return;
    deliver(performance.now());
    if (this.endsWhenIdle && this.summary.modem !== null && !this.firmware.isBusy(0)) this.end(null);
    if (this.hasEnded) return;
    clearTimeout(this.timer);
    const sleepMs = Math.min(this.firmware.wakeAtMs(0) - performance.now(), LONGEST_SLEEP_MS);
    this.timer = setTimeout(() => this.event((nowMs) => this.firmware.timer(0, nowMs)), Math.max(1, sleepMs));
  }

  private save(slot: number, record: Uint8Array): boolean {
    try {
      this.parts.slots.write(slot, record);
      return true;
    } catch (error) {
      this.end(error as Error);
      return false;
    }
  }

  private hear(line: string): void {
    const { summary, parts } = this;
    summary.modem = MODEM_KINDS[line] ?? summary.modem;
    if (summary.modem === null && line.startsWith(NO_ANSWER)) {
      const { path, baudRate } = parts.modem;
      return this.end(
        new UserError(
          `No AT modem answers on ${path} at ${baudRate} baud; check the port, the wiring and --baud.`,
        ),
      );
    }
    if (/^(error: |not sent)/.test(line) && summary.errors.length < ERRORS_KEPT)
      summary.errors.push(line.replace('error: ', ''));
    parts.print(line);
  }
}
