// The calls of model.wasm. Nothing here needs Node.js: the page's planner runs it in the browser.

/** In the order of InterSf in assembly/model/rejection.ts. */
export const INTER_SF_MATRICES = ['orthogonal', 'goursaud', 'flora'] as const;
export type InterSfMatrix = (typeof INTER_SF_MATRICES)[number];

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
  offTimeMs(airtimeMs: number, dutyCycle: number): number;
  erlangB(erlangs: number, servers: number): number;
  normalCdf(z: number): number;
  gammaTail(shape: number, x: number): number;
}

export interface ModelExports extends Formulas {
  captureMarginDb(matrix: number, wantedSf: number, otherSf: number): number;
}

export class Model {
  readonly formulas: Formulas;

  constructor(private readonly wasm: ModelExports) {
    this.formulas = wasm;
  }

  /** How far above an overlapping frame the wanted one must be; -Infinity where that never matters. */
  captureMarginDb(matrix: InterSfMatrix, wantedSf: number, otherSf: number): number {
    return this.wasm.captureMarginDb(INTER_SF_MATRICES.indexOf(matrix), wantedSf, otherSf);
  }
}
