// AT+TEST: raw LoRa frames. Only the Wio-E5 can choose the sync word and invert IQ.
import { airtimeMs, sameChannel } from './air';

export class TestMode {
  radio = { frequencyHz: 868_000_000, sf: 12, bandwidthKhz: 125, powerDbm: 14 };
  flags = { crc: true, invertedIq: false, publicNetwork: false };
  /** The Wio-E5 must be told; the RHF76 sees to low-data-rate optimisation itself. */
  ldro = 'OFF';
  /** Replaced whenever reception stops or starts again, which loses a frame under way. */
  reception = null;
  sending = false;

  constructor(modem) {
    this.modem = modem;
  }

  stop() {
    this.reception = null;
  }

  execute([action, ...args]) {
    if (this.sending) return -12;
    this.stop();
    if (action === 'RFCFG') return this.configure(args);
    if (action === 'TXLRPKT') return this.transmit(this.modem.parseHex(args[0]));
    if (action === 'RXLRPKT') this.reception = {};
    else if (action !== 'STOP') return -1;
    this.modem.say(`+TEST: ${action}`);
  }

  configure(args) {
    const { nineArguments, terse } = this.modem.dialect;
    const [megahertz, spreading, bandwidth, txPreamble, rxPreamble, power, crc, iq, net] = args;
    const sf = Number(spreading?.replace(nineArguments ? /^SF/ : /^$/, ''));
    const valid =
      megahertz >= 860 &&
      megahertz <= 930 &&
      sf >= 7 &&
      sf <= 12 &&
      ['125', '250', '500'].includes(bandwidth) &&
      Number(rxPreamble) >= Number(txPreamble) &&
      power >= -1 &&
      power <= 22;
    // 1.9 ignores arguments that it does not know; later RHF76 firmware refuses them.
    if (!valid || (!terse && args.length !== (nineArguments ? 9 : 6))) return -1;
    this.radio = {
      frequencyHz: Math.round(megahertz * 1e6),
      sf,
      bandwidthKhz: Number(bandwidth),
      powerDbm: Number(power),
    };
    if (!nineArguments) return this.modem.say(`+TEST=RFCFG,${args.join(',')}`);
    this.flags = { crc: crc === 'ON', invertedIq: iq === 'ON', publicNetwork: net === 'ON' };
    this.modem.say(
      `+TEST: RFCFG F:${this.radio.frequencyHz}, SF${sf}, BW${bandwidth}K, TXPR:${txPreamble}, ` +
        `RXPR:${rxPreamble}, POW:${power}dBm, CRC:${crc}, IQ:${iq}, NET:${net}`,
    );
  }

  /** Whether a LoRaWAN gateway and this radio understand each other in the given direction. */
  speaksLorawan(downlink) {
    const needsLdro = 2 ** this.radio.sf / this.radio.bandwidthKhz > 16;
    const ldroRight = this.ldro === 'AUTO' || (this.ldro === 'ON') === needsLdro;
    const { crc, invertedIq, publicNetwork } = this.flags;
    return ldroRight && publicNetwork && invertedIq === downlink && (downlink || crc);
  }

  transmit(data) {
    if (data === null || data.length === 0) return -1;
    const frame = { ...this.radio, data, lorawan: this.speaksLorawan(false) };
    this.sending = true;
    this.modem.say(`+TEST: TXLRPKT "${this.modem.hex(data)}"`);
    this.modem.radiate(frame, airtimeMs(frame), () => {
      this.sending = false;
      this.modem.say('+TEST: TX DONE');
    });
  }

  hear(frame) {
    const { reception, modem } = this;
    if (reception === null || !this.speaksLorawan(true) || !sameChannel(frame, this.radio)) return;
    modem.after(airtimeMs(frame, false), () => {
      if (this.reception !== reception) return;
      modem.say(`+TEST: LEN:${frame.data.length}, RSSI:${frame.rssiDbm}, SNR:${Math.round(frame.snrDb)}`);
      modem.say(`+TEST: RX "${modem.hex(frame.data)}"`);
    });
  }
}
