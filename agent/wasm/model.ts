// The calls of model.wasm. Nothing here needs Node.js: the page's planner runs it in the browser.
import { REGIONS, type RegionName } from '../domain/region';
import { type DiscExports, DiscModel } from './model-disc';
import { INTER_SF_MATRICES, type InterSfMatrix } from './model-enums';
import { type PopulationExports, PopulationModel } from './model-population';

export { INTER_SF_MATRICES, type InterSfMatrix };

/** Functions of numbers alone, called as they are. `codewordBits` is 5 for coding rate 4/5. */
export interface Formulas {
  /** The lowest SNR that real gateways decode. */
  snrLimitDb(sf: number): number;
  thesisThresholdDb(sf: number): number;
  noiseFloorDbm(bandwidthHz: number, noiseFigureDb: number): number;
  sensitivityDbm(sf: number, bandwidthHz: number, noiseFigureDb: number): number;
  bitRateBps(sf: number, bandwidthHz: number, codewordBits: number): number;
  processingGainDb(sf: number, codewordBits: number): number;
  eirpDbm(conductedDbm: number, antennaGainDbi: number): number;
  erpDbm(eirpDbm: number): number;
  pathGainDb(distanceM: number, alpha: number, frequencyHz: number): number;
  /** Of an uplink with this application payload. */
  appAirtimeUs(sf: number, bandwidthHz: number, appBytes: number, codewordBits: number): number;
  shadowingCdf(sigma: number, asGamma: boolean, gain: number): number;
  erlangB(erlangs: number, servers: number): number;
  normalCdf(z: number): number;
  gammaTail(shape: number, x: number): number;
}

export interface ModelExports extends Formulas, DiscExports, PopulationExports {
  memory: { buffer: ArrayBuffer };
  answerAddress(): number;
  captureMarginDb(matrix: number, wantedSf: number, otherSf: number): number;
  largestPayloadBytes(region: number, sf: number, bandwidthHz: number, dwellLimited: boolean): number;
  firstChannelHz(region: number): number;
  dutyCycleLimit(region: number): number;
  maxEirpDbm(region: number): number;
}

export interface RegionLimits {
  frequencyHz: number;
  /** 1 where there is no limit. */
  dutyCycle: number;
  maxEirpDbm: number;
  /** 0 where the region has no such uplink. */
  largestPayloadBytes(sf: number, bandwidthHz: number, dwellLimited: boolean): number;
}

/** Its callers check every range first; agent/planning is the safe way in. */
export class Model {
  readonly formulas: Formulas;
  readonly disc: DiscModel;
  readonly population: PopulationModel;

  constructor(private readonly wasm: ModelExports) {
    const answer = (index: number): number =>
      new DataView(wasm.memory.buffer).getFloat64(wasm.answerAddress() + 8 * index, true);
    this.formulas = wasm;
    this.disc = new DiscModel(wasm, answer);
    this.population = new PopulationModel(wasm, answer);
  }

  get memoryBytes(): number {
    return this.wasm.memory.buffer.byteLength;
  }

  /** How far above an overlapping frame the wanted one must be; -Infinity where that never matters. */
  captureMarginDb(matrix: InterSfMatrix, wantedSf: number, otherSf: number): number {
    return this.wasm.captureMarginDb(INTER_SF_MATRICES.indexOf(matrix), wantedSf, otherSf);
  }

  regionLimits(name: RegionName): RegionLimits {
    const region = REGIONS.indexOf(name);
    return {
      frequencyHz: this.wasm.firstChannelHz(region),
      dutyCycle: this.wasm.dutyCycleLimit(region),
      maxEirpDbm: this.wasm.maxEirpDbm(region),
      largestPayloadBytes: (...uplink) => this.wasm.largestPayloadBytes(region, ...uplink),
    };
  }
}
