// The report's JSON. Types only, so the browser can import it. Probabilities are fractions of 1,
// intervals are 90 %, times are Unix milliseconds, and unknown is null.
import type { RegionName } from '../domain/region';
import type { SurveyPlan } from '../domain/survey';
import type { Position, Trust } from '../domain/uplink';

export type SfKey = '7' | '8' | '9' | '10' | '11' | '12';
export type PerSf<T> = Record<SfKey, T>;

export interface Prediction {
  delivery: number;
  low: number;
  high: number;
}

export interface Verdict {
  /** 'works': an SF meets the target. 'fails': none does. 'unsure': too few frames to tell. */
  status: 'works' | 'fails' | 'unsure';
  /** The lowest SF that meets the target; when unsure, the likeliest candidate; null when none does. */
  sf: number | null;
  /** At `sf`, or at the best SF when none meets the target. */
  predicted: Prediction | null;
  /** The probability that `sf` meets the target; when it fails, that no SF does. */
  confidence: number | null;
  /** More frames are unlikely to change `status` or `sf`. */
  settled: boolean;
  /** Of this link's usual frame at `sf`. */
  airtimeMs: number | null;
  /** The link's median SNR above the limit of `sf`, or of the best SF when none meets the target. */
  marginDb: number | null;
  /** What loses most frames; null when next to none are lost. */
  cause: LossCause | null;
  /** Such as "Works at SF9". */
  headline: string;
  /** A few sentences: the evidence, the cause of loss and what to try. */
  why: string;
}

export type LossCause = 'weakSignal' | 'collisions' | 'outage' | 'unexplained';

/** Shares of the frames sent. The four causes add up to `total`. */
export type LossSplit = Record<LossCause | 'total', number>;

/** Acknowledgements that the device missed, told by its sending the same frame again. */
export interface DownlinkLoss {
  sent: number;
  missed: number;
  loss: number;
}

/** The law of a link's SNR, lost frames included. */
export interface Signal {
  snrMedianDb: number;
  snrSpreadDb: number;
}

/** `counts[i]` covers `from + i * step` up to the next bin. */
export interface Histogram {
  from: number;
  step: number;
  counts: number[];
}

/** A stretch of a link's life. `predicted` was made from the frames before the stretch. */
export interface HistoryPoint {
  /** Of the stretch's last frame. */
  timeMs: number | null;
  /** Frames sent up to the stretch's end; the axis for logs without times. */
  sentSoFar: number;
  sent: number;
  received: number;
  measured: number;
  predicted: number | null;
  snrMean: number | null;
}

export interface LinkChannel {
  frequencyHz: number;
  received: number;
  /** Of the link's received frames. */
  share: number;
  /** Assumes that the device hops evenly over the channels it was heard on; null with one channel. */
  loss: number | null;
  snrMean: number | null;
  /** Carries fewer frames than the link's other channels, by more than chance. */
  poor: boolean;
}

export interface LinkGateway {
  gatewayId: string;
  received: number;
  /** Of the frames that the device sent. */
  delivery: number | null;
  /** Frames that no other gateway heard. */
  alone: number;
  snrMean: number | null;
  rssiMean: number | null;
}

export interface LinkCharts {
  snr: Histogram;
  rssi: Histogram;
}

export interface DeviceSf {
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

export interface SurveySf {
  /** Known to have been sent; 0 for an SF outside the plan. */
  sent: number;
  received: number;
  /** Null while `sent` is 0. */
  per: number | null;
  perLow: number | null;
  perHigh: number | null;
  snrMean: number | null;
  rssiMean: number | null;
  predicted: Prediction | null;
  airtimeMs: number | null;
}

/** 'silent': no end was announced and the node is overdue; what it sent since is unknown. */
export type RunState = 'running' | 'silent' | 'complete' | 'cut-short';

/** One run of a test node at one site, or one site of a table of totals. */
export interface SurveyReport {
  /** Unique in the report; what `compare` takes. */
  key: string;
  device: string;
  deviceName: string | null;
  site: number;
  /** Null for a table of totals. */
  run: number | null;
  name: string | null;
  position: Position | null;
  /** To the nearest gateway of known position. */
  distanceM: number | null;
  plan: SurveyPlan | null;
  state: RunState;
  planned: number;
  sent: number;
  received: number;
  /** `sent / planned`. */
  progress: number;
  remainingS: number | null;
  firstSeenMs: number | null;
  lastSeenMs: number | null;
  sf: PerSf<SurveySf>;
  verdict: Verdict;
  signal: Signal | null;
  loss: LossSplit | null;
  channels: LinkChannel[];
  gateways: LinkGateway[];
  /** Only where charts were asked for. `arrivals` has a character per probe sent: 1 arrived, 0 lost. */
  charts?: LinkCharts & { arrivals: PerSf<string> };
}

/** A place that the user has named and whose run has not been heard yet. */
export interface PendingSite {
  device: string;
  site: number | null;
  name: string | null;
  position: Position | null;
  timeMs: number;
}

/** Second minus first. */
export interface Difference {
  difference: number;
  low: number;
  high: number;
}

export interface Comparison {
  first: string;
  second: string;
  /** Of delivery; null where either run sent nothing. */
  sf: PerSf<Difference | null>;
  /** Of delivery, over the SFs that both runs used. */
  overall: Difference | null;
  /** Of the median SNR, lost frames included. */
  snrDb: Difference | null;
  /** Null when the runs cannot be told apart. */
  better: 'first' | 'second' | null;
  summary: string;
}

export interface WhatIf {
  /** Further devices that send as those heard now do, or every `intervalS` where that is given. */
  extraDevices?: number;
  intervalS?: number;
  /** -6 is 6 dB less. */
  powerDb?: number;
  receiver?: 'single-capture' | 'multi-capture';
  target?: number;
}

export interface Estimate {
  id: string;
  name: string | null;
  site: number | null;
  target: number;
  whatIf: WhatIf;
  sf: PerSf<Prediction | null>;
  verdict: Verdict;
  signal: Signal | null;
  /** What the link is expected to lose from now on, at the verdict's SF. */
  expectedLoss: Record<Exclude<LossCause, 'outage'>, number> | null;
}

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

/** Median SNR = `snrAt1KmDb - 10 * exponent * log10(d / 1 km)`, plus normal shadowing per site. */
export interface PathLossFit {
  sites: number;
  /** Sites from which nothing arrived. They count as "weaker than the limit". */
  deadSites: number;
  exponent: number;
  exponentLow: number;
  exponentHigh: number;
  snrAt1KmDb: number;
  shadowingDb: number;
  /** The spread from frame to frame at one site. */
  fadingDb: number;
  /** The share of the variance between sites that distance accounts for. */
  explained: number;
  distanceExplainsLittle: boolean;
  summary: string;
  points: { key: string; distanceM: number; snrDb: number; dead: boolean }[];
}

export interface Totals {
  devices: number;
  unverifiedDevices: number;
  surveys: number;
  received: number;
  /** Over the devices that have counters, as is `delivery`. */
  sent: number;
  delivery: number | null;
  repeats: number;
  firstSeenMs: number | null;
  lastSeenMs: number | null;
}

/** Everything but the list of devices. */
export interface Overview {
  version: 1;
  region: RegionName;
  /** The delivery that a link must reach to count as working. */
  target: number;
  totals: Totals;
  surveys: SurveyReport[];
  pendingSites: PendingSite[];
  pathLoss: PathLossFit | null;
  load: LoadReport;
  gateways: GatewayReport[];
  outages: Outage[];
  skipped: Record<string, number>;
  /** For each reason in `skipped` that has one, its latest line of explanation. */
  skippedDetail: Record<string, string>;
  /** Over all frames. Only where charts were asked for. */
  charts?: LinkCharts;
}

export interface Report extends Overview {
  devices: DeviceReport[];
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
