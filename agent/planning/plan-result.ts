// What `plan` returns. Every `bound` is the same figure for an ideal multi-capture gateway.
import type { Delivery, LossCause } from './plan-cell';
import type { PlanSettings } from './plan-parameters';

export interface SfPlan extends Delivery {
  /** Of all frames. */
  share: number;
  airtimeMs: number;
  /** The share of time that a device would have to send at this SF. */
  dutyCycle: number;
  /** Frames per frame length on each channel. */
  load: number;
  bound: number;
}

export interface DistancePoint extends Delivery {
  distanceM: number;
  medianSnrDb: number;
  bound: number;
}

export interface DevicesPoint {
  devices: number;
  delivery: number;
  edge: number;
  bound: number;
}

export interface Capacity {
  /** The most whose mean delivery meets the target: 0 if one alone misses it, and a million at most. */
  devices: number;
  /** The same for the devices at the edge. */
  edge: number;
  /** The largest loss with one device more than `devices`. */
  limit: LossCause;
  bound: number;
}

export interface PlanFigures extends Delivery {
  bound: number;
  meetsTarget: boolean;
  /** With the planned number of devices. */
  largestLoss: LossCause;
  capacity: Capacity;
  edge: DistancePoint;
  /** The SFs in use, by number. */
  sf: Record<string, SfPlan>;
  byDistance: DistancePoint[];
  byDevices: DevicesPoint[];
  settings: PlanSettings;
}

export interface Plan extends PlanFigures {
  /** The answer, and what would help, in plain words. */
  summary: string;
  advice: string;
  warnings: string[];
}
