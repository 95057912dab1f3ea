import { lnGamma } from '../special';
import { Complex } from './complex';

const EULER_GAMMA: f64 = 0.5772156649015329;

const sum = new Complex();
const term = new Complex();

/** The law with P[X > x] = x^-p for x above 1, and 0 < p < 2. */
export class Pareto {
  p: f64 = 0;
  /** (Γ(2 - p) - p) / (1 - p): the series' factor of z^p, less its pole at p = 1. */
  private powerFactor: f64 = 0;

  setExponent(p: f64): void {
    const gap = 1 - p;
    this.p = p;
    this.powerFactor =
      Math.abs(gap) < 1e-4
        ? 1 - EULER_GAMMA + gap * (0.9890559953279725 - gap * 0.9074790760808863)
        : (Math.exp(lnGamma(1 + gap)) - p) / gap;
  }

  /** 1 - E[e^(-zX)], continued to every z off the negative real axis. Valid until the next call. */
  complement(re: f64, im: f64): Complex {
    if (re > 40) return sum.set(1, 0);
    // The series cancels, and the continued fraction converges, ever faster as this grows.
    const reach = Math.sqrt(re * re + im * im) + re;
    return reach < 6 ? this.bySeries(re, im) : this.byFraction(re, im, 2 + Math.ceil(130 / reach));
  }

  private bySeries(re: f64, im: f64): Complex {
    const p = this.p;
    const lnSize = 0.5 * Math.log(re * re + im * im);
    const angle = Math.atan2(im, re);
    // The linear term and the pole of z^p's factor cancel where alpha is 2, so they are taken together.
    if (p == 1) sum.set(-lnSize, -angle);
    else sum.setExpm1((p - 1) * lnSize, (p - 1) * angle).over(1 - p, 0);
    sum.times(p * re, p * im).addScaled(term.setExp(p * lnSize, p * angle), this.powerFactor);
    term.set(-re, -im);
    const smallest = 1e-17 * (Math.abs(re) + Math.abs(im));
    for (let n: f64 = 2; Math.abs(term.re) + Math.abs(term.im) > smallest; n++) {
      sum.addScaled(term.times(-re / n, -im / n), p / (n - p));
    }
    return sum;
  }

  /** E[e^(-zX)] is p times the exponential integral of order p + 1. */
  private byFraction(re: f64, im: f64, depth: f64): Complex {
    const p = this.p;
    term.set(0, 0);
    for (let n = depth; n > 0; n--) {
      const belowRe = re + p + 1 + 2 * n - term.re;
      const belowIm = im - term.im;
      term.set(n * (n + p), 0).over(belowRe, belowIm);
    }
    return sum
      .setExp(-re, -im)
      .over(re + p + 1 - term.re, im - term.im)
      .times(-p, 0)
      .plus(1, 0);
  }
}
