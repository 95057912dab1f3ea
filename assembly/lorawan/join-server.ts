// The server's half of over-the-air activation. The firmware never imports this file.
import { BLOCK_BYTES } from './aes';
import { decryptBlock } from './aes-decrypt';
import { clearBytes, loadU24Le, storeU24Le } from './bytes';
import { AcceptOffset, CF_LIST_BYTES, CfListType, RequestOffset, appendJoinMic } from './join';
import { MessageType, writeMhdr } from './mhdr';
import { NARROW_CHANNELS } from './regions/fixed-plan';

/** The NetID that the LoRa Alliance leaves to private networks. */
export const PRIVATE_NET_ID: u32 = 0;

/** An address of that network: seven zero bits, then 25 of the seed's. */
export function privateDevAddr(seed: u32): u32 {
  return seed >> 7;
}

/** In on-air order. */
export function joinEuiOf(request: usize): usize {
  return request + RequestOffset.JoinEui;
}

/** In on-air order. */
export function devEuiOf(request: usize): usize {
  return request + RequestOffset.DevEui;
}

export function devNonceOf(request: usize): u32 {
  return load<u16>(request + RequestOffset.DevNonce);
}

export function netIdOf(accept: usize): u32 {
  return loadU24Le(accept + AcceptOffset.NetId);
}

/** Writes all that comes before the CFList. */
export function writeJoinAccept(
  frame: usize,
  joinNonce: u32,
  netId: u32,
  devAddr: u32,
  rx1Offset: u32,
  rx2DataRate: u32,
  rx1DelayS: u32,
): void {
  writeMhdr(frame, MessageType.JoinAccept);
  storeU24Le(frame + AcceptOffset.JoinNonce, joinNonce);
  storeU24Le(frame + AcceptOffset.NetId, netId);
  store<u32>(frame + AcceptOffset.DevAddr, devAddr);
  store<u8>(frame + AcceptOffset.DlSettings, (rx1Offset << 4) | rx2DataRate);
  store<u8>(frame + AcceptOffset.RxDelay, rx1DelayS);
}

/** A fixed plan's CFList that leaves on only the eight narrow channels and the wide one that go with `channel`. */
export function writeChannelGroupCfList(list: usize, channel: u32): void {
  const group = channel < NARROW_CHANNELS ? channel / 8 : channel - NARROW_CHANNELS;
  clearBytes(list, CF_LIST_BYTES);
  store<u8>(list + group, 0xff);
  store<u8>(list + NARROW_CHANNELS / 8, u32(1) << group);
  store<u8>(list + CF_LIST_BYTES - 1, CfListType.ChannelMasks);
}

/** Adds the MIC and encrypts in place. `length` includes the MIC. */
export function sealJoinAccept(frame: usize, length: u32, appKey: usize): void {
  appendJoinMic(frame, length, appKey);
  for (let offset: u32 = 1; offset < length; offset += BLOCK_BYTES) decryptBlock(appKey, frame + offset);
}
