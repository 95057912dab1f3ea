// The link estimator's calls. The host fills in one link and its traffic, fits, and reads the answers.
// Nothing is kept from one link to the next. An SF is an index here: 0 is SF7.
import { Cause, SignalSummary, causes, findCauses } from './causes';
import { forecast } from './forecast';
import { Link } from './link';
import { fitPosterior } from './posterior';
import { gather, segmentAt } from './timeline';
import { gatherPresent } from './present';

export { LOWEST_SNR_DB, SATURATION_DB, SNR_BINS } from './bins';
export { edgeEvidence } from './edge';
export { chanceOfDelivery, deliveryQuantile } from './forecast';
export { MAX_FITTED_SITES, pathLossFigure, pathLossFit, pathLossSetSite } from './path-loss';
export { Z_90, shareBound } from './proportions';
export { SEGMENT_BYTES } from './segment';
export {
  MAX_SEGMENTS,
  timelineAddLoss,
  timelineAddress,
  timelineAmendSnr,
  timelineAppend,
  timelineBytes,
  timelineInsert,
  timelineOpen,
  timelineRemoveLoss,
} from './timeline';
export { LEVEL_BINS, LEVEL_BIN_DB, LOWEST_LEVEL_DB, trafficLevelsAddress } from './traffic';

const link = new Link();
const signal = new SignalSummary();

/** Takes the evidence from the open timeline's segments. An empty span clears it. */
export function evidenceFromTimeline(from: i32, to: i32): void {
  gather(link.evidence, from, to);
}

/** Takes the evidence on how the link stood just before a segment. Returns the first that it rests on. */
export function evidenceFromPresent(before: i32): i32 {
  return gatherPresent(link.evidence, before);
}

export function evidenceSetCounts(sf: i32, received: f64, lost: f64, meanSnrDb: f64): void {
  link.evidence.received.set(sf, received);
  link.evidence.lost.set(sf, lost);
  link.evidence.meanSnrDb.set(sf, received > 0 ? meanSnrDb : NaN);
  if (received > 0 && !isNaN(meanSnrDb)) link.evidence.isTable = true;
}

export function evidenceSetReadings(bin: i32, frames: f64): void {
  link.evidence.snr.set(bin, frames);
}

export function evidenceFrames(): f64 {
  return link.evidence.frames;
}

export function evidenceReceived(sf: i32): f64 {
  return link.evidence.received.at(sf);
}

export function evidenceFramesAt(sf: i32): f64 {
  return link.evidence.framesAt(sf);
}

export function evidenceSnrMeanDb(): f64 {
  return link.evidence.snrMeanDb;
}

export function segmentTimeS(index: i32): f64 {
  return segmentAt(index).timeS;
}

export function linkSetAirtime(sf: i32, airtimeS: f64): void {
  link.airtimeS.set(sf, airtimeS);
}

export function trafficSetStream(ahead: bool, sf: i32, framesPerSecond: f64, airtimeS: f64): void {
  (ahead ? link.ahead : link.met).setStream(sf, framesPerSecond, airtimeS);
}

/** The streams of the traffic met were set to what was heard; this adds what collisions hid. */
export function trafficUnhide(channels: f64, mostGrowth: f64): void {
  link.met.channels = link.ahead.channels = channels;
  link.met.unhide(mostGrowth);
}

export function trafficOffered(sf: i32): f64 {
  return link.met.framesPerSecond(sf);
}

export function trafficCloseAhead(multiCapture: bool): void {
  link.ahead.multiCapture = multiCapture;
  link.ahead.close();
}

export function trafficSurvivalAhead(): f64 {
  return link.ahead.meanSurvival();
}

/** `edgeLogOdds` is the sum of `edgeEvidence` over the gateway's frames. The evidence must not be empty. */
export function linkFit(strongLevelDb: f64, edgeLogOdds: f64, powerDb: f64): void {
  link.strongLevelDb = strongLevelDb;
  link.gradual = 1 / (1 + Math.exp(-edgeLogOdds));
  link.powerDb = powerDb;
  link.prepare();
  fitPosterior(link);
  signal.update(link);
}

/** Readies `deliveryQuantile` and `chanceOfDelivery`. */
export function linkForecast(): void {
  forecast(link);
}

/** Readies `linkCause`, for the frames that were lost (`sf` -1) or those that an SF would lose. */
export function linkFindCauses(sf: i32): void {
  findCauses(link, sf);
}

export function linkCause(cause: Cause): f64 {
  return causes.at(cause);
}

export function linkMedianDb(): f64 {
  return signal.medianDb;
}

export function linkMedianErrorDb(): f64 {
  return signal.errorDb;
}

export function linkSpreadDb(): f64 {
  return signal.spreadDb;
}
