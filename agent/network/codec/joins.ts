// Both halves of over-the-air activation.
import { HEX_FIELD_BYTES } from '../../devices/hex';
import { UsageError } from '../../domain/errors';
import * as core from '../../wasm/lorawan';
import { type Bytes, checkObject, readBytes, readKey, readWhole } from './arguments';
import { type FrameInput, parseFrame } from './frames';

export interface JoinRequestInput {
  joinEui: Bytes;
  devEui: Bytes;
  devNonce: number;
}

export interface JoinAcceptInput {
  joinNonce: number;
  netId: Bytes;
  devAddr: Bytes;
  /** Default 0. */
  rx1Offset?: number;
  /** The region's own is `regionalParameters(region).rx2DataRate`. */
  rx2DataRate: number;
  /** Default 1. */
  rx1DelayS?: number;
  /** 16 bytes as sent, or none. */
  cfList?: Bytes;
}

const ACCEPT_FIELDS = ['joinNonce', 'netId', 'devAddr', 'rx1Offset', 'rx2DataRate', 'rx1DelayS', 'cfList'];
const NET_ID_BYTES = 3;
const CF_LIST_BYTES = 16;

function readNetworkPart(accept: Pick<JoinAcceptInput, 'joinNonce' | 'netId'>): {
  joinNonce: number;
  netId: string;
} {
  return {
    joinNonce: readWhole('joinNonce', accept.joinNonce, 0, core.MAX_JOIN_NONCE),
    netId: readBytes('netId', accept.netId, NET_ID_BYTES),
  };
}

export function buildJoinRequest(fields: JoinRequestInput, appKey: Bytes): string {
  checkObject('fields', fields);
  const checked = {
    joinEui: readBytes('joinEui', fields.joinEui, HEX_FIELD_BYTES.joinEui),
    devEui: readBytes('devEui', fields.devEui, HEX_FIELD_BYTES.devEui),
    devNonce: readWhole('devNonce', fields.devNonce, 0, core.MAX_DEV_NONCE),
  };
  return core.buildJoinRequest(checked, readKey('appKey', appKey));
}

/** Signed and encrypted, as it is sent. */
export function buildJoinAccept(fields: JoinAcceptInput, appKey: Bytes): string {
  checkObject('fields', fields, ACCEPT_FIELDS);
  const cfList = readBytes('cfList', fields.cfList ?? '');
  const checked = {
    ...readNetworkPart(fields),
    devAddr: readBytes('devAddr', fields.devAddr, HEX_FIELD_BYTES.devAddr),
    rx1Offset: readWhole('rx1Offset', fields.rx1Offset ?? 0, 0, 7),
    rx2DataRate: readWhole('rx2DataRate', fields.rx2DataRate, 0, 15),
    rx1DelayS: readWhole('rx1DelayS', fields.rx1DelayS ?? core.RX1_DELAY_S, 1, 15),
    cfList: cfList && readBytes('cfList', cfList, CF_LIST_BYTES),
  };
  return core.buildJoinAccept(checked, readKey('appKey', appKey));
}

/** Null when the MIC does not verify: the accept is for another device. */
export function openJoinAccept(frame: FrameInput, appKey: Bytes): core.JoinAccept | null {
  const { kind, phyPayload } = parseFrame(frame);
  if (kind !== 'join-accept') throw new UsageError(`frame must be a join accept; this is a ${kind} frame.`);
  return core.openJoinAccept(phyPayload, readKey('appKey', appKey));
}

/** `devNonce` is that of the request which the accept answers. */
export function deriveSessionKeys(
  accept: Pick<JoinAcceptInput, 'joinNonce' | 'netId'>,
  devNonce: number,
  appKey: Bytes,
): core.SessionKeys {
  checkObject('accept', accept);
  return core.deriveSessionKeys(
    readNetworkPart(accept),
    readWhole('devNonce', devNonce, 0, core.MAX_DEV_NONCE),
    readKey('appKey', appKey),
  );
}
