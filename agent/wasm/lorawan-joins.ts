// Both halves of over-the-air activation.
import { REGIONS, type RegionName } from '../domain/region';
import {
  FRAME,
  KEY_BYTES,
  MIC_BYTES,
  putAppKey,
  putFrame,
  readHex,
  reverseHex,
  toHex,
  wasm,
} from './lorawan-module';

const EUI_BYTES = 8;
const JOIN_REQUEST_BYTES = wasm.JOIN_REQUEST_BYTES.value;
const JOIN_ACCEPT_BYTES = wasm.JOIN_ACCEPT_BYTES.value;

export const MAX_DEV_NONCE = 0xffff;
export const MAX_JOIN_NONCE = 0xff_ffff;
export const PRIVATE_NET_ID: string = toHex(wasm.PRIVATE_NET_ID.value, 3);

export interface JoinRequestFields {
  joinEui: string;
  devEui: string;
  devNonce: number;
}

export interface JoinRequest extends JoinRequestFields {
  kind: 'join-request';
  phyPayload: string;
}

export interface JoinAccept {
  joinNonce: number;
  netId: string;
  devAddr: string;
  rx1Offset: number;
  rx2DataRate: number;
  rx1DelayS: number;
  /** 16 bytes, or empty. */
  cfList: string;
}

/** For parseFrame, which has put the request in FRAME. */
export function readJoinRequest(phyPayload: string): JoinRequest {
  return {
    kind: 'join-request',
    phyPayload,
    joinEui: reverseHex(readHex(wasm.joinEuiOf(FRAME), EUI_BYTES)),
    devEui: reverseHex(readHex(wasm.devEuiOf(FRAME), EUI_BYTES)),
    devNonce: wasm.devNonceOf(FRAME),
  };
}

export function hasValidJoinMic(request: JoinRequest, appKey: string): boolean {
  return wasm.hasValidJoinMic(FRAME, putFrame(request.phyPayload), putAppKey(appKey)) !== 0;
}

export function buildJoinRequest({ joinEui, devEui, devNonce }: JoinRequestFields, appKey: string): string {
  // The EUIs wait in the buffer, past the end of the request.
  const euis = FRAME + JOIN_REQUEST_BYTES;
  putFrame(joinEui + devEui, JOIN_REQUEST_BYTES);
  wasm.writeJoinRequest(FRAME, euis, euis + EUI_BYTES, devNonce, putAppKey(appKey));
  return readHex(FRAME, JOIN_REQUEST_BYTES);
}

/** Returns the frame's length. */
function putJoinAccept(accept: JoinAccept): number {
  const { joinNonce, netId, devAddr, rx1Offset, rx2DataRate, rx1DelayS, cfList } = accept;
  wasm.writeJoinAccept(
    FRAME,
    joinNonce,
    parseInt(netId, 16),
    parseInt(devAddr, 16),
    rx1Offset,
    rx2DataRate,
    rx1DelayS,
  );
  return putFrame(cfList, wasm.cfListOf(FRAME) - FRAME) + MIC_BYTES;
}

export function buildJoinAccept(accept: JoinAccept, appKey: string): string {
  const length = putJoinAccept(accept);
  wasm.sealJoinAccept(FRAME, length, putAppKey(appKey));
  return readHex(FRAME, length);
}

/** The MIC that a join request, or a join accept in clear, should have. */
export function joinMicOf(phyPayload: string, appKey: string): string {
  return reverseHex(toHex(wasm.cmac(putAppKey(appKey), FRAME, putFrame(phyPayload) - MIC_BYTES), MIC_BYTES));
}

/** The accept in clear. Null when its MIC does not verify, since the bytes are then noise. */
export function decryptJoinAccept(phyPayload: string, appKey: string): string | null {
  const length = putFrame(phyPayload);
  return wasm.openJoinAccept(FRAME, length, putAppKey(appKey)) ? readHex(FRAME, length) : null;
}

/** Takes an accept in clear. */
export function readJoinAccept(decrypted: string): JoinAccept {
  const length = putFrame(decrypted);
  return {
    joinNonce: wasm.joinNonceOf(FRAME),
    netId: toHex(wasm.netIdOf(FRAME), 3),
    devAddr: toHex(wasm.joinDevAddrOf(FRAME), 4),
    rx1Offset: wasm.joinRx1OffsetOf(FRAME),
    rx2DataRate: wasm.joinRx2DataRateOf(FRAME),
    rx1DelayS: wasm.joinRx1DelaySOf(FRAME),
    cfList: readHex(wasm.cfListOf(FRAME), length - JOIN_ACCEPT_BYTES),
  };
}

/** Null when the MIC does not verify. */
export function openJoinAccept(phyPayload: string, appKey: string): JoinAccept | null {
  const decrypted = decryptJoinAccept(phyPayload, appKey);
  return decrypted === null ? null : readJoinAccept(decrypted);
}

export function deriveSessionKeys(
  { joinNonce, netId }: Pick<JoinAccept, 'joinNonce' | 'netId'>,
  devNonce: number,
  appKey: string,
): { nwkSKey: string; appSKey: string } {
  const [nwkSKey, appSKey] = [wasm.NWK_S_KEY.value, wasm.APP_S_KEY.value];
  wasm.writeJoinAccept(FRAME, joinNonce, parseInt(netId, 16), 0, 0, 0, 0);
  wasm.deriveSessionKeys(FRAME, devNonce, putAppKey(appKey), nwkSKey, appSKey);
  return { nwkSKey: readHex(nwkSKey, KEY_BYTES), appSKey: readHex(appSKey, KEY_BYTES) };
}

/** A DevAddr of the NetID that is left to private networks, made from 32 bits. */
export function privateDevAddr(seed: number): string {
  return toHex(wasm.privateDevAddr(seed), 4);
}

/** In US915 and AU915, the CFList that keeps a node to the group of eight channels that `uplinkHz` is in. Else empty. */
export function channelGroupCfList(region: RegionName, uplinkHz: number): string {
  const number = REGIONS.indexOf(region);
  const channel = wasm.hasFixedChannels(number) ? wasm.defaultChannelAt(number, uplinkHz) : -1;
  if (channel < 0) return '';
  wasm.writeChannelGroupCfList(FRAME, channel);
  return readHex(FRAME, wasm.CF_LIST_BYTES.value);
}
