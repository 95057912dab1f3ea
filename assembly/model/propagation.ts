// Path loss and fading.
import { noiseFloorDbm } from './link-budget';
import { Fading, Scenario } from './scenario';
import { DB_PER_NEPER, fromDb, gammaTail, normalCdf, normalPdf, toDb } from './special';

const LIGHT_M_PER_S: f64 = 299_792_458;

/** The gain (w / (d + 1))^alpha, with w = c / (4 pi f). */
export function pathGainDb(distanceM: f64, alpha: f64, frequencyHz: f64): f64 {
  return alpha * toDb(LIGHT_M_PER_S / (4 * Math.PI * frequencyHz) / (distanceM + 1));
}

export function meanSnrDb(scenario: Scenario, distanceM: f64): f64 {
  const arrivingDbm = scenario.powerDbm + pathGainDb(distanceM, scenario.alpha, scenario.frequencyHz);
  return arrivingDbm - noiseFloorDbm(scenario.bandwidthHz, scenario.noiseFigureDb);
}

/** The scale of the gamma law with the mean and variance of Rayleigh fading times shadowing. */
export function gammaFitScale(sigma: f64): f64 {
  return 2 * Math.exp(sigma * sigma) - 1;
}

/** The trapezoid rule over a normal variable is exact to rounding with these. */
export const NORMAL_STEP: f64 = 0.1;
export const NORMAL_STEPS: i32 = 90;

/** The probability that fading lifts a frame by more than `gainDb`. */
export function fadingExceeds(fading: Fading, sigma: f64, gainDb: f64): f64 {
  const gain = fromDb(gainDb);
  if (fading == Fading.Rayleigh) return Math.exp(-gain);
  if (fading == Fading.Gamma) return gammaTail(1 / gammaFitScale(sigma), gain / gammaFitScale(sigma));
  if (fading == Fading.Normal && sigma > 0) return normalCdf(-gainDb / DB_PER_NEPER / sigma);
  if (fading != Fading.Lognormal) return gainDb < 0 ? 1 : 0;
  let sum: f64 = 0;
  for (let step = -NORMAL_STEPS; step <= NORMAL_STEPS; step++) {
    const z = <f64>step * NORMAL_STEP;
    sum += normalPdf(z) * Math.exp(-gain * Math.exp(sigma * (sigma / 2 - z)));
  }
  return Math.min(1, sum * NORMAL_STEP);
}

/** The probability that a lone frame from this distance is above the threshold over a constant noise. */
export function coverage(scenario: Scenario, distanceM: f64): f64 {
  if (!scenario.noise) return 1;
  return fadingExceeds(
    scenario.fading,
    scenario.sigma,
    scenario.thresholdDb - meanSnrDb(scenario, distanceM),
  );
}

/** The distribution function of shadowing alone, with mean 1: log-normal, or its gamma approximation. */
export function shadowingCdf(sigma: f64, asGamma: bool, gain: f64): f64 {
  if (!asGamma) return normalCdf(Math.log(gain) / sigma + sigma / 2);
  const shape = 1 / Math.expm1(sigma * sigma);
  return 1 - gammaTail(shape, gain * shape);
}
