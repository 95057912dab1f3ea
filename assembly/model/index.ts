// model.wasm. It imports nothing, and allocates only while it starts, so its memory never grows.
export {
  bitRateBps,
  eirpDbm,
  erpDbm,
  noiseFloorDbm,
  offTimeMs,
  processingGainDb,
  sensitivityDbm,
  snrLimitDb,
  thesisThresholdDb,
} from './link-budget';
export { captureMarginDb } from './rejection';
export { erlangB, gammaTail, normalCdf } from './special';
