// Reading any frame, and building data frames.
import { HEX_FIELD_BYTES } from '../../devices/hex';
import { UsageError } from '../../domain/errors';
import * as core from '../../wasm/lorawan';
import { type FrameExplanation, explainFrame } from '../explain/frame';
import { type ValidFrame, checkFCnt, readFrame } from '../explain/frame-text';
import { type Bytes, checkObject, readBytes, readChoice, readFlag, readKey, readWhole } from './arguments';

/** A whole frame (PHYPayload): hex, base64, the bytes, or what `parseFrame` returned. */
export type FrameInput = Bytes | { phyPayload: string };

/** An entry of the devices file will do. */
export interface Keys {
  nwkSKey?: Bytes;
  appSKey?: Bytes;
  appKey?: Bytes;
}

export interface DataFrameInput extends Omit<core.DataFrameFields, 'devAddr' | 'fOpts' | 'payload'> {
  devAddr: Bytes;
  fOpts?: Bytes;
  /** In clear. Needs a port. */
  payload?: Bytes;
}

const DATA_TYPES = ['unconfirmed-up', 'confirmed-up', 'unconfirmed-down', 'confirmed-down'] as const;
const FLAGS = ['adr', 'adrAckReq', 'ack', 'fPending'] as const;
const KEY_NAMES = ['nwkSKey', 'appSKey', 'appKey'] as const;
const MAX_PORT = 255;

/** What can be read without a key. Throws a UserError for what is no frame. */
export function parseFrame(frame: FrameInput): ValidFrame {
  if (frame instanceof Uint8Array) return readFrame(readBytes('frame', frame));
  const text: unknown = typeof frame === 'string' ? frame : frame?.phyPayload;
  if (typeof text !== 'string') throw new UsageError('frame must be hex, base64 or a Uint8Array.');
  return readFrame(text);
}

function keyOf(keys: Keys, name: keyof Keys): string {
  checkObject('keys', keys);
  return readKey(name, keys[name]);
}

function counterOf(frame: core.DataFrame, fCnt: number = frame.fCnt16): number {
  checkFCnt(frame, readWhole('fCnt', fCnt, 0, core.MAX_FCNT), 'fCnt');
  return fCnt;
}

/** A data frame needs `nwkSKey`, and past 65,535 its whole counter. A join needs `appKey`. */
export function verifyMic(frame: FrameInput, keys: Keys, fCnt?: number): boolean {
  const parsed = parseFrame(frame);
  switch (parsed.kind) {
    case 'data':
      return core.hasValidMic(parsed, counterOf(parsed, fCnt), keyOf(keys, 'nwkSKey'));
    case 'join-request':
      return core.hasValidJoinMic(parsed, keyOf(keys, 'appKey'));
    case 'join-accept':
      return core.decryptJoinAccept(parsed.phyPayload, keyOf(keys, 'appKey')) !== null;
    default:
      throw new UsageError(`LoRaWAN 1.0 defines no MIC for a ${parsed.kind} frame.`);
  }
}

/** Needs `appSKey`, or `nwkSKey` for port 0. It does not check the MIC: a wrong key or counter gives noise. */
export function decryptPayload(frame: FrameInput, keys: Keys, fCnt?: number): string {
  const parsed = parseFrame(frame);
  if (parsed.kind !== 'data')
    throw new UsageError(`Only a data frame has a payload; this is a ${parsed.kind} frame.`);
  const key = keyOf(keys, parsed.fPort === 0 ? 'nwkSKey' : 'appSKey');
  return core.decryptPayload(parsed, counterOf(parsed, fCnt), key);
}

/** All that the keys reveal, as `chirpmeter decode --json` gives it. The MIC finds the counter's upper half. */
export function decodeFrame(frame: FrameInput, keys: Keys = {}, fCnt?: number): FrameExplanation {
  const parsed = parseFrame(frame);
  checkObject('keys', keys);
  const given = KEY_NAMES.filter((name) => keys[name] !== undefined);
  return explainFrame(parsed.phyPayload, {
    ...Object.fromEntries(given.map((name) => [name, keyOf(keys, name)])),
    fCnt: parsed.kind === 'data' && fCnt !== undefined ? counterOf(parsed, fCnt) : undefined,
  });
}

/** Takes FOpts, or the decrypted payload of port 0. */
export function parseMacCommands(commands: Bytes, direction: 'uplink' | 'downlink'): core.MacCommand[] {
  return core.parseMacCommands(
    readBytes('commands', commands),
    readChoice('direction', direction, ['uplink', 'downlink'] as const),
  );
}

/** Encrypts and signs. Returns the whole frame. */
export function buildDataFrame(fields: DataFrameInput, keys: Record<keyof core.SessionKeys, Bytes>): string {
  checkObject('fields', fields, ['type', 'devAddr', 'fCnt', 'fPort', 'payload', 'fOpts', ...FLAGS]);
  const { fPort = null } = fields;
  const checked = {
    type: readChoice('type', fields.type, DATA_TYPES),
    devAddr: readBytes('devAddr', fields.devAddr, HEX_FIELD_BYTES.devAddr),
    fCnt: readWhole('fCnt', fields.fCnt, 0, core.MAX_FCNT),
    fPort: fPort === null ? null : readWhole('fPort', fPort, 0, MAX_PORT),
    payload: readBytes('payload', fields.payload ?? ''),
    fOpts: readBytes('fOpts', fields.fOpts ?? ''),
    ...Object.fromEntries(FLAGS.map((name) => [name, readFlag(name, fields[name])])),
  };
  const problem = core.dataFrameProblem(checked);
  if (problem !== null) throw new UsageError(problem);
  return core.buildDataFrame(checked, { nwkSKey: keyOf(keys, 'nwkSKey'), appSKey: keyOf(keys, 'appSKey') });
}
