// The estimator's exports in model.wasm. An SF is an index here: 0 is SF7.
import { instantiate } from './load';

interface Constant {
  value: number;
}

interface EstimatorExports {
  memory: { buffer: ArrayBuffer };
  LOWEST_SNR_DB: Constant;
  SATURATION_DB: Constant;
  SNR_BINS: Constant;
  LEVEL_BINS: Constant;
  LEVEL_BIN_DB: Constant;
  LOWEST_LEVEL_DB: Constant;
  MAX_FITTED_SITES: Constant;
  MAX_SEGMENTS: Constant;
  SEGMENT_BYTES: Constant;
  Z_90: Constant;
  snrLimitDb(spreadingFactor: number): number;
  noiseFloorDbm(bandwidthHz: number, noiseFigureDb: number): number;
  edgeEvidence(sf: number, snrDb: number): number;
  shareBound(hits: number, trials: number, side: number): number;

  timelineAddress(): number;
  timelineOpen(bytes: number): number;
  timelineBytes(): number;
  timelineAppend(sf: number, snrDb: number, gap: number, lostBefore: number, timeS: number): void;
  timelineAmendSnr(oldDb: number, newDb: number): void;
  timelineInsert(framesBack: number, sf: number, snrDb: number, gap: number): void;
  timelineAddLoss(framesBack: number, sf: number, count: number): void;
  timelineRemoveLoss(framesBack: number, sf: number): void;
  segmentTimeS(index: number): number;

  evidenceFromTimeline(from: number, to: number): void;
  evidenceFromPresent(before: number): number;
  evidenceSetCounts(sf: number, received: number, lost: number, meanSnrDb: number): void;
  evidenceSetReadings(bin: number, frames: number): void;
  evidenceFrames(): number;
  evidenceReceived(sf: number): number;
  evidenceFramesAt(sf: number): number;
  evidenceSnrMeanDb(): number;

  trafficLevelsAddress(): number;
  trafficSetStream(ahead: boolean, sf: number, framesPerSecond: number, airtimeS: number): void;
  trafficUnhide(channels: number, mostGrowth: number): void;
  trafficOffered(sf: number): number;
  trafficCloseAhead(multiCapture: boolean): void;
  trafficSurvivalAhead(): number;

  linkSetAirtime(sf: number, airtimeS: number): void;
  linkFit(strongLevelDb: number, edgeLogOdds: number, powerDb: number): void;
  linkForecast(): void;
  linkFindCauses(sf: number): void;
  linkCause(cause: number): number;
  linkMedianDb(): number;
  linkMedianErrorDb(): number;
  linkSpreadDb(): number;
  deliveryQuantile(sf: number, share: number): number;
  chanceOfDelivery(sf: number, target: number): number;

  pathLossSetSite(index: number, distanceM: number, levelDb: number, dead: boolean): void;
  pathLossFit(sites: number): void;
  pathLossFigure(figure: number): number;
}

export const wasm: EstimatorExports = instantiate<EstimatorExports>('model');

export const SF_INDICES: readonly number[] = [0, 1, 2, 3, 4, 5];
