// Everything that the firmware asks of its host: the import module "host". docs/host-interface.md
// is the contract. No import may call back into the firmware; answers come as later events.

/** Rises when a host written for an earlier one would no longer work. */
export const HOST_INTERFACE_VERSION: u32 = 1;

/** What `notify` reports. The comments give its two arguments. */
export const enum Notice {
  /** DevAddr. */
  Joined = 1,
  /** The frame given to `send` is done with, repeats included. An UplinkResult. */
  UplinkDone,
  /** An application payload is in the frame buffer for the length of the call. Port, length. */
  Downlink,
  /** Probes sent, probes planned. */
  SurveyProgress,
  /** The run is over and announced, and the node may be switched off. Run, probes sent. */
  SurveyDone,
  /** Margin in dB, gateways. */
  LinkCheck,
  /** GPS seconds at the end of the uplink, 256ths of a second. */
  DeviceTime,
}

export const enum UplinkResult {
  /** Unconfirmed, or confirmed and never acknowledged. */
  Sent,
  Acknowledged,
  NotSent,
}

/** Answered by `onTransmitted`. The bytes stay in place until then. */
export declare function transmit(
  frame: usize,
  length: u32,
  frequencyHz: u32,
  sf: u32,
  bandwidthHz: u32,
  powerDbm: i32,
): void;

/** A downlink may begin `delayMs` after the end of the uplink. Answered by `onReceived`. */
export declare function listen(delayMs: u32, frequencyHz: u32, sf: u32, bandwidthHz: u32): void;

/** Copies slot 0 or 1 of the storage to memory. A slot never written may hold anything. */
export declare function readSlot(slot: u32, to: usize, length: u32): void;

/** Returns once the bytes would survive a power cut; false when they could not be written. */
export declare function writeSlot(slot: u32, from: usize, length: u32): bool;

/** One character of the console lines that the board was built with; 0 past their end. */
export declare function setupByte(index: u32): u32;

export declare function consoleWrite(byte: u32): void;

export declare function modemWrite(byte: u32): void;

export declare function setLed(lit: bool): void;

/** 0 on mains, 1 to 254 from empty to full, 255 when unknown. */
export declare function batteryLevel(): u32;

export declare function notify(notice: Notice, first: u32, second: u32): void;
