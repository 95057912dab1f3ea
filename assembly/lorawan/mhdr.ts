// The first byte of every frame, and the sizes that all frames share.

export const MAX_FRAME_BYTES: u32 = 255;
export const MIC_BYTES: u32 = 4;

export const enum MessageType {
  JoinRequest,
  JoinAccept,
  UnconfirmedUp,
  UnconfirmedDown,
  ConfirmedUp,
  ConfirmedDown,
  /** LoRaWAN 1.1 only. */
  RejoinRequest,
  Proprietary,
}

export function messageTypeOf(frame: usize): MessageType {
  return load<u8>(frame) >> 5;
}

/** 0 is the only version that the standard defines. */
export function majorVersionOf(frame: usize): u32 {
  return load<u8>(frame) & 0x03;
}

export function writeMhdr(frame: usize, type: MessageType): void {
  store<u8>(frame, type << 5);
}

export function isDataType(type: MessageType): bool {
  return type >= MessageType.UnconfirmedUp && type <= MessageType.ConfirmedDown;
}

export function isDownlinkType(type: MessageType): bool {
  return (type & 1) != 0;
}
