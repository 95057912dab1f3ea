// One node on a pretend board: a virtual clock, a radio, two slots of flash that a power cut can
// tear, and lora-packet as the network.
import loraPacket from 'lora-packet';
import { Firmware, setupText } from '../../../agent/wasm/firmware';
import { decodeSurveyFrame } from '../../../agent/wasm/survey';
import { peerDataFrame, peerJoinAccept, peerOpen, peerOpenAccept } from '../lora-packet';
import { airtimeMs } from './rules';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The keys of a widely published example frame. */
export const ABP = {
  name: 'walker',
  devAddr: '49be7df1',
  nwkSKey: '44024241ed4ce9a68c6a8bc055233fd3',
  appSKey: 'ec925802ae430ca77fd3dd73cb2cc588',
};
export const OTAA = {
  name: 'roof',
  devEui: '0011223344556677',
  joinEui: 'a0b1c2d3e4f50617',
  appKey: '2b7e151628aed2a6abf7158809cf4f3c',
};

const EMPTY_WINDOW_MS = 200;

/** A frequency as MAC commands and the CFList spell it. */
export function frequencyHex(megahertz) {
  const bytes = Buffer.alloc(3);
  bytes.writeUIntLE(Math.round(megahertz * 1e4), 0, 3);
  return bytes.toString('hex');
}

export class PowerCut extends Error {}

export class Board {
  nowMs = 0;
  /** Every transmission, with its `windows`. */
  frames = [];
  lines = [];
  /** [name, ...values] for each call of a notice. */
  notices = [];
  ledChanges = [];
  slots = [null, null];
  writes = 0;
  boots = 0;
  storageWorks = true;
  radioWorks = true;
  /** Given the new record and the slot's old bytes, returns what a cut during the next write leaves. */
  tear = null;
  /** Given the uplink and the window's number, returns a downlink as hex, or nothing. */
  network = () => null;
  downlinkSnrDb = 7;
  fCntDown = 0;
  joinNonce = 0;
  /** What the radio will report next, and when. */
  pending = null;

  constructor(setup = {}, { slots = [null, null], seed = 1, nowMs = 0 } = {}) {
    this.device = setup?.device ?? ABP;
    this.session = this.device;
    this.setup = setup ? setupText({ region: 'EU868', ...setup, device: this.device }) : '';
    Object.assign(this, { slots, seed, nowMs });
    const notices = ['joined', 'uplinkDone', 'surveyProgress', 'surveyDone', 'linkCheck', 'deviceTime'];
    this.firmware = new Firmware({
      ...Object.fromEntries(
        notices.map((name) => [name, (_, ...rest) => this.notices.push([name, ...rest])]),
      ),
      downlink: (_, port, bytes) => this.notices.push(['downlink', port, Buffer.from(bytes).toString('hex')]),
      transmit: (_, ...order) => this.transmit(...order),
      listen: (_, ...order) => this.listen(...order),
      readSlot: (_, slot) => this.slots[slot],
      writeSlot: (_, slot, record) => this.write(slot, Buffer.from(record)),
      print: (_, line) => this.lines.push(line),
      led: (_, lit) => this.ledChanges.push({ atMs: this.nowMs, lit }),
      batteryLevel: () => 200,
    });
    this.reboot();
  }

  transmit(bytes, frequencyHz, sf, bandwidthHz, powerDbm) {
    const startMs = this.nowMs;
    const endMs = startMs + airtimeMs(sf, bandwidthHz, bytes.length);
    const hex = Buffer.from(bytes).toString('hex');
    const frame = { startMs, endMs, hex, frequencyHz, sf, bandwidthHz, powerDbm, windows: [] };
    const wasSent = this.radioWorks;
    if (wasSent)
      this.frames.push(
        Object.assign(frame, { boot: this.boots, session: this.session, isJoin: bytes[0] === 0 }),
      );
    this.pending = { atMs: endMs, report: () => this.firmware.transmitted(0, this.nowMs, wasSent) };
  }

  listen(delayMs, frequencyHz, sf, bandwidthHz) {
    const uplink = this.last;
    const report = () => {
      const hex = this.network(uplink, uplink.windows.length);
      if (hex) this.firmware.received(0, this.nowMs, Buffer.from(hex, 'hex'), this.downlinkSnrDb);
      else this.firmware.silence(0, this.nowMs);
    };
    uplink.windows.push({ delayMs, frequencyHz, sf, bandwidthHz });
    this.pending = { atMs: Math.max(this.nowMs, uplink.endMs + delayMs + EMPTY_WINDOW_MS), report };
  }

  write(slot, record) {
    if (this.tear) {
      this.slots[slot] = this.tear(record, this.slots[slot] ?? Buffer.alloc(record.length, 0xff));
      this.tear = null;
      throw new PowerCut();
    }
    if (!this.storageWorks) return false;
    this.writes++;
    this.slots[slot] = record;
    return true;
  }

  get last() {
    return this.frames.at(-1);
  }

  /** A frame on air is cut off with the power. */
  reboot(offMs = 0) {
    if (this.last?.endMs > this.nowMs) this.last.endMs = this.nowMs;
    this.pending = null;
    this.nowMs += offMs;
    this.boots++;
    this.firmware.start(0, this.nowMs, { setup: this.setup, seed: this.seed });
    return this;
  }

  /** Lets time pass, until `isDone` if that comes first. */
  run(durationMs, isDone = () => false) {
    const untilMs = this.nowMs + durationMs;
    while (!isDone()) {
      const { pending } = this;
      const nextMs = Math.min(pending?.atMs ?? Infinity, this.firmware.wakeAtMs(0));
      this.nowMs = Math.max(this.nowMs, Math.min(nextMs, untilMs));
      if (nextMs > untilMs) break;
      if (pending?.atMs === nextMs) {
        this.pending = null;
        pending.report();
      } else {
        this.firmware.timer(0, this.nowMs);
      }
    }
    return this;
  }

  /** Runs until the node has nothing left to do. */
  settle() {
    this.run(30 * DAY, () => !this.firmware.isBusy(0));
    if (this.firmware.isBusy(0)) throw new Error('The node is still busy after a month.');
    return this;
  }

  /** Runs until this many frames in all have begun. */
  runToFrame(total) {
    return this.run(30 * DAY, () => this.frames.length >= total);
  }

  /** Returns what the console answers at once. */
  type(text) {
    const before = this.lines.length;
    this.firmware.console(0, this.nowMs, `${text}\n`);
    return this.lines.slice(before).join('\n');
  }

  press(buttons) {
    this.firmware.press(0, this.nowMs, buttons);
    return this.run(50);
  }

  request({ payload = 'c0ffee', fPort = 1, sf = null, confirmed = false } = {}) {
    return this.firmware.send(0, this.nowMs, { fPort, payload: Buffer.from(payload, 'hex'), sf, confirmed });
  }

  /** Sends an application's frame to its end, and returns its first transmission, opened. */
  send(request = {}) {
    const first = this.frames.length;
    const status = this.request(request);
    if (status !== 'accepted') throw new Error(`The frame was refused: ${status}`);
    return this.settle().open(this.frames[first]);
  }

  open(frame, fCntUpper = 0) {
    const fCtrl = parseInt(frame.hex.slice(10, 12), 16);
    const flags = { adr: (fCtrl & 0x80) !== 0, adrAckReq: (fCtrl & 0x40) !== 0 };
    return { ...frame, ...peerOpen(frame.session, frame.hex, fCntUpper), ...flags };
  }

  /** The survey frames from this index on, each with what its payload says. */
  surveyFrames(from = 0) {
    return this.frames
      .slice(from)
      .filter((frame) => !frame.isJoin)
      .map((frame) => this.open(frame))
      .filter((frame) => frame.fPort === 201)
      .map((frame) => ({ ...frame, ...decodeSurveyFrame(frame.payload) }));
  }

  /** The next downlink of the session. By default it has no port. */
  downlink(fields = {}) {
    const bare = { down: true, fCnt: this.fCntDown++, fPort: -1, payload: '' };
    const frame = Buffer.from(peerDataFrame(this.session, { ...bare, ...fields }), 'hex');
    if (fields.fPort !== undefined) return frame.toString('hex');
    // lora-packet leaves out the MIC of a frame with no port.
    const mic = loraPacket.calculateMIC(loraPacket.fromWire(frame), Buffer.from(this.session.nwkSKey, 'hex'));
    return Buffer.concat([frame.subarray(0, -4), mic]).toString('hex');
  }

  /** The answer to a join request. The network takes the new session as begun. */
  accept(request, fields = {}) {
    const identity = { joinNonce: ++this.joinNonce, netId: '000013', devAddr: '26011f2a' };
    const hex = peerJoinAccept(this.device, { ...identity, ...fields });
    this.session = peerOpenAccept(this.device, hex, devNonceOf(request));
    this.fCntDown = 0;
    return hex;
  }

  /** A network that accepts every join and acknowledges every confirmed frame. */
  beHeard(acceptFields = {}) {
    this.network = (uplink) => {
      if (uplink.isJoin) return this.accept(uplink, acceptFields);
      return uplink.hex.startsWith('80') ? this.downlink({ ack: true }) : null;
    };
    return this;
  }

  beUnheard() {
    this.network = () => null;
    return this;
  }

  /** Answers the next uplink only. */
  answerOnce(fields) {
    this.network = () => this.beUnheard().downlink(fields);
    return this;
  }

  /** Delivers MAC commands on port 0, and returns the uplink after the one that fetched them. */
  command(hex, request = {}) {
    this.answerOnce({ fPort: 0, payload: hex }).send(request);
    return this.send(request);
  }
}

export function devNonceOf(request) {
  return Buffer.from(request.hex, 'hex').readUInt16LE(17);
}

/** A sentence with its checksum. */
export function nmea(body) {
  const checksum = Buffer.from(body).reduce((sum, byte) => sum ^ byte, 0);
  return `$${body}*${checksum.toString(16).toUpperCase().padStart(2, '0')}\r\n`;
}
