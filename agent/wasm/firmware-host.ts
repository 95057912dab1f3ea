// What a host of firmware.wasm provides, in TypeScript. docs/host-interface.md is the contract.

/** In the order of UplinkResult in assembly/firmware/host.ts. 'sent' means not acknowledged. */
export const UPLINK_RESULTS = ['sent', 'acknowledged', 'not-sent'] as const;
export type UplinkResult = (typeof UPLINK_RESULTS)[number];

/**
 * Called from inside the methods of Firmware, which must not be called again until that method has
 * returned. `node` is the index that the method was given. Bytes are a view that is only good
 * during the call.
 */
export interface FirmwareHost {
  /** Answer with `transmitted` when the frame has ended. Not called for a node on a modem. */
  transmit?(
    node: number,
    frame: Uint8Array,
    frequencyHz: number,
    sf: number,
    bandwidthHz: number,
    powerDbm: number,
  ): void;
  /** A downlink may begin `delayMs` after the end of the uplink. Answer with `received` or `silence`. */
  listen?(node: number, delayMs: number, frequencyHz: number, sf: number, bandwidthHz: number): void;

  /** What was last written to slot 0 or 1. Without these two, every start is a first one. */
  readSlot?(node: number, slot: number): Uint8Array | null;
  /** Returns once the record would survive a power cut, or false. It holds the keys. */
  writeSlot?(node: number, slot: number, record: Uint8Array): boolean;

  /** One line of the console, without its end. */
  print?(node: number, line: string): void;
  /** All that one event had to say to the modem. It may hold keys. */
  modemWrite?(node: number, bytes: Uint8Array): void;
  led?(node: number, lit: boolean): void;
  /** 0 on mains, 1 to 254 from empty to full, 255 when unknown. */
  batteryLevel?(node: number): number;

  joined?(node: number, devAddr: number): void;
  /** The frame given to `send` is done with, repeats included. */
  uplinkDone?(node: number, result: UplinkResult): void;
  downlink?(node: number, fPort: number, payload: Uint8Array): void;
  surveyProgress?(node: number, sent: number, planned: number): void;
  /** The run is over and its closing frames are sent. */
  surveyDone?(node: number, run: number, sent: number): void;
  linkCheck?(node: number, marginDb: number, gateways: number): void;
  deviceTime?(node: number, gpsSeconds: number): void;
}
