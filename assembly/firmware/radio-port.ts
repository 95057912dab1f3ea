// Where the Class A state machine meets a radio, whether the host's or an AT modem. The machine fills
// in `radio` and gives an order; the radio answers by setting `radio.event`, so neither side calls
// into the other while it is in the middle of something.
import { MAX_FRAME_BYTES } from '../lorawan/mhdr';

export const enum RadioKind {
  /** The host's `transmit` and `listen`. */
  Host,
  /** A modem that has not yet said what it is. Frames wait. */
  ModemUnknown,
  /** A modem that sends and receives our own frames. */
  ModemRaw,
  /** A modem that builds ABP frames itself, from the session's keys and a payload in clear. */
  ModemStack,
}

export const enum RadioEvent {
  None,
  /**
   * The uplink has ended. For ModemStack so have its receive windows: `acknowledged` is set, and
   * `receivedLength` is not 0 if there was any downlink.
   */
  Transmitted,
  /** The uplink was not sent, or may not have been. Its airtime and its counter are spent all the same. */
  TransmitFailed,
  /** `receivedLength` bytes are in DOWNLINK, and `snrDb` is set. */
  Received,
  /** The window closed empty. */
  Silence,
}

@unmanaged
export class Radio {
  kind: RadioKind;
  event: RadioEvent;

  /** Of the uplink, then of the window to listen in. */
  frequencyHz: u32;
  bandwidthHz: u32;
  /** The uplink's, for ModemStack. */
  fCnt: u32;
  /** From the end of the uplink to the start of the window. */
  delayMs: u16;
  sf: u8;
  /** The region's number for `sf` and `bandwidthHz`. */
  dataRate: u8;
  powerDbm: i8;
  /** Of the bytes in UPLINK: a whole frame, or for ModemStack the payload alone. */
  length: u8;
  port: u8;
  confirmed: bool;

  receivedLength: u8;
  snrDb: i8;
  acknowledged: bool;
}

/** Holds nothing between events, so all nodes of an instance share it. */
export const DOWNLINK = memory.data(MAX_FRAME_BYTES + 1, 4);
