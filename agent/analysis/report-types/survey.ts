import type { SurveyPlan } from '../../domain/survey';
import type { Position } from '../../domain/uplink';
import type {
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

export interface SurveySf extends MeasuredLoss {
  /** Known to have been sent; 0 for an SF outside the plan. */
  sent: number;
  received: number;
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
  /** Of the mean RSSI, where both runs are so strong that SNR no longer follows the signal. */
  rssiDb?: Difference;
  /** Null when the runs cannot be told apart. */
  better: 'first' | 'second' | null;
  summary: string;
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
