import { clamp } from '../special';

const CAPACITY = 8192;
/** Terms below this cannot show, even when multiplied by a million frames. */
const NEGLIGIBLE: f64 = 1e-20;

/** ln |1 - harm|, which keeps its digits when the harm is tiny. */
function lnSparing(harmRe: f64, harmIm: f64): f64 {
  if (harmIm == 0 && harmRe < 1) return Math.log1p(-harmRe);
  return Math.max(-700, 0.5 * Math.log1p(Math.max(-1, harmRe * (harmRe - 2) + harmIm * harmIm)));
}

/**
 * A scenario reduced to one sum: against m interferers a frame succeeds with Σ weight · (1 - harm)^m.
 * Mostly a term stands for one power of the wanted frame, and its harm is the chance that one interferer
 * ruins it. Without fading the terms lie along a contour, and both numbers are complex.
 */
export class CaptureTable {
  private size: i32 = 0;
  private readonly weightRe: StaticArray<f64> = new StaticArray<f64>(CAPACITY);
  private readonly weightIm: StaticArray<f64> = new StaticArray<f64>(CAPACITY);
  private readonly harmRe: StaticArray<f64> = new StaticArray<f64>(CAPACITY);
  private readonly harmIm: StaticArray<f64> = new StaticArray<f64>(CAPACITY);

  clear(): void {
    this.size = 0;
  }

  add(weight: f64, harm: f64): void {
    this.addComplex(weight, 0, clamp(harm, 0, 1), 0);
  }

  addComplex(weightRe: f64, weightIm: f64, harmRe: f64, harmIm: f64): void {
    if (Math.abs(weightRe) + Math.abs(weightIm) < NEGLIGIBLE) return;
    this.weightRe[this.size] = weightRe;
    this.weightIm[this.size] = weightIm;
    this.harmRe[this.size] = harmRe;
    this.harmIm[this.size++] = harmIm;
  }

  /** Success against a Poisson number of interferers. */
  againstPoisson(mean: f64): f64 {
    let sum: f64 = 0;
    for (let term = 0; term < this.size; term++) {
      const decay = mean * this.harmRe[term];
      if (decay > 60) continue;
      const turn = mean * this.harmIm[term];
      const weight = this.weightRe[term];
      const turned = turn == 0 ? weight : weight * Math.cos(turn) + this.weightIm[term] * Math.sin(turn);
      sum += Math.exp(-decay) * turned;
    }
    return clamp(sum, 0, 1);
  }

  /** Success against `first`, `first + stride` and so on interferers, `count` values in all. */
  sweep(first: i32, stride: i32, count: i32, success: StaticArray<f64>): void {
    for (let index = 0; index < count; index++) success[index] = 0;
    for (let term = 0; term < this.size; term++)
      this.sweepTerm(term, <f64>first, <f64>stride, count, success);
    for (let index = 0; index < count; index++) success[index] = clamp(success[index], 0, 1);
  }

  private sweepTerm(term: i32, first: f64, stride: f64, count: i32, success: StaticArray<f64>): void {
    const lnSize = lnSparing(this.harmRe[term], this.harmIm[term]);
    const size = Math.exp(first * lnSize);
    if (size < NEGLIGIBLE) return;
    const angle = Math.atan2(-this.harmIm[term], 1 - this.harmRe[term]);
    const cos = size * Math.cos(first * angle);
    const sin = size * Math.sin(first * angle);
    let re = this.weightRe[term] * cos - this.weightIm[term] * sin;
    let im = this.weightRe[term] * sin + this.weightIm[term] * cos;
    success[0] += re;
    if (count == 1) return;
    const stepSize = Math.exp(stride * lnSize);
    const stepRe = stepSize * Math.cos(stride * angle);
    const stepIm = stepSize * Math.sin(stride * angle);
    for (let index = 1; index < count && Math.abs(re) + Math.abs(im) > NEGLIGIBLE; index++) {
      const nextRe = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = nextRe;
      unchecked((success[index] += re));
    }
  }
}
