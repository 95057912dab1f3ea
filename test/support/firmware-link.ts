// firmware.wasm and the network server on one virtual clock. The node gets a downlink only when it
// listens at that moment, on that frequency and at that data rate.
import { Firmware, setupText } from '../../agent/wasm/firmware';
import { airtimeUs } from '../../agent/wasm/lorawan';
import { Bench, START_MS, reception } from './network';

const NODE = 0;
/** Longer than any wait for the duty cycle, so only a node that is stuck meets it. */
const PATIENCE_MS = 6 * 3_600_000;

export class FirmwareLink {
  /** What the gateways hear of each uplink. Empty loses it. */
  receptions = [reception('a')];
  /** The gateway's answer to a downlink: null, or an error such as "TOO_LATE". */
  gatewayError = () => null;
  downlinksToLose = 0;

  uplinks = [];
  /** Those that reached the node's radio. */
  delivered = [];
  /** What the node told its host. */
  told = { joined: [], uplinkDone: [], downlink: [], linkCheck: [], deviceTime: [], surveyDone: [] };
  slots = [];

  #radioEvent = null;
  #onAir = null;
  #database = new Map();

  constructor(region, device, setup = {}) {
    this.options = { region, devices: [device] };
    this.bench = new Bench(this.options);
    this.setup = setupText({ region, device, ...setup });
    const { told } = this;
    this.firmware = new Firmware({
      transmit: (_node, frame, frequencyHz, sf, bandwidthHz) =>
        this.#transmit(Buffer.from(frame).toString('hex'), { frequencyHz, sf, bandwidthHz }),
      listen: (_node, ...window) => this.#listen(...window),
      readSlot: (_node, slot) => this.slots[slot] ?? null,
      writeSlot: (_node, slot, record) => Boolean((this.slots[slot] = record.slice())),
      joined: (_node, devAddr) => told.joined.push(devAddr.toString(16).padStart(8, '0')),
      uplinkDone: (_node, result) => told.uplinkDone.push(result),
      downlink: (_node, fPort, payload) => told.downlink.push([fPort, Buffer.from(payload).toString('hex')]),
      linkCheck: (_node, marginDb, gateways) => told.linkCheck.push({ marginDb, gateways }),
      deviceTime: (_node, gpsSeconds) => told.deviceTime.push(gpsSeconds),
      surveyDone: (_node, _run, sent) => told.surveyDone.push(sent),
    });
    this.powerCycle();
  }

  get network() {
    return this.bench.network;
  }

  /** The data frames that the server passed on as the device's. */
  get passed() {
    return this.bench.observations.filter(({ kind, trust }) => kind === 'uplink' && trust === 'mic');
  }

  get #nodeMs() {
    return this.bench.clockMs - START_MS;
  }

  powerCycle() {
    this.#radioEvent = null;
    this.firmware.start(NODE, this.#nodeMs, { setup: this.setup, seed: this.uplinks.length });
  }

  restartServer() {
    for (const [key, json] of this.network.takeChanges()) this.#database.set(key, json);
    this.bench = this.bench.restarted(this.options);
    for (const [key, json] of this.#database) this.network.restore(key, json);
  }

  type(line) {
    this.firmware.console(NODE, this.#nodeMs, `${line}\n`);
  }

  /** Returns the DevAddr. */
  join() {
    return this.await('joined', () => this.firmware.join(NODE, this.#nodeMs));
  }

  /** Returns how the node says it went. */
  send({ payload = 'c0ffee', fPort = 1, sf = 7, confirmed = false } = {}) {
    return this.await('uplinkDone', () => {
      const request = { fPort, payload: Buffer.from(payload, 'hex'), sf, confirmed };
      const status = this.firmware.send(NODE, this.#nodeMs, request);
      if (status !== 'accepted') throw new Error(`The node refused to send: ${status}`);
    });
  }

  /** Runs from `act` until the node gives that notice, and returns what it said. */
  await(notice, act) {
    const before = this.told[notice].length;
    const deadlineMs = this.bench.clockMs + PATIENCE_MS;
    act();
    while (this.told[notice].length === before) {
      const next = this.#radioEvent ?? {
        atMs: START_MS + this.firmware.wakeAtMs(NODE),
        happen: () => this.firmware.timer(NODE, this.#nodeMs),
      };
      if (next.atMs > deadlineMs) throw new Error(`The node never gave the notice ${notice}.`);
      this.#radioEvent = null;
      this.bench.clockMs = Math.max(this.bench.clockMs, next.atMs);
      next.happen();
    }
    return this.told[notice].at(-1);
  }

  #transmit(phyPayload, radio) {
    const lastsMs = airtimeUs({ ...radio, frameBytes: phyPayload.length / 2 }) / 1000;
    const endMs = this.bench.clockMs + Math.ceil(lastsMs);
    const happen = () => {
      this.uplinks.push({ phyPayload, endMs, ...radio });
      const { receptions } = this;
      const answer =
        receptions.length === 0 ? null : this.bench.hear(phyPayload, { ...radio, receptions, afterMs: 0 });
      this.#onAir = this.#offerToGateway(answer);
      this.firmware.transmitted(NODE, this.#nodeMs);
    };
    this.#radioEvent = { atMs: endMs, happen };
  }

  #offerToGateway(downlink) {
    if (downlink === null) return null;
    const error = this.gatewayError(downlink);
    const secondTry = this.network.transmitted({ downlink, error }, this.bench.clockMs);
    if (error !== null) return this.#offerToGateway(secondTry);
    if (this.downlinksToLose === 0) return downlink;
    this.downlinksToLose--;
    return null;
  }

  #listen(delayMs, frequencyHz, sf, bandwidthHz) {
    const downlink = this.#onAir;
    const window = downlink?.window;
    const isTuned =
      window?.delayS * 1000 === delayMs &&
      window.frequencyHz === frequencyHz &&
      window.sf === sf &&
      window.bandwidthHz === bandwidthHz;
    const happen = () => {
      if (!isTuned) return this.firmware.silence(NODE, this.#nodeMs);
      this.delivered.push(downlink);
      this.firmware.received(NODE, this.#nodeMs, Buffer.from(downlink.phyPayload, 'hex'), 5);
    };
    this.#radioEvent = { atMs: this.uplinks.at(-1).endMs + delayMs, happen };
  }
}
