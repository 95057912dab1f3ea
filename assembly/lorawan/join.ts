// Over-the-air activation, as far as a node needs it. The server's half is in join-server.ts.
//
//   request: MHDR 1 | JoinEUI 8 | DevEUI 8 | DevNonce 2 | MIC 4
//   accept:  MHDR 1 | JoinNonce 3 | NetID 3 | DevAddr 4 | DLSettings 1 | RxDelay 1 | CFList 0 or 16 | MIC 4
import { BLOCK_BYTES, encryptBlock } from './aes';
import { clearBytes, copyBytes, copyReversed, loadU24Le } from './bytes';
import { cmac } from './cmac';
import { MIC_BYTES, MessageType, writeMhdr } from './mhdr';

export const EUI_BYTES: u32 = 8;
export const JOIN_REQUEST_BYTES: u32 = 23;
/** Without a CFList. */
export const JOIN_ACCEPT_BYTES: u32 = 17;
export const CF_LIST_BYTES: u32 = 16;

export const enum RequestOffset {
  JoinEui = 1,
  DevEui = 9,
  DevNonce = 17,
}

export const enum AcceptOffset {
  JoinNonce = 1,
  NetId = 4,
  DevAddr = 7,
  DlSettings = 11,
  RxDelay = 12,
  CfList = 13,
}

export const enum CfListType {
  None = -1,
  /** Five frequencies, added after the default channels. */
  Frequencies = 0,
  /** Five 16-bit channel masks. */
  ChannelMasks = 1,
}

export function appendJoinMic(frame: usize, length: u32, appKey: usize): void {
  store<u32>(frame + length - MIC_BYTES, cmac(appKey, frame, length - MIC_BYTES));
}

/** For a request, or for an accept that has been decrypted. */
export function hasValidJoinMic(frame: usize, length: u32, appKey: usize): bool {
  return cmac(appKey, frame, length - MIC_BYTES) == load<u32>(frame + length - MIC_BYTES);
}

/** The EUIs are as people write them, most significant byte first. Writes JOIN_REQUEST_BYTES. */
export function writeJoinRequest(
  frame: usize,
  joinEui: usize,
  devEui: usize,
  devNonce: u32,
  appKey: usize,
): void {
  writeMhdr(frame, MessageType.JoinRequest);
  copyReversed(frame + RequestOffset.JoinEui, joinEui, EUI_BYTES);
  copyReversed(frame + RequestOffset.DevEui, devEui, EUI_BYTES);
  store<u16>(frame + RequestOffset.DevNonce, devNonce);
  appendJoinMic(frame, JOIN_REQUEST_BYTES, appKey);
}

export function isJoinAcceptLength(length: u32): bool {
  return length == JOIN_ACCEPT_BYTES || length == JOIN_ACCEPT_BYTES + CF_LIST_BYTES;
}

/** Decrypts in place. False when the bytes are no join accept under this key. */
export function openJoinAccept(frame: usize, length: u32, appKey: usize): bool {
  if (!isJoinAcceptLength(length)) return false;
  // The server used AES decryption, so that a node needs encryption alone.
  for (let offset: u32 = 1; offset < length; offset += BLOCK_BYTES) encryptBlock(appKey, frame + offset);
  return hasValidJoinMic(frame, length, appKey);
}

export function joinNonceOf(accept: usize): u32 {
  return loadU24Le(accept + AcceptOffset.JoinNonce);
}

export function joinDevAddrOf(accept: usize): u32 {
  return load<u32>(accept + AcceptOffset.DevAddr);
}

export function joinRx1OffsetOf(accept: usize): u32 {
  return (load<u8>(accept + AcceptOffset.DlSettings) >> 4) & 0x07;
}

export function joinRx2DataRateOf(accept: usize): u32 {
  return load<u8>(accept + AcceptOffset.DlSettings) & 0x0f;
}

export function joinRx1DelaySOf(accept: usize): u32 {
  return max<u32>(1, load<u8>(accept + AcceptOffset.RxDelay) & 0x0f);
}

export function cfListOf(accept: usize): usize {
  return accept + AcceptOffset.CfList;
}

export function cfListTypeOf(accept: usize, length: u32): CfListType {
  return length > JOIN_ACCEPT_BYTES ? i32(load<u8>(cfListOf(accept) + CF_LIST_BYTES - 1)) : CfListType.None;
}

function deriveKey(key: usize, tag: u32, accept: usize, devNonce: u32, appKey: usize): void {
  clearBytes(key, BLOCK_BYTES);
  // The block is laid out like the accept: one byte, then JoinNonce and NetID.
  copyBytes(key, accept, AcceptOffset.DevAddr);
  store<u8>(key, tag);
  store<u16>(key + AcceptOffset.DevAddr, devNonce);
  encryptBlock(appKey, key);
}

/** `accept` is in clear. Writes the two keys. */
export function deriveSessionKeys(
  accept: usize,
  devNonce: u32,
  appKey: usize,
  nwkSKey: usize,
  appSKey: usize,
): void {
  deriveKey(nwkSKey, 0x01, accept, devNonce, appKey);
  deriveKey(appSKey, 0x02, accept, devNonce, appKey);
}
