import type { Position, Trust } from '../../domain/uplink';
import type {
  DownlinkLoss,
  HistoryPoint,
  LinkChannel,
  LinkCharts,
  LinkGateway,
  LossSplit,
  MeasuredLoss,
  PerSf,
  Prediction,
  Signal,
  Verdict,
} from './link';

export interface DeviceSf extends MeasuredLoss {
  received: number;
  /** Received, plus those lost between two frames of this SF. Null without counters. */
  sent: number | null;
  snrMean: number | null;
  rssiMean: number | null;
  /** Null when no frame gave an SNR and this SF was never used. */
  predicted: Prediction | null;
  airtimeMs: number | null;
  /** Whether the region has this SF for uplinks. Only those are recommended. */
  allowed: boolean;
}

/** One row of the device list. */
export interface DeviceRow {
  id: string;
  name: string | null;
  trust: Trust;
  received: number;
  /** Null when the source gives no counters. */
  sent: number | null;
  delivery: number | null;
  restarts: number;
  lastSeenMs: number | null;
  lastSf: number | null;
  snrMean: number | null;
  rssiMean: number | null;
  verdict: Verdict;
}

export interface DeviceReport extends DeviceRow {
  devAddr: string | null;
  firstSeenMs: number | null;
  position: Position | null;
  /** Further copies of frames already counted. */
  repeats: number;
  joins: number;
  /** Part of `sent - received`, and kept out of the estimate. */
  lostInOutages: number;
  /** Lost between frames of different SFs, so pinned on neither. */
  lostAtUnknownSf: number;
  /** For a test node, the site that the verdict and predictions are about: its latest. */
  site: number | null;
  sf: PerSf<DeviceSf>;
  signal: Signal | null;
  loss: LossSplit | null;
  downlink: DownlinkLoss | null;
  channels: LinkChannel[];
  gateways: LinkGateway[];
  /** Only where charts were asked for. */
  charts?: LinkCharts & { history: HistoryPoint[] };
}

export interface DeviceQuery {
  /** Part of an id, name or DevAddr, in any letter case. */
  search?: string;
  /** Default 'name'. 'delivery' and 'snr' put the worst first; 'lastSeen' and 'received' the highest. */
  sort?: 'name' | 'delivery' | 'snr' | 'lastSeen' | 'received';
  reverse?: boolean;
  offset?: number;
  /** Default 50, at most 500. */
  limit?: number;
}

export interface DevicePage {
  /** Devices that match the search. */
  total: number;
  offset: number;
  devices: DeviceRow[];
}
