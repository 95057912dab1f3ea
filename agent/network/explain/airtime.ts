// One frame's time on air and link budget, beside what its region allows.
import type { RegionName } from '../../domain/region';
import {
  DWELL_LIMIT_US,
  FRAME_OVERHEAD_BYTES,
  airtimeDetails,
  offTimeMs,
  regionalParameters,
  rx1FrequencyHzOf,
  subBandOf,
} from '../../wasm/lorawan';
import { loadModel } from '../../wasm/model-node';

const WIDE_CHANNEL_HZ = 500_000;
const WIDE_CHANNELS = 8;

export interface AirtimeQuestion {
  sf: number;
  bandwidthHz: number;
  /** "4/5" to "4/8". */
  codingRate: string;
  frameBytes: number;
  downlink: boolean;
  region: RegionName;
  /** By default the region's first channel, or RX2 for a downlink. */
  frequencyHz?: number;
  powerDbm: number;
  antennaGainDbi: number;
  noiseFigureDb: number;
}

export interface LinkBudget {
  bitRateBps: number;
  processingGainDb: number;
  noiseFloorDbm: number;
  snrLimitDb: number;
  sensitivityDbm: number;
  eirpDbm: number;
  erpDbm: number;
  /** With a receiving antenna of 0 dBi and no margin. */
  maxPathLossDb: number;
}

export interface RegionLimits {
  region: RegionName;
  frequencyHz: number;
  /** Null when the region has no such data rate. */
  dataRate: number | null;
  maxAppBytes: number | null;
  maxEirpDbm: number | null;
  /** These are null where the region sets no such limit. */
  dwellLimitMs: number | null;
  dutyCycle: number | null;
  offTimeMs: number | null;
  framesPerHour: number | null;
  /** A sentence for each limit that the frame breaks. */
  problems: string[];
}

export interface AirtimeExplanation extends LinkBudget, RegionLimits {
  airtimeMs: number;
  sf: number;
  bandwidthHz: number;
  codingRate: string;
  frameBytes: number;
  /** With a port and no FOpts; null when the frame is too short for that. */
  appBytes: number | null;
  symbolMs: number;
  payloadSymbols: number;
  lowDataRateOptimisation: boolean;
}

function linkBudget({
  sf,
  bandwidthHz,
  codingRate,
  powerDbm,
  antennaGainDbi,
  noiseFigureDb,
}: AirtimeQuestion): LinkBudget {
  const { formulas } = loadModel();
  const codewordBits = Number(codingRate.at(-1));
  const sensitivityDbm = formulas.sensitivityDbm(sf, bandwidthHz, noiseFigureDb);
  const eirpDbm = formulas.eirpDbm(powerDbm, antennaGainDbi);
  return {
    bitRateBps: formulas.bitRateBps(sf, bandwidthHz, codewordBits),
    processingGainDb: formulas.processingGainDb(sf, codewordBits),
    noiseFloorDbm: formulas.noiseFloorDbm(bandwidthHz, noiseFigureDb),
    snrLimitDb: formulas.snrLimitDb(sf),
    sensitivityDbm,
    eirpDbm,
    erpDbm: formulas.erpDbm(eirpDbm),
    maxPathLossDb: eirpDbm - sensitivityDbm,
  };
}

function sizeProblem(
  { region, sf, bandwidthHz, frameBytes, downlink }: AirtimeQuestion,
  limits: Omit<RegionLimits, 'problems'>,
): string | null {
  const { dataRate, maxAppBytes, dwellLimitMs } = limits;
  if (maxAppBytes === null)
    return `${region} has no ${downlink ? 'downlink' : 'uplink'} data rate with SF${sf} at ${bandwidthHz / 1000} kHz.`;
  if (maxAppBytes === 0)
    return `${region} bars DR${dataRate} while the ${dwellLimitMs} ms dwell limit is on; use a lower SF.`;
  const appBytes = frameBytes - FRAME_OVERHEAD_BYTES;
  if (appBytes <= maxAppBytes) return null;
  return `${region} DR${dataRate} carries at most ${maxAppBytes} bytes of application payload, not ${appBytes}; send less or use a lower SF.`;
}

/** A fixed plan ends with its eight wide channels. */
function usualFrequencyHz({ region, bandwidthHz, downlink }: AirtimeQuestion): number {
  const { rx2FrequencyHz, defaultChannelsHz, fixedChannels } = regionalParameters(region);
  if (downlink) return rx2FrequencyHz;
  return defaultChannelsHz.at(fixedChannels && bandwidthHz === WIDE_CHANNEL_HZ ? -WIDE_CHANNELS : 0) ?? 0;
}

function regionLimits(question: AirtimeQuestion, airtimeUs: number, eirpDbm: number): RegionLimits {
  const { region, sf, bandwidthHz, downlink } = question;
  const parameters = regionalParameters(region);
  const frequencyHz = question.frequencyHz ?? usualFrequencyHz(question);
  const rate = parameters.dataRates.find(
    (known) =>
      known.sf === sf && known.bandwidthHz === bandwidthHz && (downlink ? known.downlink : known.uplink),
  );
  const dwell = !downlink && parameters.uplinkDwell !== 'never';
  const subBand = subBandOf(region, frequencyHz);
  const duty = subBand !== null && subBand.dutyDivisor > 1 ? subBand : null;
  const limits = {
    region,
    frequencyHz,
    dataRate: rate?.index ?? null,
    maxAppBytes: (dwell ? rate?.maxPayloadBytesUnderDwell : rate?.maxPayloadBytes) ?? null,
    maxEirpDbm: downlink ? null : parameters.maxEirpDbm,
    dwellLimitMs: dwell ? DWELL_LIMIT_US / 1000 : null,
    dutyCycle: duty && 1 / duty.dutyDivisor,
    offTimeMs: duty && offTimeMs(airtimeUs, duty.dutyDivisor),
    framesPerHour: duty && Math.floor((duty.hourlyBudgetMs * 1000) / airtimeUs),
  };
  const problems = [sizeProblem(question, limits)].filter((problem) => problem !== null);
  if (problems.length === 0 && dwell && airtimeUs > DWELL_LIMIT_US) {
    problems.push(`${region} holds a frame to ${limits.dwellLimitMs} ms; send less or use a lower SF.`);
  }
  if (subBand === null) problems.push(`${region} allows no sending at ${frequencyHz / 1e6} MHz.`);
  else if (!downlink && rx1FrequencyHzOf(region, frequencyHz) === null)
    problems.push(`${region} has no uplink channel at ${frequencyHz / 1e6} MHz.`);
  // The tables round 14 dBm ERP, which is 16.15 dBm EIRP, to 16.
  if (limits.maxEirpDbm !== null && Math.round(eirpDbm) > limits.maxEirpDbm) {
    problems.push(
      `${region} allows a node ${limits.maxEirpDbm} dBm EIRP, not ${eirpDbm.toFixed(1)}; lower the power.`,
    );
  }
  return { ...limits, problems };
}

export function explainAirtime(question: AirtimeQuestion): AirtimeExplanation {
  const { sf, bandwidthHz, codingRate, frameBytes } = question;
  const { airtimeUs, symbolUs, ...symbols } = airtimeDetails(question);
  const budget = linkBudget(question);
  return {
    airtimeMs: airtimeUs / 1000,
    sf,
    bandwidthHz,
    codingRate,
    frameBytes,
    appBytes: frameBytes >= FRAME_OVERHEAD_BYTES ? frameBytes - FRAME_OVERHEAD_BYTES : null,
    symbolMs: symbolUs / 1000,
    ...symbols,
    ...budget,
    ...regionLimits(question, airtimeUs, budget.eirpDbm),
  };
}
