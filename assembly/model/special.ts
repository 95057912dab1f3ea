// Special functions and units. Nothing here allocates.

export const DB_PER_NEPER: f64 = 10 / Math.LN10;

const SQRT_TWO_PI: f64 = 2.5066282746310002;

export function fromDb(db: f64): f64 {
  return Math.exp(db / DB_PER_NEPER);
}

export function toDb(ratio: f64): f64 {
  return DB_PER_NEPER * Math.log(ratio);
}

export function clamp(value: f64, low: f64, high: f64): f64 {
  return Math.min(high, Math.max(low, value));
}

export function normalPdf(z: f64): f64 {
  return Math.exp(-0.5 * z * z) / SQRT_TWO_PI;
}

/** Hart's rational approximation, and Laplace's continued fraction far out. The lower tail keeps 8 digits. */
export function normalCdf(z: f64): f64 {
  const x = Math.abs(z);
  let tail: f64;
  if (x < 7) {
    let above = 0.0352624965998911 * x + 0.700383064443688;
    above = ((above * x + 6.37396220353165) * x + 33.912866078383) * x + 112.079291497871;
    above = (above * x + 221.213596169931) * x + 220.206867912376;
    let below = (0.0883883476483184 * x + 1.75566716318264) * x + 16.064177579207;
    below = ((below * x + 86.7807322029461) * x + 296.564248779674) * x + 637.333633378831;
    below = (below * x + 793.826512519948) * x + 440.413735824752;
    tail = (Math.exp(-0.5 * x * x) * above) / below;
  } else {
    let fraction = x;
    for (let depth: f64 = 8; depth > 0; depth--) fraction = x + depth / fraction;
    tail = normalPdf(x) / fraction;
  }
  return z > 0 ? 1 - tail : tail;
}

/** ln Γ(x) for x > 0, by Stirling's series once x has been raised to 12. */
export function lnGamma(x: f64): f64 {
  let product: f64 = 1;
  for (; x < 12; x++) product *= x;
  const r = 1 / (x * x);
  const series = 1 / 12.0 - r * (1 / 360.0 - r * (1 / 1260.0 - r * (1 / 1680.0 - r / 1188)));
  return (x - 0.5) * Math.log(x) - x + Math.log(SQRT_TWO_PI / product) + series / x;
}

/** The probability that a gamma variable of this shape and scale 1 exceeds x. */
export function gammaTail(shape: f64, x: f64): f64 {
  if (x <= 0) return 1;
  if (shape == 1) return Math.exp(-x);
  const front = Math.exp(shape * Math.log(x) - x - lnGamma(shape));
  if (x < shape + 2) {
    let term = 1 / shape;
    let sum = term;
    for (let n: f64 = 1; term > sum * 1e-17; n++) {
      term *= x / (shape + n);
      sum += term;
    }
    return Math.max(0, 1 - front * sum);
  }
  if (!(front > 0)) return 0;
  let fraction: f64 = 0;
  for (let n = Math.ceil(8 + 100 / x + 3 * Math.sqrt(shape)); n > 0; n--) {
    fraction = (n * (n - shape)) / (x + 2 * n + 1 - shape - fraction);
  }
  return front / (x + 1 - shape - fraction);
}

/** The share of arrivals that find every server busy, when `erlangs` of work is offered to them. */
export function erlangB(erlangs: f64, servers: i32): f64 {
  let blocked: f64 = 1;
  for (let n = 1; n <= servers; n++) blocked = (erlangs * blocked) / (<f64>n + erlangs * blocked);
  return blocked;
}
