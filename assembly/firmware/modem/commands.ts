// The AT commands, in the order in which they are sent.
import { KEY_BYTES } from '../../lorawan/aes';
import { Region, rx2DataRate, rx2FrequencyHz } from '../../lorawan/region';
import { modemWrite } from '../host';
import { APP_S_KEY, NWK_S_KEY, UPLINK, radio, session, settings } from '../state';
import { Char, Text, ascii, charAt } from '../text';

export const enum Step {
  Idle,
  Greet,

  // Frames of our own, in TEST mode.
  EnterTestMode,
  AutomaticLdro,
  Probe,
  TuneUplink,
  SendFrame,
  TuneDownlink,
  Listen,

  // The modem's own stack: what seldom changes, and is spared the modem's EEPROM until it does,
  EnterAbpMode,
  SetRegion,
  SetAddress,
  SetNetworkKey,
  SetApplicationKey,
  AdrOff,
  NoRepeats,
  NoRetries,
  SetPort,
  SetPower,
  SetRx2,
  DutyGuardOff,
  ClearChannels,
  // and what each frame needs. With one channel left, the modem has no choice of frequency.
  DropChannel,
  SetCounter,
  SetChannel,
  SetDataRate,
  SendPayload,
}

/** Older modems lack these commands, or refuse them for some channels. */
export function mayBeRefused(step: Step): bool {
  return step == Step.AutomaticLdro || (step >= Step.SetRx2 && step <= Step.SetCounter);
}

const TUNE = ascii('+TEST=RFCFG,%f,SF%s,%b,8,8,%p,%i,ON');
const REMOVE_CHANNEL = ascii('+CH=%c,0');

/** What follows "AT". A percent sign and a letter stand for a Field. */
export function commandOf(step: Step): Text {
  // prettier-ignore
  switch (step) {
    case Step.EnterTestMode: return ascii('+MODE=TEST');
    case Step.AutomaticLdro: return ascii('+LW=LDRO,AUTO');
    case Step.Probe: return ascii('+TEST=RFCFG,868.1,SF7,125,8,8,0,ON,OFF,ON');
    case Step.TuneUplink: case Step.TuneDownlink: return TUNE;
    case Step.SendFrame: return ascii('+TEST=TXLRPKT,"%u"');
    case Step.Listen: return ascii('+TEST=RXLRPKT');
    case Step.EnterAbpMode: return ascii('+MODE=LWABP');
    case Step.SetRegion: return ascii('+DR=%r');
    case Step.SetAddress: return ascii('+ID=DevAddr,"%e"');
    case Step.SetNetworkKey: return ascii('+KEY=NWKSKEY,"%n"');
    case Step.SetApplicationKey: return ascii('+KEY=APPSKEY,"%a"');
    case Step.AdrOff: return ascii('+ADR=OFF');
    case Step.NoRepeats: return ascii('+REPT=1');
    case Step.NoRetries: return ascii('+RETRY=1');
    case Step.SetPort: return ascii('+PORT=%o');
    case Step.SetPower: return ascii('+POWER=%p');
    case Step.SetRx2: return ascii('+RXWIN2=%g,%h');
    case Step.DutyGuardOff: return ascii('+LW=DC,OFF');
    case Step.ClearChannels: case Step.DropChannel: return REMOVE_CHANNEL;
    case Step.SetCounter: return ascii('+LW=ULDL,%k,0');
    case Step.SetChannel: return ascii('+CH=%c,%f,%d,%d');
    case Step.SetDataRate: return ascii('+DR=%d');
    case Step.SendPayload: return radio.confirmed ? ascii('+CMSGHEX="%u"') : ascii('+MSGHEX="%u"');
    default: return ascii('');
  }
}

const enum Field {
  AppSKey = 0x61, // a
  BandwidthKhz = 0x62, // b
  Channel = 0x63, // c
  DataRate = 0x64, // d
  DevAddr = 0x65, // e
  Frequency = 0x66, // f
  Rx2Frequency = 0x67, // g
  Rx2DataRate = 0x68, // h
  CrcAndInvertedIq = 0x69, // i
  FCnt = 0x6b, // k
  NwkSKey = 0x6e, // n
  Port = 0x6f, // o
  PowerDbm = 0x70, // p
  Region = 0x72, // r
  Sf = 0x73, // s
  Uplink = 0x75, // u
}

const MAX_POWER_DBM: i32 = 22;

function writeText(text: Text): void {
  while (charAt(text) != Char.End) modemWrite(charAt(text++));
}

function writeDigit(value: u32): void {
  modemWrite(value < 10 ? Char.Zero + value : Char.UpperA + value - 10);
}

function writeNumber(value: u32): void {
  let unit: u32 = 1;
  while (value / unit >= 10) unit *= 10;
  for (; unit > 0; unit /= 10) writeDigit((value / unit) % 10);
}

function writeMegahertz(hertz: u32): void {
  let unit: u32 = 1_000_000;
  writeNumber(hertz / unit);
  modemWrite(Char.Point);
  do {
    hertz %= unit;
    unit /= 10;
    writeDigit(hertz / unit);
  } while (hertz % unit != 0);
}

function writeHex(value: u32, bits: u32): void {
  for (; bits > 0; bits -= 4) writeDigit((value >> (bits - 4)) & 15);
}

function writeBytes(at: usize, length: u32): void {
  for (let i: u32 = 0; i < length; i++) writeHex(load<u8>(at + i), 8);
}

function regionName(): Text {
  // prettier-ignore
  switch (settings.region) {
    case Region.US915: return ascii('US915');
    case Region.AU915: return ascii('AU915');
    case Region.AS923: return ascii('AS923');
    case Region.IN865: return ascii('IN865');
    default: return ascii('EU868');
  }
}

function writeField(field: Field, step: Step, channel: u32): void {
  // prettier-ignore
  switch (field) {
    case Field.AppSKey: return writeBytes(APP_S_KEY, KEY_BYTES);
    case Field.BandwidthKhz: return writeNumber(radio.bandwidthHz / 1000);
    case Field.Channel: return writeNumber(channel);
    case Field.DataRate: return writeNumber(radio.dataRate);
    case Field.DevAddr: return writeHex(session.devAddr, 32);
    case Field.Frequency: return writeMegahertz(radio.frequencyHz);
    case Field.Rx2Frequency: return writeMegahertz(rx2FrequencyHz(settings.region));
    case Field.Rx2DataRate: return writeNumber(rx2DataRate(settings.region));
    case Field.CrcAndInvertedIq: return writeText(step == Step.TuneUplink ? ascii('ON,OFF') : ascii('OFF,ON'));
    case Field.FCnt: return writeNumber(radio.fCnt);
    case Field.NwkSKey: return writeBytes(NWK_S_KEY, KEY_BYTES);
    case Field.Port: return writeNumber(radio.port);
    case Field.PowerDbm: return writeNumber(max<i32>(0, min<i32>(radio.powerDbm, MAX_POWER_DBM)));
    case Field.Region: return writeText(regionName());
    case Field.Sf: return writeNumber(radio.sf);
    case Field.Uplink: return writeBytes(UPLINK, radio.length);
  }
}

const LINE_END = ascii('\r\n');

export function writeCommand(step: Step, channel: u32): void {
  // An empty line wakes a sleeping modem, and ends whatever it has half heard.
  if (step == Step.Greet) writeText(LINE_END);
  writeText(ascii('AT'));
  for (let at = commandOf(step); charAt(at) != Char.End; at++) {
    if (charAt(at) == Char.Percent) writeField(charAt(++at), step, channel);
    else modemWrite(charAt(at));
  }
  writeText(LINE_END);
}
