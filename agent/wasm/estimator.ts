// The link estimator of model.wasm. An SF is an index here, and arrays go by SF: 0 is SF7.
import { SF_INDICES, wasm } from './estimator-module';
import { type Timeline, openTimeline } from './estimator-timeline';
import { type HeardTraffic, expectTraffic, meetTraffic } from './estimator-traffic';

export { SF_INDICES };
export * from './estimator-timeline';
export * from './estimator-traffic';

export const SATURATION_DB: number = wasm.SATURATION_DB.value;
export const Z_90: number = wasm.Z_90.value;
export const MAX_FITTED_SITES: number = wasm.MAX_FITTED_SITES.value;
/** Of a 125 kHz channel, at a noise figure of 6 dB. */
export const USUAL_NOISE_DBM: number = wasm.noiseFloorDbm(125_000, 6);
const LOWEST_SNR_DB = wasm.LOWEST_SNR_DB.value;
const SNR_BINS = wasm.SNR_BINS.value;

export const snrLimitDb = (sf: number): number => wasm.snrLimitDb(sf + 7);
/** What a reading adds to the log odds that its gateway decodes some frames below the limit. */
export const edgeEvidence = (sf: number, snrDb: number): number => wasm.edgeEvidence(sf, snrDb);

/** Wilson's 90 % interval. */
export function shareInterval(hits: number, trials: number): [low: number, high: number] {
  return [wasm.shareBound(hits, trials, -1), wasm.shareBound(hits, trials, 1)];
}

/** Exact counts, as a survey has them. */
export interface Counts {
  received: number[];
  lost: number[];
  /** For a table of totals. */
  meanSnrDb: (number | null)[];
  /** Frames by whole decibel of SNR, from `fromDb` up. */
  readings: { fromDb: number; frames: number[] };
}

/** How a link stood just before a segment of its timeline, by default at its end. */
export interface Period {
  timeline: Timeline;
  before?: number;
}

export interface EvidenceSummary {
  frames: number;
  received: number[];
  /** Received, or known to have been lost at this SF. */
  framesAt: number[];
  snrMeanDb: number | null;
}

/** Segments of a timeline, all at full weight, by default up to its end. */
export interface Span {
  timeline: Timeline;
  from: number;
  to?: number;
}

/** What is known of a link besides its frames. */
export interface Link {
  airtimeS: number[];
  /** Above the noise, of the frames whose SNR is saturated or missing. */
  strongLevelDb: number | null;
  edgeLogOdds: number;
  traffic: HeardTraffic;
}

export interface LinkQuestion extends Link {
  evidence: Counts | Period;
  /** Frames a second that join the link's channel. */
  extraTraffic: number[];
  powerDb: number;
  multiCapture: boolean;
  target: number;
}

/** They add up to 1. */
export interface CauseShares {
  weakSignal: number;
  collisions: number;
  unexplained: number;
}

export interface LinkFit extends EvidenceSummary {
  /** Segments before this one count for little, because the link has changed or they are too old. */
  firstSegment: number;
  predictions: { delivery: number; low: number; high: number }[];
  /** The probability of meeting the target. */
  chances: number[];
  medianDb: number;
  medianErrorDb: number;
  spreadDb: number;
  /** Of the frames that were lost or, given an SF, of those it would lose. Valid until the next fit. */
  causes(sf?: number): CauseShares;
}

function summariseEvidence(): EvidenceSummary {
  const snrMeanDb = wasm.evidenceSnrMeanDb();
  return {
    frames: wasm.evidenceFrames(),
    received: SF_INDICES.map((sf) => wasm.evidenceReceived(sf)),
    framesAt: SF_INDICES.map((sf) => wasm.evidenceFramesAt(sf)),
    snrMeanDb: Number.isNaN(snrMeanDb) ? null : snrMeanDb,
  };
}

/** Oldest first. */
export function segmentsOf(timeline: Timeline): (EvidenceSummary & { timeMs: number | null })[] {
  return Array.from({ length: openTimeline(timeline) }, (_, index) => {
    wasm.evidenceFromTimeline(index, index + 1);
    return { ...summariseEvidence(), timeMs: wasm.segmentTimeS(index) * 1000 || null };
  });
}

export function summariseSpan({ timeline, from, to }: Span): EvidenceSummary {
  const length = openTimeline(timeline);
  wasm.evidenceFromTimeline(from, to ?? length);
  return summariseEvidence();
}

/** Returns the first segment that counts. */
function takePeriod({ timeline, before }: Period): number {
  const length = openTimeline(timeline);
  return wasm.evidenceFromPresent(before ?? length);
}

function takeCounts({ received, lost, meanSnrDb, readings }: Counts): void {
  wasm.evidenceFromTimeline(0, 0);
  for (const sf of SF_INDICES)
    wasm.evidenceSetCounts(sf, received[sf] ?? 0, lost[sf] ?? 0, meanSnrDb[sf] ?? NaN);
  const bins = new Float64Array(SNR_BINS);
  readings.frames.forEach((frames, index) => {
    const bin = Math.min(SNR_BINS - 1, Math.max(0, readings.fromDb + index - LOWEST_SNR_DB));
    bins[bin] = (bins[bin] ?? 0) + frames;
  });
  bins.forEach((frames, bin) => wasm.evidenceSetReadings(bin, frames));
}

function causes(sf = -1): CauseShares {
  wasm.linkFindCauses(sf);
  return { weakSignal: wasm.linkCause(0), collisions: wasm.linkCause(1), unexplained: wasm.linkCause(2) };
}

/** Returns the frames a second that are offered to the link's channel. */
function takeLink({ airtimeS, traffic }: Link): number[] {
  for (const sf of SF_INDICES) wasm.linkSetAirtime(sf, airtimeS[sf] ?? 0);
  return meetTraffic(traffic);
}

/** Of the frames lost in a span, which must hold a frame. */
export function causesOfLoss(span: Span, link: Link): CauseShares {
  summariseSpan(span);
  expectTraffic(takeLink(link), link.traffic.airtimeS, false);
  wasm.linkFit(link.strongLevelDb ?? NaN, link.edgeLogOdds, 0);
  return causes();
}

/** Null when the evidence holds no frame. */
export function fitLink(question: LinkQuestion): LinkFit | null {
  const { evidence, traffic, extraTraffic, target } = question;
  let firstSegment = 0;
  if ('timeline' in evidence) firstSegment = takePeriod(evidence);
  else takeCounts(evidence);
  if (wasm.evidenceFrames() === 0) return null;
  const ahead = takeLink(question).map((offered, sf) => offered + (extraTraffic[sf] ?? 0));
  expectTraffic(ahead, traffic.airtimeS, question.multiCapture);
  wasm.linkFit(question.strongLevelDb ?? NaN, question.edgeLogOdds, question.powerDb);
  wasm.linkForecast();
  return {
    ...summariseEvidence(),
    firstSegment,
    predictions: SF_INDICES.map((sf) => ({
      delivery: wasm.deliveryQuantile(sf, 0.5),
      low: wasm.deliveryQuantile(sf, 0.05),
      high: wasm.deliveryQuantile(sf, 0.95),
    })),
    chances: SF_INDICES.map((sf) => wasm.chanceOfDelivery(sf, target)),
    medianDb: wasm.linkMedianDb(),
    medianErrorDb: wasm.linkMedianErrorDb(),
    spreadDb: wasm.linkSpreadDb(),
    causes,
  };
}

export interface Line {
  exponent: number;
  /** Half the width of the exponent's 90 % interval. */
  exponentMargin: number;
  snrAt1KmDb: number;
  shadowingDb: number;
  explained: number;
}

/** Needs three heard sites at more than one distance. A dead site's `snrDb` is the most that it can be. */
export function fitLine(sites: { distanceM: number; snrDb: number; dead: boolean }[]): Line {
  sites.forEach(({ distanceM, snrDb, dead }, index) => wasm.pathLossSetSite(index, distanceM, snrDb, dead));
  wasm.pathLossFit(sites.length);
  return {
    exponent: wasm.pathLossFigure(0),
    exponentMargin: wasm.pathLossFigure(1),
    snrAt1KmDb: wasm.pathLossFigure(2),
    shadowingDb: wasm.pathLossFigure(3),
    explained: wasm.pathLossFigure(4),
  };
}
