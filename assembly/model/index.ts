// model.wasm. It imports nothing, and allocates only while it starts, so its memory never grows.
export {
  bitRateBps,
  eirpDbm,
  erpDbm,
  noiseFloorDbm,
  processingGainDb,
  sensitivityDbm,
  snrLimitDb,
  thesisThresholdDb,
} from './link-budget';
export { captureMarginDb } from './rejection';
export { erlangB, gammaTail, normalCdf } from './special';
export { pathGainDb, shadowingCdf } from './propagation';
export { answerAddress } from './answer';
export * from './disc-exports';
export * from './population-exports';
export * from './radio-exports';
export * from './estimator';
