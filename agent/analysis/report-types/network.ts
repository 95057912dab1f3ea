import type { Position } from '../../domain/uplink';
import type { PerSf } from './link';

export interface ChannelLoad {
  frequencyHz: number;
  frames: number;
  framesPerHour: number | null;
  /** Airtime heard, as a share of the recent time. */
  duty: number | null;
  /** Airtime offered per unit of time (G): `duty` plus the frames that collisions hid. */
  load: number | null;
  /** The share of this channel's frames that the capture model expects to survive collisions. */
  delivery: number | null;
  /** Frames heard, by SF. */
  sf: PerSf<number>;
}

/** The busiest channel's traffic, scaled. */
export interface CapacityPoint {
  load: number;
  /** How many devices like those heard now would offer this load. */
  devices: number;
  delivery: number;
  /** `load * delivery`. */
  throughput: number;
  /** With a receiver that decodes several frames at once. */
  multiCaptureDelivery: number;
}

export interface LoadReport {
  /** The gateway that hears most; the figures are for what it hears. */
  gatewayId: string | null;
  activeDevices: number;
  channels: ChannelLoad[];
  /** How many such devices fit before collisions alone take delivery below the target. */
  devicesAtTarget: number | null;
  /** Only where charts were asked for. */
  capacity?: CapacityPoint[];
}

export interface GatewayReport {
  gatewayId: string;
  position: Position | null;
  received: number;
  lastSeenMs: number | null;
  snrMean: number | null;
  rssiMean: number | null;
  /** Sums of the gateway's own reports. */
  heard: number | null;
  crcGood: number | null;
  transmitted: number | null;
}

/** A time in which nothing was heard from any device, though frames were being sent. */
export interface Outage {
  fromMs: number;
  toMs: number;
  lost: number;
}
