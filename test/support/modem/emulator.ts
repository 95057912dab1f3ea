// A Wio-E5 or an RHF76-052 as its UART shows it. It shares no code with the driver.
import { OwnStack } from './own-stack';
import { TestMode } from './test-mode';

export const DIALECTS = {
  'wio-e5': { version: '4.0.11', nineArguments: true, counters: true },
  'rhf76-2.1': { version: '2.1.19', counters: true },
  'rhf76-2.0': { version: '2.0.10', spacedHex: true, echoesPayload: true },
  'rhf76-1.9': { version: '1.9.1', spacedHex: true, echoesPayload: true, terse: true },
};

const MAX_COMMAND_LENGTH = 528;
const CHARACTER_MS = 10_000 / 9600;
/** A USB bridge hands bytes over in pieces that take no notice of lines. */
const PIECE = /[^]{1,16}/g;

export class ModemEmulator {
  /** Every command line that arrived, and every frame that went on air. */
  commands = [];
  frames = [];
  /** Given each reply line, returns the lines to send in its place. */
  mangle = (line) => [line];
  /** Characters that a sleeping modem loses while it wakes. */
  asleepFor = 0;
  unplugged = false;

  line = '';
  inputFreeAtMs = 0;
  outputFreeAtMs = 0;
  boots = 0;

  /** `write` takes the modem's bytes; `transmitted` takes each frame as it ends. */
  constructor({ dialect, clock, write, transmitted = () => {} }) {
    Object.assign(this, { dialect: DIALECTS[dialect], clock, write, transmitted });
    this.stack = new OwnStack(this);
    this.restart();
  }

  /** A brown-out: settings survive in the modem's EEPROM, its counters and TEST mode do not. */
  restart() {
    this.boots++;
    this.mode = 'LWABP';
    this.line = '';
    this.test = new TestMode(this);
    this.stack.restart();
  }

  /** Bytes from the host, which take their time on a 9600-baud line. */
  receive(bytes) {
    for (const character of Buffer.from(bytes).toString('latin1')) {
      this.inputFreeAtMs = Math.max(this.inputFreeAtMs, this.clock.nowMs) + CHARACTER_MS;
      if (this.unplugged) continue;
      if (this.asleepFor > 0) {
        if (--this.asleepFor === 0) this.say('+LOWPOWER: WAKEUP');
      } else if (character === '\n') {
        const line = this.line.replace(/\r$/, '');
        this.line = '';
        this.after(this.inputFreeAtMs - this.clock.nowMs, () => this.execute(line));
      } else this.line += character;
    }
  }

  /** A gateway starts to send `frame` now. */
  hear(frame) {
    (this.mode === 'TEST' ? this.test : this.stack).hear({ rssiDbm: -84, snrDb: 6, ...frame });
  }

  after(delayMs, run) {
    const boots = this.boots;
    this.clock.after(delayMs, () => boots === this.boots && run());
  }

  say(reply) {
    const text = this.mangle(reply)
      .map((line) => `${line}\r\n`)
      .join('');
    for (const piece of text.match(PIECE) ?? []) {
      this.outputFreeAtMs = Math.max(this.outputFreeAtMs, this.clock.nowMs) + piece.length * CHARACTER_MS;
      this.clock.after(this.outputFreeAtMs - this.clock.nowMs, () => {
        if (!this.unplugged) this.write(Buffer.from(piece, 'latin1'));
      });
    }
  }

  hex(bytes) {
    const digits = bytes.toString('hex').toUpperCase();
    return this.dialect.spacedHex ? digits.replace(/../g, '$& ') : digits;
  }

  /** Sends a frame, then calls `done`. */
  radiate(frame, durationMs, done) {
    const sent = { ...frame, startMs: this.clock.nowMs, endMs: this.clock.nowMs + durationMs };
    this.after(durationMs, () => {
      this.frames.push(sent);
      this.transmitted(sent);
      done(sent);
    });
  }

  execute(line) {
    if (line === '') return;
    this.commands.push(line);
    if (line.length > MAX_COMMAND_LENGTH) return this.say('+AT: ERROR(-21)');
    if (/[^ -~]/.test(line)) return this.say('+AT: ERROR(-23)');
    if (line.toUpperCase() === 'AT') return this.say('+AT: OK');
    const [, name, rest] = /^AT\+(\w+)(?:=(.*))?$/.exec(line.toUpperCase()) ?? [];
    if (name === undefined) return this.say('+AT: ERROR(-11)');
    const args = rest?.split(',').map((argument) => argument.trim()) ?? [];
    const error = args.length > 15 ? -20 : this.dispatch(name, args);
    if (error) this.say(`+${error === -10 ? 'AT' : name}: ERROR(${error})`);
  }

  /** Returns an error number, or nothing. */
  dispatch(name, args) {
    switch (name) {
      case 'VER':
        return this.say(`+VER: ${this.dialect.version}`);
      case 'RESET':
        this.say('+RESET: OK');
        return this.restart();
      case 'MODE':
        if (!['TEST', 'LWABP', 'LWOTAA'].includes(args[0])) return -1;
        this.mode = args[0];
        this.test.stop();
        return this.say(`+MODE: ${this.mode}`);
      case 'UART':
        return this.dialect.nineArguments ? this.say(`+UART: ${args.join(', ')}`) : -1;
      case 'TEST':
        return this.mode === 'TEST' ? this.test.execute(args) : -12;
      default:
        return this.stack.execute(name, args);
    }
  }

  /** The bytes of a hex argument, or null. Spaces need quotes around them. */
  parseHex(argument = '') {
    const digits = /^".*"$/.test(argument) ? argument.slice(1, -1).replaceAll(' ', '') : argument;
    return /^([\dA-F]{2})*$/.test(digits) ? Buffer.from(digits, 'hex') : null;
  }
}
