// Reads any frame; verifies, decrypts and builds data frames.
import { type JoinRequest, readJoinRequest } from './lorawan-joins';
import {
  FRAME,
  MAX_FRAME_BYTES,
  MIC_BYTES,
  putAppSKey,
  putFrame,
  putNwkSKey,
  readHex,
  reverseHex,
  toHex,
  wasm,
  writeHex,
} from './lorawan-module';

/** In the order of the MHDR's type field. */
const MESSAGE_TYPES = [
  'join-request',
  'join-accept',
  'unconfirmed-up',
  'unconfirmed-down',
  'confirmed-up',
  'confirmed-down',
  'rejoin-request',
  'proprietary',
] as const;
export type MessageType = (typeof MESSAGE_TYPES)[number];
export type DataFrameType = Extract<MessageType, `${string}confirmed-${string}`>;

/** By FrameError in assembly/lorawan/data-frame.ts. */
const DATA_FRAME_PROBLEMS = [
  null,
  'it is shorter than the 12 bytes of an empty data frame',
  'its first byte names no LoRaWAN version',
  'it is no data frame',
  'its header announces more MAC commands than it has bytes',
  'it has MAC commands both in its header and on port 0',
];

const F_CTRL = { adr: 0x80, adrAckReq: 0x40, ack: 0x20, fPending: 0x10 };
const DATA_HEADER_BYTES = wasm.DATA_HEADER_BYTES.value;
const JOIN_REQUEST_BYTES = wasm.JOIN_REQUEST_BYTES.value;
const REJOIN_REQUEST_BYTES = [19, 24];

/** What a frame with a port and no FOpts adds to its payload. */
export const FRAME_OVERHEAD_BYTES: number = wasm.FRAME_OVERHEAD_BYTES.value;
export const MAX_FOPTS_BYTES: number = wasm.MAX_FOPTS_BYTES.value;
export const MAX_FCNT = 0xffff_ffff;
/** Counters this far apart look the same on air. */
export const FCNT_ROLLOVER = 0x1_0000;

export interface SessionKeys {
  nwkSKey: string;
  appSKey: string;
}

export interface DataFrame {
  kind: 'data';
  phyPayload: string;
  type: DataFrameType;
  uplink: boolean;
  confirmed: boolean;
  devAddr: string;
  adr: boolean;
  adrAckReq: boolean;
  ack: boolean;
  /** In an uplink this bit means Class B. */
  fPending: boolean;
  /** The low 16 bits, which are all that is sent. */
  fCnt16: number;
  fOpts: string;
  fPort: number | null;
  /** Still encrypted. */
  frmPayload: string;
}

/** Nothing in it can be read without a key, or without a standard other than LoRaWAN 1.0. */
export interface OpaqueFrame {
  kind: 'join-accept' | 'rejoin-request' | 'proprietary';
  phyPayload: string;
}

export interface InvalidFrame {
  kind: 'invalid';
  /** Completes "It is not a LoRaWAN frame: ". */
  problem: string;
}

export type Frame = DataFrame | JoinRequest | OpaqueFrame | InvalidFrame;

function invalid(problem: string): InvalidFrame {
  return { kind: 'invalid', problem };
}

function readDataFrame(phyPayload: string, length: number, type: DataFrameType): Frame {
  const problem = DATA_FRAME_PROBLEMS[wasm.checkDataFrame(FRAME, length)];
  if (problem) return invalid(problem);
  const fCtrl = wasm.fCtrlOf(FRAME);
  const fOptsEnd = DATA_HEADER_BYTES + wasm.fOptsLengthOf(FRAME);
  const fPort = wasm.fPortOf(FRAME, length);
  return {
    kind: 'data',
    phyPayload,
    type,
    uplink: type === 'unconfirmed-up' || type === 'confirmed-up',
    confirmed: type === 'confirmed-up' || type === 'confirmed-down',
    devAddr: toHex(wasm.devAddrOf(FRAME), 4),
    adr: (fCtrl & F_CTRL.adr) !== 0,
    adrAckReq: (fCtrl & F_CTRL.adrAckReq) !== 0,
    ack: (fCtrl & F_CTRL.ack) !== 0,
    fPending: (fCtrl & F_CTRL.fPending) !== 0,
    fCnt16: wasm.fCnt16Of(FRAME),
    fOpts: phyPayload.slice(2 * DATA_HEADER_BYTES, 2 * fOptsEnd),
    fPort: fPort < 0 ? null : fPort,
    frmPayload: phyPayload.slice(2 * (fOptsEnd + 1), -2 * MIC_BYTES),
  };
}

/** Takes hex. Never throws: whatever is not a frame comes back as `invalid`. */
export function parseFrame(phyPayload: string): Frame {
  const length = phyPayload.length / 2;
  if (length === 0) return invalid('it is empty');
  if (length > MAX_FRAME_BYTES) return invalid(`it is longer than ${MAX_FRAME_BYTES} bytes`);
  if (!writeHex(FRAME, MAX_FRAME_BYTES, phyPayload)) return invalid('it is not pairs of hex digits');
  if (wasm.majorVersionOf(FRAME) !== 0) return invalid('its first byte names no LoRaWAN version');
  const type = MESSAGE_TYPES[wasm.messageTypeOf(FRAME)] ?? 'proprietary';
  switch (type) {
    case 'join-request':
      return length === JOIN_REQUEST_BYTES
        ? readJoinRequest(phyPayload)
        : invalid(`it starts like a join request, but those have ${JOIN_REQUEST_BYTES} bytes, not ${length}`);
    case 'join-accept':
      return wasm.isJoinAcceptLength(length)
        ? { kind: type, phyPayload }
        : invalid(`it starts like a join accept, but those have 17 or 33 bytes, not ${length}`);
    case 'rejoin-request':
      return REJOIN_REQUEST_BYTES.includes(length)
        ? { kind: type, phyPayload }
        : invalid(`it starts like a rejoin request, but those have 19 or 24 bytes, not ${length}`);
    case 'proprietary':
      return { kind: type, phyPayload };
    default:
      return readDataFrame(phyPayload, length, type);
  }
}

/** The lowest 32-bit counter from `lowest` up that ends in `fCnt16`; null when the counter has run out. */
export function extendFCnt(lowest: number, fCnt16: number): number | null {
  const fCnt = wasm.extendFCnt(lowest, fCnt16) >>> 0;
  return fCnt < lowest ? null : fCnt;
}

/** Finds the counter's unsent upper half: tries `first`, then counters 65,536 apart, until the MIC fits. */
export function findFCnt(frame: DataFrame, first: number, tries: number, nwkSKey: string): number | null {
  const possible = Math.min(tries, Math.floor((MAX_FCNT - first) / FCNT_ROLLOVER) + 1);
  const failed = wasm.searchFCnt(FRAME, putFrame(frame.phyPayload), first, possible, putNwkSKey(nwkSKey));
  return failed < possible ? first + failed * FCNT_ROLLOVER : null;
}

/** `fCnt` has all 32 bits. */
export function hasValidMic(frame: DataFrame, fCnt: number, nwkSKey: string): boolean {
  return findFCnt(frame, fCnt, 1, nwkSKey) !== null;
}

/** The MIC that the frame should have. */
export function dataMicOf(frame: DataFrame, fCnt: number, nwkSKey: string): string {
  return reverseHex(
    toHex(wasm.dataMic(FRAME, putFrame(frame.phyPayload) - MIC_BYTES, fCnt, putNwkSKey(nwkSKey)), MIC_BYTES),
  );
}

/** `key` is the NwkSKey for port 0 and the AppSKey for any other. */
export function decryptPayload(frame: DataFrame, fCnt: number, key: string): string {
  if (frame.frmPayload === '') return '';
  const length = putFrame(frame.phyPayload);
  const address = putAppSKey(key);
  wasm.cryptPayload(FRAME, length, fCnt, address, address);
  return readHex(wasm.payloadOf(FRAME), wasm.payloadLengthOf(FRAME, length));
}

export interface DataFrameFields {
  type: DataFrameType;
  devAddr: string;
  /** All 32 bits. */
  fCnt: number;
  adr?: boolean;
  adrAckReq?: boolean;
  ack?: boolean;
  fPending?: boolean;
  fOpts?: string;
  fPort?: number | null;
  /** In clear. Needs a port. */
  payload?: string;
}

/** Why no frame can be built of these fields; null when one can. */
export function dataFrameProblem({
  type,
  devAddr,
  fCnt,
  fOpts = '',
  fPort = null,
  payload = '',
}: DataFrameFields): string | null {
  if (!/^(un)?confirmed-(up|down)$/.test(type))
    return 'The type must be confirmed-up, unconfirmed-up or their -down.';
  if (!/^[0-9a-f]{8}$/i.test(devAddr)) return 'The devAddr must be 8 hex digits.';
  if (fCnt !== fCnt >>> 0) return `The fCnt must be a whole number from 0 to ${MAX_FCNT}.`;
  if (fOpts.length > 2 * MAX_FOPTS_BYTES) return `FOpts hold at most ${MAX_FOPTS_BYTES} bytes.`;
  if (fPort === null) return payload === '' ? null : 'A payload needs a port.';
  if (fPort !== (fPort & 0xff)) return 'The fPort must be a whole number from 0 to 255.';
  const room = MAX_FRAME_BYTES - FRAME_OVERHEAD_BYTES - fOpts.length / 2;
  if (payload.length > 2 * room)
    return `A frame is at most ${MAX_FRAME_BYTES} bytes, which leaves ${room} for the payload, not ${payload.length / 2}.`;
  return fPort === 0 && fOpts !== '' ? 'MAC commands go in FOpts or on port 0, not in both.' : null;
}

export function buildDataFrame(fields: DataFrameFields, keys: SessionKeys): string {
  const problem = dataFrameProblem(fields);
  if (problem !== null) throw new RangeError(problem);
  const { type, devAddr, fCnt, fOpts = '', fPort = null, payload = '' } = fields;
  const fCtrl =
    (fields.adr ? F_CTRL.adr : 0) |
    (fields.adrAckReq ? F_CTRL.adrAckReq : 0) |
    (fields.ack ? F_CTRL.ack : 0) |
    (fields.fPending ? F_CTRL.fPending : 0) |
    (fOpts.length / 2);
  wasm.writeDataHeader(FRAME, MESSAGE_TYPES.indexOf(type), parseInt(devAddr, 16), fCtrl, fCnt);
  const body = fPort === null ? fOpts : fOpts + toHex(fPort, 1) + payload;
  const length = putFrame(body + '00'.repeat(MIC_BYTES), DATA_HEADER_BYTES);
  wasm.sealDataFrame(FRAME, length - MIC_BYTES, fCnt, putNwkSKey(keys.nwkSKey), putAppSKey(keys.appSKey));
  return readHex(FRAME, length);
}
