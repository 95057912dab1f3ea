// One frame, written as each gateway and server would write it. Nothing here uses the code under test.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFiles } from '../../agent/sources/read-files';
import { peerDataFrame } from './lora-packet';

export const DEVICE = {
  name: 'walker',
  devAddr: 'fc011f2a',
  nwkSKey: '101112131415161718191a1b1c1d1e1f',
  appSKey: 'a0a1a2a3a4a5a6a7a8a9aaabacadaeaf',
};
export const DEV_EUI = '70b3d57ed00a1b2c';
export const GATEWAY = 'b827ebfffe6151b5';
export const START_MS = Date.UTC(2025, 2, 14, 9, 30);

export const base64 = (hex) => Buffer.from(hex, 'hex').toString('base64');
export const iso = (ms) => new Date(ms).toISOString();

export function frame(fCnt, fields = {}) {
  return {
    fCnt,
    timeMs: START_MS + 60_000 * fCnt,
    sf: 9,
    hz: 868_300_000,
    rssi: -101 - (fCnt % 5),
    snr: -7.5 + (fCnt % 3),
    gateway: GATEWAY,
    payload: 'c0ffee',
    phyPayload: peerDataFrame(DEVICE, { fCnt, fPort: 2 }),
    ...fields,
  };
}

/** Ten of the twelve frames from 3 to 14. */
export const WALK = [3, 4, 5, 7, 8, 9, 10, 12, 13, 14].map((fCnt) => frame(fCnt));

export const rxpk = (f, fields = {}) => ({
  tmst: 4_000_000,
  time: iso(f.timeMs),
  chan: 1,
  rfch: 1,
  freq: f.hz / 1e6,
  stat: 1,
  modu: 'LORA',
  datr: `SF${f.sf}BW125`,
  codr: '4/5',
  rssi: f.rssi,
  lsnr: f.snr,
  size: f.phyPayload.length / 2,
  data: base64(f.phyPayload),
  ...fields,
});

export const thingsStack = (f) => ({
  end_device_ids: {
    device_id: 'walker',
    dev_eui: DEV_EUI.toUpperCase(),
    dev_addr: DEVICE.devAddr.toUpperCase(),
  },
  received_at: iso(f.timeMs).replace('Z', '000123Z'),
  uplink_message: {
    f_port: 2,
    f_cnt: f.fCnt,
    frm_payload: base64(f.payload),
    rx_metadata: [
      { gateway_ids: { gateway_id: 'roof', eui: f.gateway.toUpperCase() }, rssi: f.rssi, snr: f.snr },
    ],
    settings: {
      data_rate: { lora: { bandwidth: 125_000, spreading_factor: f.sf, coding_rate: '4/5' } },
      frequency: String(f.hz),
    },
  },
});

export const radioV4 = (f) => ({
  rxInfo: [{ gatewayId: f.gateway, rssi: f.rssi, snr: f.snr, nsTime: iso(f.timeMs) }],
  txInfo: {
    frequency: f.hz,
    modulation: { lora: { bandwidth: 125_000, spreadingFactor: f.sf, codeRate: 'CR_4_5' } },
  },
});

export const chirpStackV4 = (f) => ({
  time: iso(f.timeMs).replace('Z', '+00:00'),
  deviceInfo: { deviceName: 'walker', devEui: DEV_EUI },
  devAddr: DEVICE.devAddr,
  dr: 12 - f.sf,
  fCnt: f.fCnt,
  fPort: 2,
  data: base64(f.payload),
  ...radioV4(f),
});

export const chirpStackV3 = (f) => ({
  deviceName: 'walker',
  devEUI: base64(DEV_EUI),
  devAddr: base64(DEVICE.devAddr),
  rxInfo: [{ gatewayID: base64(f.gateway), time: null, rssi: f.rssi, loRaSNR: f.snr }],
  txInfo: {
    frequency: f.hz,
    modulation: 'LORA',
    loRaModulationInfo: { bandwidth: 125, spreadingFactor: f.sf, codeRate: '4/5' },
  },
  fCnt: f.fCnt,
  fPort: 2,
  data: base64(f.payload),
  publishedAt: iso(f.timeMs),
});

export const chirpStackV3Legacy = (f) => ({
  deviceName: 'walker',
  devEUI: DEV_EUI,
  rxInfo: [{ gatewayID: f.gateway, time: iso(f.timeMs), rssi: f.rssi, loRaSNR: f.snr }],
  txInfo: { frequency: f.hz, dr: 12 - f.sf },
  fCnt: f.fCnt,
  fPort: 2,
  data: base64(f.payload),
});

export const helium = (f) => ({
  type: 'uplink',
  name: 'walker',
  dev_eui: DEV_EUI.toUpperCase(),
  devaddr: '2A1F01FC',
  fcnt: f.fCnt,
  port: 2,
  payload: base64(f.payload),
  reported_at: f.timeMs,
  hotspots: [
    {
      id: f.gateway,
      frequency: Math.fround(f.hz / 1e6),
      spreading: `SF${f.sf}BW125`,
      rssi: f.rssi,
      snr: f.snr,
    },
  ],
});

export const thingsNetworkV2 = (f) => ({
  dev_id: 'walker',
  hardware_serial: DEV_EUI.toUpperCase(),
  port: 2,
  counter: f.fCnt,
  payload_raw: base64(f.payload),
  metadata: {
    time: iso(f.timeMs),
    frequency: f.hz / 1e6,
    data_rate: `SF${f.sf}BW125`,
    gateways: [{ gtw_id: `eui-${f.gateway}`, rssi: f.rssi, snr: f.snr }],
  },
});

export const gatewayEvent = (f) => ({
  phyPayload: base64(f.phyPayload),
  txInfo: radioV4(f).txInfo,
  rxInfo: radioV4(f).rxInfo[0],
});

export function stationUplink(f) {
  const bytes = Buffer.from(f.phyPayload, 'hex');
  const portAt = 8 + (bytes[5] & 15);
  return {
    msgtype: 'updf',
    MHdr: bytes[0],
    DevAddr: bytes.readInt32LE(1),
    FCtrl: bytes[5],
    FCnt: bytes.readUInt16LE(6),
    FOpts: bytes.toString('hex', 8, portAt).toUpperCase(),
    FPort: portAt < bytes.length - 4 ? bytes[portAt] : -1,
    FRMPayload: bytes.toString('hex', portAt + 1, bytes.length - 4).toUpperCase(),
    MIC: bytes.readInt32LE(bytes.length - 4),
    DR: 12 - f.sf,
    Freq: f.hz,
    upinfo: { rctx: 0, xtime: 1, rssi: f.rssi, snr: f.snr, rxtime: f.timeMs / 1000 },
  };
}

function varint(value) {
  const bytes = [];
  let rest = BigInt.asUintN(64, BigInt(value));
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return Buffer.from([...bytes, Number(rest)]);
}

/** Takes { fieldNumber: value }: a number, text, bytes, [float], { double }, or another message. */
export function protobuf(message) {
  const encode = ([number, value]) => {
    const key = (wireType) => varint(8 * Number(number) + wireType);
    if (typeof value === 'number') return [key(0), varint(value)];
    if (Array.isArray(value)) return [key(5), Buffer.from(Float32Array.from(value).buffer)];
    if (value.double !== undefined) return [key(1), Buffer.from(Float64Array.of(value.double).buffer)];
    const bytes = typeof value === 'string' || Buffer.isBuffer(value) ? Buffer.from(value) : protobuf(value);
    return [key(2), varint(bytes.length), bytes];
  };
  return Buffer.concat(Object.entries(message).flatMap(encode));
}

export const gatewayProtobuf = (f) =>
  protobuf({
    1: Buffer.from(f.phyPayload, 'hex'),
    4: { 1: f.hz, 2: { 3: { 1: 125_000, 2: f.sf, 5: 1 } } },
    5: { 1: f.gateway, 3: { 1: f.timeMs / 1000 }, 6: f.rssi, 7: [f.snr], 16: 2 },
  });

export const datagram = (type, body = '', { version = 2, token = 0x1234, gateway = GATEWAY } = {}) =>
  Buffer.concat([
    Buffer.from([version, token >> 8, token & 255, type]),
    Buffer.from(gateway, 'hex'),
    Buffer.from(typeof body === 'string' ? body : JSON.stringify(body)),
  ]);

export function loraTap(f) {
  const header = Buffer.from([0, 0, 0, 15, 0, 0, 0, 0, 1, f.sf, f.rssi + 139, 0, 0, 4 * f.snr, 0x34]);
  header.writeUInt32BE(f.hz, 4);
  return Buffer.concat([header, Buffer.from(f.phyPayload, 'hex')]);
}

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** `packets` are [timeMs, bytes]. */
export function pcap(linkType, packets, { bigEndian = false, nanoseconds = false } = {}) {
  const ordered = (...values) => (bigEndian ? words(...values).swap32() : words(...values));
  return Buffer.concat([
    ordered(nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4, bigEndian ? 0x20004 : 0x40002, 0, 0, 65_535, linkType),
    ...packets.flatMap(([ms, bytes]) => [
      ordered(Math.floor(ms / 1000), (ms % 1000) * (nanoseconds ? 1e6 : 1e3), bytes.length, bytes.length),
      bytes,
    ]),
  ]);
}

export function pcapNg(linkType, packets) {
  const block = (type, ...parts) => {
    const body = Buffer.concat(parts);
    const padding = Buffer.alloc(-body.length & 3);
    const length = 12 + body.length + padding.length;
    return Buffer.concat([words(type, length), body, padding, words(length)]);
  };
  return Buffer.concat([
    block(0x0a0d0d0a, words(0x1a2b3c4d, 1, -1, -1)),
    // The option sets times to milliseconds.
    block(1, words(linkType, 0, 0x10009, 3, 0)),
    ...packets.map(([ms, bytes]) =>
      block(6, words(0, ms / 2 ** 32, ms % 2 ** 32, bytes.length, bytes.length), bytes),
    ),
  ]);
}

export const lines = (items) =>
  items.map((item) => `${typeof item === 'string' ? item : JSON.stringify(item)}\n`).join('');

let filesWritten = 0;

/** The name says nothing of the format. */
export function writeInto(folder, content) {
  const path = join(folder, `file-${++filesWritten}`);
  writeFileSync(path, content);
  return path;
}

export async function readPaths(paths, options = {}) {
  const [observations, warnings] = [[], []];
  for await (const batch of readFiles(paths, {
    region: 'EU868',
    warn: (line) => warnings.push(line),
    ...options,
  }))
    observations.push(...batch);
  const skips = observations.filter(({ kind }) => kind === 'skipped');
  return {
    observations,
    warnings,
    uplinks: observations.filter(({ kind }) => kind === 'uplink'),
    skipped: Object.fromEntries(skips.map(({ reason, count }) => [reason, count])),
    details: skips.map(({ detail }) => detail).join('\n'),
  };
}

/** What every format knows of a frame, to be compared with `radioOfFrame`. */
export const radioOf = ({ timeMs, sf, frequencyHz, receptions: [best] }) => [
  timeMs,
  sf,
  frequencyHz,
  best.rssiDbm,
  best.snrDb,
];
export const radioOfFrame = ({ timeMs, sf, hz, rssi, snr }) => [timeMs, sf, hz, rssi, snr];
