// How a gateway behaves near an SF's SNR limit. Simulators and data sheets draw a sharp line. Real
// gateways lose frames gradually, and still decode half of those a little below the limit.
import { LOWEST_SF, snrLimitDb } from '../link-budget';
import { clamp, normalCdf } from '../special';

export enum Edge {
  Sharp,
  /** Gateways differ in how far below the limit their gradual edge lies. */
  Shallow,
  Gradual,
  Deep,
}

export const EDGES: i32 = 4;

const GRADUAL_OFFSET_DB: f64 = -1.25;
const OFFSET_STEP_DB: f64 = 0.75;
const GRADUAL_WIDTH_DB: f64 = 0.5;
/** What rounding to whole decibels adds. */
const BIN_VARIANCE: f64 = 1.0 / 12;

/** For a `share` from 0 to 1, where `gradual` is the chance that the edge is not sharp. */
export function edgeAt(share: f64, gradual: f64): Edge {
  return share < gradual ? Edge.Shallow + <i32>((3 * share) / gradual) : Edge.Sharp;
}

/** The SNR at which half of the frames are decoded. */
export function edgeDb(edge: Edge, sf: i32): f64 {
  return (
    snrLimitDb(LOWEST_SF + sf) +
    (edge == Edge.Sharp ? 0 : GRADUAL_OFFSET_DB - OFFSET_STEP_DB * (edge - Edge.Gradual))
  );
}

export function edgeWidthDb(edge: Edge): f64 {
  return edge == Edge.Sharp ? 0 : GRADUAL_WIDTH_DB;
}

/** The share of the frames in the 1 dB bin round `snrDb` that are decoded. */
export function decoded(edge: Edge, sf: i32, snrDb: f64): f64 {
  const above = snrDb - edgeDb(edge, sf);
  if (edge == Edge.Sharp || Math.abs(above) > 5) return clamp(above + 0.5, 0, 1);
  return normalCdf(above / Math.sqrt(GRADUAL_WIDTH_DB * GRADUAL_WIDTH_DB + BIN_VARIANCE));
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
