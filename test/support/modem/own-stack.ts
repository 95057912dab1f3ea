// The modem's own ABP stack (LWABP), with frames built and checked by lora-packet.
import loraPacket from 'lora-packet';
import { BAND_PLANS, airtimeMs, sameChannel } from './air';

const FACTORY_KEY = Buffer.from('2B7E151628AED2A6ABF7158809CF4F3C', 'hex');
const WINDOW_SLACK_MS = 50;

const rateNumber = (argument) => Number(argument?.replace(/^DR/, ''));
const upperCounter = (counter) => Buffer.from([(counter >>> 16) & 255, counter >>> 24]);

export class OwnStack {
  devAddr = Buffer.from('00a1b2c3', 'hex');
  keys = { NWKSKEY: FACTORY_KEY, APPSKEY: FACTORY_KEY, APPKEY: FACTORY_KEY };
  settings = { ADR: 'ON', POWER: 14, PORT: 8, REPT: 1, RETRY: 3 };
  dutyCycleGuard = true;
  bandFreeAtMs = 0;
  turn = 0;

  constructor(modem) {
    this.modem = modem;
    this.choosePlan('EU868');
  }

  restart() {
    this.uplinkCounter = 0;
    this.downlinkCounter = 0;
    this.transaction = null;
  }

  choosePlan(name) {
    this.planName = name;
    this.plan = BAND_PLANS[name];
    this.channels = [...this.plan.channels];
    this.rate = 0;
  }

  /** Returns an error number, or nothing. */
  execute(name, args) {
    const say = (text) => this.modem.say(`+${name}: ${text}`);
    if (name in this.settings) {
      if (args.length !== 1) return -1;
      this.settings[name] = name === 'ADR' ? args[0] : Number(args[0]);
      return say(args[0]);
    }
    const command = {
      ID: () => this.setAddress(args, say),
      KEY: () => this.setKey(args, say),
      DR: () => this.setRate(args[0], say),
      CH: () => this.setChannel(args, say),
      LW: () => this.setOption(args, say),
      RXWIN2: () => say(`${Math.round(args[0] * 1e6)},DR${rateNumber(args[1])}`),
      MSGHEX: () => this.send(args[0], false, say),
      CMSGHEX: () => this.send(args[0], true, say),
    }[name];
    return command ? command() : -10;
  }

  setAddress([which, value], say) {
    const bytes = this.modem.parseHex(value);
    if (which !== 'DEVADDR' || bytes?.length !== 4) return -1;
    this.devAddr = bytes;
    say(`DevAddr, ${bytes.toString('hex').match(/../g).join(':')}`);
  }

  setKey([which, value], say) {
    const bytes = this.modem.parseHex(value);
    if (!(which in this.keys) || bytes?.length !== 16) return -1;
    this.keys[which] = bytes;
    say(`${which} ${this.modem.hex(bytes)}`);
  }

  setRate(argument, say) {
    const { spacedHex: old, terse } = this.modem.dialect;
    // Firmware before 2.1 calls the Australian plan AU920.
    const plan = old ? ({ AU920: 'AU915', AU915: 'unknown' }[argument] ?? argument) : argument;
    if (plan in BAND_PLANS) {
      this.choosePlan(plan);
      return say(argument);
    }
    const rate = this.plan.rates[rateNumber(argument)];
    if (rate === undefined) return -1;
    this.rate = rateNumber(argument);
    say(`DR${this.rate}`);
    if (!terse) say(`${this.planName} DR${this.rate}  SF${rate.sf} BW${rate.bandwidthKhz}K`);
  }

  /** A frequency of 0 removes the channel. */
  setChannel([index, megahertz, min = 'DR0', max = 'DR5'], say) {
    const frequencyHz = Math.round(megahertz * 1e6);
    if (!(index >= 0 && index < this.plan.slots) || Number.isNaN(frequencyHz)) return -1;
    this.channels[index] = frequencyHz;
    say(`${index},${frequencyHz},DR${rateNumber(min)}:DR${rateNumber(max)}`);
  }

  setOption([option, first, second], say) {
    const { nineArguments, counters, terse } = this.modem.dialect;
    if (terse) return -10;
    if (option === 'DC') {
      this.dutyCycleGuard = first === 'ON';
      return say(`DC, ${first}, 0`);
    }
    if (option === 'LDRO' && nineArguments) {
      this.modem.test.ldro = first;
      return say(`LDRO, ${first}`);
    }
    if (option !== 'ULDL' || !counters) return -1;
    if (second !== undefined) [this.uplinkCounter, this.downlinkCounter] = [Number(first), Number(second)];
    say(`ULDL${nineArguments ? ',' : ''} ${this.uplinkCounter}, ${this.downlinkCounter}`);
  }

  refusal() {
    const waitMs = Math.ceil(this.bandFreeAtMs - this.modem.clock.nowMs);
    if (this.transaction) return 'LoRaWAN modem is busy';
    if (this.modem.mode === 'LWOTAA') return 'Please join network first';
    if (!this.channels.some(Boolean)) return 'No free channel -70';
    if (this.dutyCycleGuard && !this.modem.dialect.terse && waitMs > 0) return `No band in ${waitMs}ms`;
  }

  send(argument, confirmed, say) {
    const payload = this.modem.parseHex(argument);
    if (this.modem.mode === 'TEST') return -12;
    if (payload === null) return -1;
    const refusal = this.refusal();
    if (refusal) return say(refusal);
    const { echoesPayload, terse } = this.modem.dialect;
    say(terse ? 'Start LoRaWAN transaction' : 'Start');
    if (echoesPayload) say(`TX "${this.modem.hex(payload)}"`);
    if (confirmed) say('Wait ACK');
    const counter = this.uplinkCounter++;
    const fields = {
      MType: confirmed ? 'Confirmed Data Up' : 'Unconfirmed Data Up',
      DevAddr: this.devAddr,
      FCtrl: { ADR: this.settings.ADR === 'ON' },
      FCnt: counter & 0xffff,
      FPort: this.settings.PORT,
      payload,
    };
    const { APPSKEY, NWKSKEY } = this.keys;
    const data = loraPacket.fromFields(fields, APPSKEY, NWKSKEY, undefined, upperCounter(counter));
    const tries = Math.max(1, confirmed ? this.settings.RETRY : this.settings.REPT);
    this.transmit({ data: data.getPHYPayload(), confirmed, tries, say });
  }

  transmit(message) {
    const open = this.channels.filter(Boolean);
    const frame = {
      ...this.plan.rates[this.rate],
      frequencyHz: open[this.turn++ % open.length],
      powerDbm: this.settings.POWER,
      data: message.data,
      lorawan: true,
    };
    const transaction = (this.transaction = { ...message, sent: null, receiving: false });
    this.bandFreeAtMs = this.modem.clock.nowMs + 100 * airtimeMs(frame);
    this.modem.radiate(frame, airtimeMs(frame), (sent) => {
      transaction.sent = sent;
      this.modem.after(2200, () => {
        if (transaction.receiving) return;
        if (message.tries > 1) this.transmit({ ...message, tries: message.tries - 1 });
        else this.finish();
      });
    });
  }

  finish() {
    this.transaction.say('Done');
    this.transaction = null;
  }

  hear(frame) {
    const { transaction, modem, plan } = this;
    if (!transaction?.sent || transaction.receiving) return;
    const delayMs = modem.clock.nowMs - transaction.sent.endMs;
    const window = [plan.rx1(transaction.sent), plan.rx2].findIndex(
      (channel, index) =>
        sameChannel(channel, frame) && Math.abs(delayMs - 1000 * (index + 1)) < WINDOW_SLACK_MS,
    );
    const packet = loraPacket.fromWire(frame.data);
    if (window < 0 || !packet.DevAddr?.equals(this.devAddr)) return;
    if (!loraPacket.verifyMIC(packet, this.keys.NWKSKEY)) return;
    transaction.receiving = true;
    modem.after(airtimeMs(frame, false), () => {
      const { say, confirmed } = transaction;
      this.downlinkCounter = packet.getFCnt();
      if (confirmed && packet.getFCtrlACK()) say('ACK Received');
      if (packet.getFCtrlFPending()) say('FPENDING');
      if (packet.FRMPayload?.length > 0) {
        const payload = loraPacket.decrypt(packet, this.keys.APPSKEY, this.keys.NWKSKEY);
        say(`PORT: ${packet.getFPort()}; RX: "${modem.hex(payload)}"`);
      }
      say(`RXWIN${window + 1}, RSSI ${frame.rssiDbm}, SNR ${frame.snrDb.toFixed(1)}`);
      this.finish();
    });
  }
}
