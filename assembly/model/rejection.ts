// How far above an interferer a frame must be. Rows are the wanted SF, columns the interferer's, in dB.
import { LOWEST_SF, SF_COUNT } from './link-budget';

export enum InterSf {
  /** Other SFs do no harm; 6 dB within one. */
  Orthogonal,
  /** Goursaud and Gorce, as in ns-3. */
  Goursaud,
  /** As in the FLoRa simulator. */
  Flora,
}

// prettier-ignore
const GOURSAUD: StaticArray<i8> = [
    6, -16, -18, -19, -19, -20,
  -24,   6, -20, -22, -22, -22,
  -27, -27,   6, -23, -25, -25,
  -30, -30, -30,   6, -26, -28,
  -33, -33, -33, -33,   6, -29,
  -36, -36, -36, -36, -36,   6,
];

// prettier-ignore
const FLORA: StaticArray<i8> = [
    1,  -8,  -9,  -9,  -9,  -9,
  -11,   1, -11, -12, -13, -13,
  -15, -13,   1, -13, -14, -15,
  -19, -18, -17,   1, -17, -18,
  -22, -22, -21, -20,   1, -20,
  -25, -25, -25, -24, -23,   1,
];

/** Minus infinity where the interferer never matters. */
export function captureMarginDb(matrix: InterSf, wantedSf: i32, otherSf: i32): f64 {
  if (matrix == InterSf.Orthogonal && wantedSf != otherSf) return -Infinity;
  const table = matrix == InterSf.Flora ? FLORA : GOURSAUD;
  return <f64>table[(wantedSf - LOWEST_SF) * SF_COUNT + otherSf - LOWEST_SF];
}
