// How a gateway behaves near an SF's SNR limit. Simulators and data sheets draw a sharp line. Real
// gateways lose frames gradually, and still decode half of those a little below the limit.
import { LOWEST_SF, snrLimitDb } from '../link-budget';
import { clamp, normalCdf } from '../special';

export enum Edge {
  Sharp,
  Gradual,
}

const GRADUAL_OFFSET_DB: f64 = -1;
const GRADUAL_WIDTH_DB: f64 = 1;

/** The SNR at which half of the frames are decoded. */
export function edgeDb(edge: Edge, sf: i32): f64 {
  return snrLimitDb(LOWEST_SF + sf) + (edge == Edge.Gradual ? GRADUAL_OFFSET_DB : 0);
}

export function edgeWidthDb(edge: Edge): f64 {
  return edge == Edge.Gradual ? GRADUAL_WIDTH_DB : 0;
}

/** The share of the frames in the 1 dB bin round `snrDb` that are decoded. */
export function decoded(edge: Edge, sf: i32, snrDb: f64): f64 {
  const above = snrDb - edgeDb(edge, sf);
  if (edge == Edge.Sharp || Math.abs(above) > 5) return clamp(above + 0.5, 0, 1);
  return normalCdf(above / GRADUAL_WIDTH_DB);
}

/** A reading this far under the limit cannot be put down to rounding. */
const ROUNDING_DB: f64 = 0.5;
/** Of the frames near the limit, the share that a gradual edge lets in from below it, at the least. */
const SHARE_BELOW: f64 = 0.1;
/** The same for a sharp edge, through noise in the reading. */
const STRAY_SHARE: f64 = 0.002;

/** What one received frame adds to the log odds that its gateway's edge is gradual. */
export function edgeEvidence(sf: i32, snrDb: f64): f64 {
  const above = snrDb - edgeDb(Edge.Sharp, sf);
  if (above < -ROUNDING_DB) return Math.log(SHARE_BELOW / STRAY_SHARE);
  return above < 1.5 ? Math.log((1 - SHARE_BELOW) / (1 - STRAY_SHARE)) : 0;
}
