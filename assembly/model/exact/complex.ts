/** A complex number that is changed in place, since nothing may be allocated. Methods return `this`. */
export class Complex {
  re: f64 = 0;
  im: f64 = 0;

  set(re: f64, im: f64): Complex {
    this.re = re;
    this.im = im;
    return this;
  }

  plus(re: f64, im: f64): Complex {
    return this.set(this.re + re, this.im + im);
  }

  addScaled(other: Complex, factor: f64): Complex {
    return this.plus(other.re * factor, other.im * factor);
  }

  times(re: f64, im: f64): Complex {
    return this.set(this.re * re - this.im * im, this.re * im + this.im * re);
  }

  over(re: f64, im: f64): Complex {
    const scale = 1 / (re * re + im * im);
    return this.times(re * scale, -im * scale);
  }

  setExp(re: f64, im: f64): Complex {
    const size = Math.exp(re);
    return this.set(size * Math.cos(im), size * Math.sin(im));
  }

  /** e^z - 1, with all its digits near 0. */
  setExpm1(re: f64, im: f64): Complex {
    const halfSine = Math.sin(im / 2);
    return this.set(Math.expm1(re) * Math.cos(im) - 2 * halfSine * halfSine, Math.exp(re) * Math.sin(im));
  }
}
