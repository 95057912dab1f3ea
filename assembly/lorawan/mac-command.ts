// The MAC commands of LoRaWAN 1.0.4 Class A. A request and its answer share one identifier.

export const enum Cid {
  LinkCheck = 0x02,
  LinkAdr = 0x03,
  DutyCycle = 0x04,
  RxParamSetup = 0x05,
  DevStatus = 0x06,
  NewChannel = 0x07,
  RxTimingSetup = 0x08,
  TxParamSetup = 0x09,
  DlChannel = 0x0a,
  DeviceTime = 0x0d,
}

/** Lengths are implicit, so nothing after an unknown command can be read. */
export const UNKNOWN_COMMAND: i32 = -1;

/** The bytes that follow the identifier in a downlink. */
export function downlinkCommandLength(cid: u32): i32 {
  switch (cid) {
    case Cid.DevStatus:
      return 0;
    case Cid.DutyCycle:
    case Cid.RxTimingSetup:
    case Cid.TxParamSetup:
      return 1;
    case Cid.LinkCheck:
      return 2;
    case Cid.LinkAdr:
    case Cid.RxParamSetup:
    case Cid.DlChannel:
      return 4;
    case Cid.NewChannel:
    case Cid.DeviceTime:
      return 5;
    default:
      return UNKNOWN_COMMAND;
  }
}

/** The bytes that follow the identifier in an uplink. */
export function uplinkCommandLength(cid: u32): i32 {
  switch (cid) {
    case Cid.LinkCheck:
    case Cid.DutyCycle:
    case Cid.RxTimingSetup:
    case Cid.TxParamSetup:
    case Cid.DeviceTime:
      return 0;
    case Cid.LinkAdr:
    case Cid.RxParamSetup:
    case Cid.NewChannel:
    case Cid.DlChannel:
      return 1;
    case Cid.DevStatus:
      return 2;
    default:
      return UNKNOWN_COMMAND;
  }
}

/** A sticky answer goes into every uplink until a downlink arrives. */
export function isStickyAnswer(cid: u32): bool {
  return (
    cid == Cid.RxParamSetup || cid == Cid.RxTimingSetup || cid == Cid.TxParamSetup || cid == Cid.DlChannel
  );
}

const MAX_EIRP_DBM = memory.data<u8>([8, 10, 12, 13, 14, 16, 18, 20, 21, 24, 26, 27, 29, 30, 33, 36]);

/** For the low four bits of TXParamSetupReq. */
export function eirpDbmOfCode(code: u32): i32 {
  return load<u8>(MAX_EIRP_DBM + (code & 0x0f));
}
