// The shapes that a link's SNR may have, in dB, each with a median near 0 and a spread near 1.
import { normalCdf } from '../special';
import { Vector, vectors } from './vector';

export enum Shape {
  Normal,
  /** Rayleigh fading, which in dB has a long lower tail. */
  Rayleigh,
  /** Half-way: Rice fading, or Rayleigh with shadowing. */
  Skewed,
  /** Normal but for a few readings far below the rest, as interference gives. */
  Outliers,
  /** A long upper tail, as the best of several gateways or a link with good spells has. */
  Raised,
}

const SHAPES: i32 = 5;
const REACH: f64 = 16;
const STEPS_PER_UNIT: f64 = 16;
const POINTS: i32 = 514;
const OUTLIER_SHARE: f64 = 0.05;

function rayleighTail(z: f64): f64 {
  return Math.exp(-Math.LN2 * Math.exp((z * Math.PI) / Math.sqrt(6)));
}

function exactTail(shape: Shape, z: f64): f64 {
  const normal = normalCdf(-z);
  if (shape == Shape.Rayleigh) return rayleighTail(z);
  if (shape == Shape.Skewed) return (normal + rayleighTail(z)) / 2;
  if (shape == Shape.Raised) return (normal + 1 - rayleighTail(-z)) / 2;
  if (shape == Shape.Outliers) return (1 - OUTLIER_SHARE) * normal + OUTLIER_SHARE * normalCdf(-(z + 5) / 3);
  return normal;
}

const tails = vectors(SHAPES, POINTS);
const tailMeans = vectors(SHAPES, POINTS);

function tabulate(shape: Shape): void {
  let moment: f64 = 0;
  let previous: f64 = 0;
  for (let point = POINTS - 1; point >= 0; point--) {
    const z = <f64>point / STEPS_PER_UNIT - REACH;
    const tail = exactTail(shape, z);
    moment += (tail - previous) * (z + 0.5 / STEPS_PER_UNIT);
    previous = tail;
    tails[shape].set(point, tail);
    tailMeans[shape].set(point, tail > 1e-12 ? moment / tail : z);
  }
}

for (let shape = 0; shape < SHAPES; shape++) tabulate(shape);

function lookUp(table: Vector, z: f64): f64 {
  if (!(z > -REACH)) return table.at(0);
  const position = ((z < REACH ? z : REACH) + REACH) * STEPS_PER_UNIT;
  const point = <i32>position;
  return table.at(point) + (position - point) * (table.at(point + 1) - table.at(point));
}

/** The probability of exceeding z. */
export function tail(shape: Shape, z: f64): f64 {
  return lookUp(unchecked(tails[shape]), z);
}

/** The mean of the values that exceed z. */
export function tailMean(shape: Shape, z: f64): f64 {
  return Math.max(z, lookUp(unchecked(tailMeans[shape]), z));
}
