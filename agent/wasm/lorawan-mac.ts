// MAC commands: splits and names them, and writes a server's answers.
import { FRAME, readHex, wasm } from './lorawan-module';

export type MacFields = Record<string, number | boolean>;

export interface MacCommand {
  cid: number;
  /** The standard's, such as "LinkADRReq"; or "unknown". */
  name: string;
  /** The bytes after the identifier. Lengths are implicit, so an unknown command takes all that follow. */
  payload: string;
  /** Null when the command is unknown or cut short. */
  fields: MacFields | null;
}

type Form = [name: string, read?: (bytes: Buffer) => MacFields];

const bits = (bytes: Buffer, at: number, lowest: number, count: number): number =>
  (bytes.readUInt8(at) >> lowest) & ((1 << count) - 1);
const flag = (bytes: Buffer, bit: number): boolean => bits(bytes, 0, bit, 1) === 1;
const frequencyHz = (bytes: Buffer): number => bytes.readUIntLE(1, 3) * 100;

const UPLINK_FORMS: Record<number, Form> = {
  0x02: ['LinkCheckReq'],
  0x03: [
    'LinkADRAns',
    (b) => ({ powerAck: flag(b, 2), dataRateAck: flag(b, 1), channelMaskAck: flag(b, 0) }),
  ],
  0x04: ['DutyCycleAns'],
  0x05: [
    'RXParamSetupAns',
    (b) => ({ rx1OffsetAck: flag(b, 2), rx2DataRateAck: flag(b, 1), frequencyAck: flag(b, 0) }),
  ],
  // The margin is a signed number of six bits.
  0x06: ['DevStatusAns', (b) => ({ battery: b.readUInt8(0), marginDb: (b.readUInt8(1) << 26) >> 26 })],
  0x07: ['NewChannelAns', (b) => ({ dataRateRangeAck: flag(b, 1), frequencyAck: flag(b, 0) })],
  0x08: ['RXTimingSetupAns'],
  0x09: ['TXParamSetupAns'],
  0x0a: ['DlChannelAns', (b) => ({ uplinkChannelExists: flag(b, 1), frequencyAck: flag(b, 0) })],
  0x0d: ['DeviceTimeReq'],
};

const DOWNLINK_FORMS: Record<number, Form> = {
  0x02: ['LinkCheckAns', (b) => ({ marginDb: b.readUInt8(0), gateways: b.readUInt8(1) })],
  0x03: [
    'LinkADRReq',
    (b) => ({
      dataRate: bits(b, 0, 4, 4),
      powerIndex: bits(b, 0, 0, 4),
      channelMask: b.readUInt16LE(1),
      channelMaskControl: bits(b, 3, 4, 3),
      nbTrans: bits(b, 3, 0, 4),
    }),
  ],
  0x04: ['DutyCycleReq', (b) => ({ maxDutyCycle: 2 ** -bits(b, 0, 0, 4) })],
  0x05: [
    'RXParamSetupReq',
    (b) => ({ rx1Offset: bits(b, 0, 4, 3), rx2DataRate: bits(b, 0, 0, 4), frequencyHz: frequencyHz(b) }),
  ],
  0x06: ['DevStatusReq'],
  0x07: [
    'NewChannelReq',
    (b) => ({
      channel: b.readUInt8(0),
      frequencyHz: frequencyHz(b),
      minDataRate: bits(b, 4, 0, 4),
      maxDataRate: bits(b, 4, 4, 4),
    }),
  ],
  0x08: ['RXTimingSetupReq', (b) => ({ rx1DelayS: bits(b, 0, 0, 4) || 1 })],
  0x09: [
    'TXParamSetupReq',
    (b) => ({
      downlinkDwell: flag(b, 5),
      uplinkDwell: flag(b, 4),
      maxEirpDbm: wasm.eirpDbmOfCode(b.readUInt8(0)),
    }),
  ],
  0x0a: ['DlChannelReq', (b) => ({ channel: b.readUInt8(0), frequencyHz: frequencyHz(b) })],
  0x0d: ['DeviceTimeAns', (b) => ({ gpsTimeS: b.readUInt32LE(0) + b.readUInt8(4) / 256 })],
};

/** Takes FOpts, or the decrypted payload of port 0. */
export function parseMacCommands(hex: string, direction: 'uplink' | 'downlink'): MacCommand[] {
  const [forms, lengthOf] =
    direction === 'uplink'
      ? [UPLINK_FORMS, wasm.uplinkCommandLength]
      : [DOWNLINK_FORMS, wasm.downlinkCommandLength];
  const commands: MacCommand[] = [];
  for (let rest = Buffer.from(hex, 'hex'); rest.length > 0;) {
    const cid = rest.readUInt8();
    const length = lengthOf(cid);
    const bytes = rest.subarray(1, length < 0 ? undefined : 1 + length);
    const [name, read] = forms[cid] ?? ['unknown'];
    const fields = bytes.length === length ? (read?.(bytes) ?? {}) : null;
    commands.push({ cid, name, payload: bytes.toString('hex'), fields });
    rest = rest.subarray(1 + bytes.length);
  }
  return commands;
}

export function buildLinkCheckAns(marginDb: number, gateways: number): string {
  return readHex(FRAME, wasm.writeLinkCheckAns(FRAME, Math.floor(marginDb), gateways));
}

export function buildDeviceTimeAns(unixMs: number): string {
  const fraction256 = Math.floor(((unixMs % 1000) * 256) / 1000);
  return readHex(FRAME, wasm.writeDeviceTimeAns(FRAME, Math.floor(unixMs / 1000), fraction256));
}
