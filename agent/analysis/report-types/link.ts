// What devices and survey runs have in common.

export type SfKey = '7' | '8' | '9' | '10' | '11' | '12';
export type PerSf<T> = Record<SfKey, T>;

export interface Prediction {
  delivery: number;
  low: number;
  high: number;
}

/** The share of frames lost, with Wilson's interval. Null while none is known to have been sent. */
export interface MeasuredLoss {
  per: number | null;
  perLow: number | null;
  perHigh: number | null;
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
