// Builds a sketch folder for this computer against the stand-ins beside this file, and runs it.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { startProcess } from '../agent';
import { VirtualClock } from '../modem/clock';
import { ModemEmulator } from '../modem/emulator';
import { requireTool } from '../project';

/** The oldest standards of the cores, and the strictest warnings of the IDE. */
const C = ['gcc', '-std=gnu11', '-O1'];
const CPP = ['g++', '-std=gnu++11', '-x', 'c++', '-include', 'Arduino.h'];
const WARNINGS = ['-Wall', '-Wextra', '-Werror'];
const LONGEST_WAIT_MS = 3_600_000;

const filesOf = (folder, pattern) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

/** As the IDE does, compiles every source in the folder. `cache` keeps objects for other sketches. */
export function compileSketch(sketch, cache) {
  const objectOf = (source) => {
    const hash = createHash('sha256').update(readFileSync(source));
    if (source.endsWith('node.cpp')) hash.update(readFileSync(join(dirname(source), 'settings.h')));
    const object = join(cache, `${hash.digest('hex')}.o`);
    const [compiler, ...flags] = source.endsWith('.c') ? C : CPP;
    if (!existsSync(object))
      execFileSync(requireTool(compiler), [
        ...flags,
        ...WARNINGS,
        `-I${__dirname}`,
        '-c',
        source,
        '-o',
        object,
      ]);
    return object;
  };
  const sources = [...filesOf(dirname(sketch), /\.(ino|c|cpp)$/), ...filesOf(__dirname, /\.cpp$/)];
  const program = sketch.replace(/\.ino$/, '');
  execFileSync(requireTool('g++'), [...sources.map(objectOf), '-o', program]);
  return program;
}

export class ArduinoBoard {
  clock = new VirtualClock();
  console = '';
  frames = [];
  /** Every line about a chip, a pin or the I2C bus. */
  events = [];
  /** Called with each frame from a RadioLib radio. */
  gateway = () => {};
  halted = false;
  orders = [];

  /** `fitted` names the radio and power chips, or the dialect of a modem on Serial1. */
  constructor(t, program, fitted) {
    const { child } = startProcess(t, program, [fitted], { stdio: 'pipe' });
    this.child = child;
    this.replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    if (!fitted.startsWith('rhf')) return;
    this.modem = new ModemEmulator({
      dialect: fitted,
      clock: this.clock,
      write: (bytes) => this.send(1, bytes),
      transmitted: (frame) => this.frames.push(frame),
    });
  }

  send(port, bytes) {
    this.orders.push(`serial ${port} ${Buffer.from(bytes).toString('hex')}`);
  }

  answer(atMs, { frequencyHz, sf, bandwidthKhz }, data) {
    if (data)
      this.orders.push(`downlink ${atMs} ${frequencyHz} ${sf} ${bandwidthKhz} ${data.toString('hex')}`);
  }

  reset() {
    return this.order('reset 0');
  }

  async press(pin, forMs = 100) {
    this.orders.push(`ground ${pin} 1`);
    await this.runFor(forMs);
    this.orders.push(`ground ${pin} 0`);
  }

  async runFor(ms, done = () => false) {
    const { clock } = this;
    const endMs = clock.nowMs + ms;
    while (clock.nowMs < endMs && !done()) {
      while (this.orders.length > 0) await this.order(this.orders.shift());
      await this.order(`run ${Math.ceil(Math.min(endMs, clock.tasks[0]?.atMs ?? endMs) - clock.nowMs) || 1}`);
      if (this.halted) throw new Error(`The sketch ended after: ${this.console}`);
    }
  }

  /** Runs until the console says something new that fits `pattern`, and returns that line. */
  async untilSaid(pattern) {
    const from = this.console.length;
    const found = () =>
      this.console
        .slice(from)
        .split('\r\n')
        .find((line) => pattern.test(line));
    await this.runFor(LONGEST_WAIT_MS, found);
    return found();
  }

  async order(text) {
    this.child.stdin.write(`${text}\n`);
    const events = [];
    for (;;) {
      const { value, done } = await this.replies.next();
      this.halted = done;
      if (value?.startsWith('now')) this.clock.runFor(Number(value.slice(4)) - this.clock.nowMs);
      if (done || value.startsWith('now')) return events.forEach((event) => this.take(event));
      events.push(value);
    }
  }

  take(event) {
    const [kind, ...fields] = event.split(' ');
    const data = Buffer.from(fields.at(-1), 'hex');
    if (kind === 'tx') {
      const [airtimeMs, frequencyHz, sf, bandwidthKhz, powerDbm, lorawan] = fields.map(Number);
      const frame = {
        endMs: this.clock.nowMs + airtimeMs,
        frequencyHz,
        sf,
        bandwidthKhz,
        powerDbm,
        lorawan: lorawan === 1,
        data,
      };
      this.frames.push(frame);
      this.gateway(frame);
    } else if (event.startsWith('serial 0 115200')) this.console += data.toString();
    else if (event.startsWith('serial 1 9600')) this.modem.receive(data);
    else this.events.push(event);
  }
}
