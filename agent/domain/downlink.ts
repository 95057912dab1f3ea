/** One chance to reach a Class A device after its uplink. */
export interface ReceiveWindow {
  name: 'rx1' | 'rx2';
  /** After the end of the uplink. */
  delayS: number;
  frequencyHz: number;
  dataRate: number;
  sf: number;
  bandwidthHz: number;
  powerDbm: number;
}

/** A number that may be used once. It is on disk before its frame goes out. */
export interface Claim {
  scope: string;
  /** Granted only if higher than every value granted before in this scope. */
  value: number;
}

export interface Downlink {
  deviceId: string;
  gatewayId: string;
  /** From the reception that is being answered. */
  replyContext: string;
  window: ReceiveWindow;
  /** Hex. */
  phyPayload: string;
  claims: Claim[];
}

/** A gateway's answer to a downlink. `error` is null when it was queued, else such as "TOO_LATE". */
export interface TransmitResult {
  downlink: Downlink;
  error: string | null;
}

/** A server that gateways connect to. */
export interface GatewayLink {
  readonly port: number;
  /** Whether this gateway has a downlink path open through this link. */
  reaches(gatewayId: string): boolean;
  transmit(downlink: Downlink): void;
  close(): Promise<void>;
}

/** What an application wants a device to get. */
export interface DownlinkMessage {
  fPort: number;
  /** Hex. */
  payload: string;
  /** Sent again until the device acknowledges it, a few times at most. */
  confirmed?: boolean;
}

/** Why a frame that called for an answer got none. */
export type UnansweredCause =
  | 'no-gateway'
  | 'outside-region'
  | 'duty-cycle'
  | 'too-large'
  | 'counter-used-up'
  | 'gateway-refused'
  | 'not-claimed';
