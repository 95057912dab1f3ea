// LoRaWAN 1.0.x data frames, read and written in place:
//
//   MHDR 1 | DevAddr 4 | FCtrl 1 | FCnt 2 | FOpts 0-15 | FPort 0-1 | FRMPayload | MIC 4
//
// To send: writeDataHeader, append FOpts, FPort and payload at fOptsOf(frame), sealDataFrame.
// To receive: checkDataFrame, hasValidDataMic, cryptPayload.
import { BLOCK_BYTES, encryptBlock } from './aes';
import { xorBytes } from './bytes';
import { CMAC_BLOCK, cmacAfterBlock } from './cmac';
import {
  MIC_BYTES,
  MessageType,
  isDataType,
  isDownlinkType,
  majorVersionOf,
  messageTypeOf,
  writeMhdr,
} from './mhdr';

/** MHDR to FCnt. */
export const DATA_HEADER_BYTES: u32 = 8;
export const MAX_FOPTS_BYTES: u32 = 15;
/** What a frame with a port and no FOpts adds to its payload. */
export const FRAME_OVERHEAD_BYTES: u32 = DATA_HEADER_BYTES + 1 + MIC_BYTES;
export const NO_PORT: i32 = -1;
export const MAC_PORT: i32 = 0;

export const enum FCtrl {
  Adr = 0x80,
  AdrAckReq = 0x40,
  Ack = 0x20,
  /** In an uplink this bit means Class B. */
  FPending = 0x10,
  FOptsLength = 0x0f,
}

export const enum FrameError {
  None,
  TooShort,
  UnknownVersion,
  NotData,
  FOptsOverrun,
  /** MAC commands may be in FOpts or on port 0, not in both. */
  MacCommandsTwice,
}

const enum BlockTag {
  Keystream = 0x01,
  Mic = 0x49,
}

export function devAddrOf(frame: usize): u32 {
  return load<u32>(frame, 1);
}

export function fCtrlOf(frame: usize): u32 {
  return load<u8>(frame, 5);
}

/** The low 16 bits, which are all that is sent. */
export function fCnt16Of(frame: usize): u32 {
  return load<u16>(frame, 6);
}

export function fOptsOf(frame: usize): usize {
  return frame + DATA_HEADER_BYTES;
}

export function fOptsLengthOf(frame: usize): u32 {
  return fCtrlOf(frame) & FCtrl.FOptsLength;
}

export function fPortOf(frame: usize, length: u32): i32 {
  const offset = DATA_HEADER_BYTES + fOptsLengthOf(frame);
  return offset + MIC_BYTES < length ? i32(load<u8>(frame + offset)) : NO_PORT;
}

export function payloadOf(frame: usize): usize {
  return fOptsOf(frame) + fOptsLengthOf(frame) + 1;
}

export function payloadLengthOf(frame: usize, length: u32): u32 {
  return max<i32>(0, length - FRAME_OVERHEAD_BYTES - fOptsLengthOf(frame));
}

/** The other functions may be used on a received frame only once this has found no error. */
export function checkDataFrame(frame: usize, length: u32): FrameError {
  if (length < DATA_HEADER_BYTES + MIC_BYTES) return FrameError.TooShort;
  if (majorVersionOf(frame) != 0) return FrameError.UnknownVersion;
  if (!isDataType(messageTypeOf(frame))) return FrameError.NotData;
  const fOptsLength = fOptsLengthOf(frame);
  if (DATA_HEADER_BYTES + fOptsLength + MIC_BYTES > length) return FrameError.FOptsOverrun;
  if (fOptsLength > 0 && fPortOf(frame, length) == MAC_PORT) return FrameError.MacCommandsTwice;
  return FrameError.None;
}

/** The lowest 32-bit counter that is not below `lowest` and ends in the 16 bits that were sent. */
export function extendFCnt(lowest: u32, fCnt16: u32): u32 {
  return lowest + ((fCnt16 - lowest) & 0xffff);
}

/** The standard's blocks A(i) and B0 differ only in their first and last bytes. */
function writeCounterBlock(tag: BlockTag, frame: usize, fCnt: u32, last: u32): void {
  store<u32>(CMAC_BLOCK, tag);
  store<u16>(CMAC_BLOCK, isDownlinkType(messageTypeOf(frame)) ? 0x100 : 0, 4);
  store<u32>(CMAC_BLOCK, devAddrOf(frame), 6);
  store<u32>(CMAC_BLOCK, fCnt, 10);
  store<u16>(CMAC_BLOCK, last << 8, 14);
}

export function dataMic(frame: usize, lengthBeforeMic: u32, fCnt: u32, nwkSKey: usize): u32 {
  writeCounterBlock(BlockTag.Mic, frame, fCnt, lengthBeforeMic);
  return cmacAfterBlock(nwkSKey, frame, lengthBeforeMic);
}

export function hasValidDataMic(frame: usize, length: u32, fCnt: u32, nwkSKey: usize): bool {
  return dataMic(frame, length - MIC_BYTES, fCnt, nwkSKey) == load<u32>(frame + length - MIC_BYTES);
}

/** Encrypts or decrypts FRMPayload in place, with the key that its port calls for. */
export function cryptPayload(frame: usize, length: u32, fCnt: u32, nwkSKey: usize, appSKey: usize): void {
  const key = fPortOf(frame, length) == MAC_PORT ? nwkSKey : appSKey;
  const payload = payloadOf(frame);
  const payloadLength = payloadLengthOf(frame, length);
  for (let done: u32 = 0; done < payloadLength; done += BLOCK_BYTES) {
    writeCounterBlock(BlockTag.Keystream, frame, fCnt, done / BLOCK_BYTES + 1);
    encryptBlock(key, CMAC_BLOCK);
    xorBytes(payload + done, CMAC_BLOCK, min(BLOCK_BYTES, payloadLength - done));
  }
}

/** `fCtrl` is the FCtrl flags plus the length of FOpts. */
export function writeDataHeader(frame: usize, type: MessageType, devAddr: u32, fCtrl: u32, fCnt: u32): void {
  writeMhdr(frame, type);
  store<u32>(frame, devAddr, 1);
  store<u8>(frame, fCtrl, 5);
  store<u16>(frame, fCnt, 6);
}

/** Encrypts the payload and appends the MIC. Returns the frame's whole length. */
export function sealDataFrame(
  frame: usize,
  lengthBeforeMic: u32,
  fCnt: u32,
  nwkSKey: usize,
  appSKey: usize,
): u32 {
  const length = lengthBeforeMic + MIC_BYTES;
  cryptPayload(frame, length, fCnt, nwkSKey, appSKey);
  store<u32>(frame + lengthBeforeMic, dataMic(frame, lengthBeforeMic, fCnt, nwkSKey));
  return length;
}
