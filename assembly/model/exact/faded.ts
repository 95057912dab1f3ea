// Both receivers under fading. A frame's power is its local mean times a gamma variable of shape at most 1
// (exactly 1 for Rayleigh). Levels are natural logarithms of power, with the disc's edge at 0, and lie on
// a lattice, so every integral is a convolution.
import { Lattice } from './lattice';
import { NORMAL_STEP, NORMAL_STEPS, gammaFitScale, meanSnrDb } from '../propagation';
import { Fading, Scenario } from '../scenario';
import { DB_PER_NEPER, clamp, gammaTail, lnGamma, normalPdf } from '../special';
import { CaptureTable } from './capture-table';
import { gauss8 } from './quadrature';

/** This many nepers below a level, what remains of a fade's law is a pure exponential. */
const DEEP: f64 = 25;
/** An exponential variable exceeds e^HIGH with probability 2e-24. */
const HIGH: f64 = 4;
/** From this many points below zero the beta density is smooth enough to be sampled. */
const SMOOTH_POINTS = 24;

const CAPACITY = 4096;
const distances = new Lattice(CAPACITY);
const shadowed = new Lattice(CAPACITY);
const kernel = new Lattice(CAPACITY);
const wanted = new Lattice(CAPACITY);
const harm = new Lattice(CAPACITY);

/** Nepers from one point to the next. */
let step: f64 = 0;
let shape: f64 = 1;
/** The level of the threshold times the noise, less the gamma variable's scale. */
let noiseLevel: f64 = 0;

/** Sets the three numbers above and returns the law of the local mean. */
function localMeans(scenario: Scenario): Lattice {
  const radius = scenario.radiusM;
  const range = scenario.alpha * Math.log1p(radius);
  const scale = scenario.fading == Fading.Gamma ? gammaFitScale(scenario.sigma) : 1;
  const isShadowed = scenario.fading == Fading.Lognormal;
  // A small disc leaves the fade's sharp upper tail unblurred, and can afford a finer lattice.
  step = clamp((range + (isShadowed ? 12 * scenario.sigma : 0)) / 160, 0.04, 0.125);
  shape = 1 / scale;
  noiseLevel = (scenario.thresholdDb - meanSnrDb(scenario, radius)) / DB_PER_NEPER - Math.log(scale);

  distances.span(0, range / step);
  for (gauss8.over(0, range, 4 * step); gauss8.next();) {
    const distance = Math.expm1((range - gauss8.x) / scenario.alpha);
    const density = (2 * distance * (distance + 1)) / (scenario.alpha * radius * radius);
    distances.deposit(gauss8.x / step, density * gauss8.dx);
  }
  return isShadowed ? withShadowing(scenario.sigma) : distances;
}

function withShadowing(sigma: f64): Lattice {
  const median = (-sigma * sigma) / 2;
  const spread = sigma * NORMAL_STEP * <f64>NORMAL_STEPS;
  kernel.span((median - spread) / step, (median + spread) / step);
  for (let index = -NORMAL_STEPS; index <= NORMAL_STEPS; index++) {
    const z = <f64>index * NORMAL_STEP;
    kernel.deposit((median + sigma * z) / step, normalPdf(z) * NORMAL_STEP);
  }
  shadowed.reset(distances.first + kernel.first, distances.last + kernel.last);
  shadowed.convolve(distances, kernel);
  return shadowed;
}

/** The density of the logarithm of a Beta(shape, 1 - shape) variable. */
function betaDensity(level: f64): f64 {
  return (Math.sin(Math.PI * shape) / Math.PI) * Math.pow(Math.expm1(-level), -shape);
}

function depositBeta(from: f64, to: f64, widestPanel: f64): void {
  for (gauss8.over(from, to, widestPanel); gauss8.next();) {
    kernel.deposit(gauss8.x, betaDensity(gauss8.x * step) * step * gauss8.dx);
  }
}

/** Puts that law into `kernel`, down to the point `lowest` at least. */
function layBeta(lowest: i32): void {
  kernel.span(Math.min(<f64>lowest, -DEEP / step), 0);
  depositBeta(-2 * SMOOTH_POINTS, -1, 1);
  for (let edge: f64 = -1; edge < -1e-10; edge /= 3) depositBeta(edge, edge / 3, 1);
  for (let point = kernel.first; point <= -SMOOTH_POINTS; point++) {
    kernel.set(point, betaDensity(<f64>point * step) * step);
  }
  // The density has a pole at 0, which takes all the mass that is not elsewhere.
  const belowLattice = kernel.get(kernel.first) / Math.expm1(shape * step);
  kernel.add(0, 1 - kernel.sum() - belowLattice);
}

/**
 * With no noise even the deepest fades can succeed, and a small shape puts most frames there. Their mass
 * and their chance of being spared by an interferer fall alike, so the second is uniform below `spared`.
 */
function addDeepFades(table: CaptureTable, mass: f64, spared: f64): void {
  for (let to: f64 = 1; to > 0;) {
    const from = to > 1e-3 ? to / 2 : 0;
    for (gauss8.over(from, to); gauss8.next();) table.add(mass * gauss8.dx, 1 - spared * (1 - gauss8.x));
    to = from;
  }
}

/**
 * A gamma variable is an exponential one times a beta one. Given the rest of the wanted power, then, each
 * interferer and the noise spare the frame independently, with their Laplace transforms as probabilities.
 */
export function tabulateFadedMultiCapture(scenario: Scenario, table: CaptureTable): void {
  const means = localMeans(scenario);
  const threshold = scenario.thresholdDb / DB_PER_NEPER;
  let levels = means;
  if (shape < 1) {
    const lowest = (scenario.noise ? noiseLevel : Math.min(0, threshold)) - DEEP;
    layBeta(<i32>(lowest / step) - means.last);
    wanted.reset(<i32>(lowest / step), means.last + kernel.last);
    wanted.convolve(means, kernel);
    levels = wanted;
  }

  kernel.reset(levels.first - means.last, levels.last - means.first);
  for (let point = kernel.first; point <= kernel.last; point++) {
    kernel.set(point, -Math.expm1(-shape * Math.log1p(Math.exp(threshold - <f64>point * step))));
  }
  harm.reset(levels.first, levels.last);
  harm.convolve(means, kernel);

  if (shape < 1 && !scenario.noise) {
    // The lattice hands over to an integral half a step above its first point, by Euler and Maclaurin.
    const first = levels.first;
    const halfStep = Math.exp((shape * step) / 2);
    addDeepFades(table, (levels.get(first) * halfStep) / (shape * step), (1 - harm.get(first)) * halfStep);
    levels.set(first, levels.get(first) / 24);
    levels.set(first + 1, (levels.get(first + 1) * 23) / 24);
  }
  for (let point = levels.first; point <= levels.last; point++) {
    const noiseRatio = scenario.noise ? Math.exp(noiseLevel - <f64>point * step) : 0;
    table.add(levels.get(point) / (1 + noiseRatio), harm.get(point));
  }
}

/** Integrates over the wanted power; the harm is the chance that another frame comes within the margin. */
export function tabulateFadedSingleCapture(scenario: Scenario, table: CaptureTable): void {
  const means = localMeans(scenario);
  const margin = scenario.marginDb / DB_PER_NEPER / step;
  const lowest = scenario.noise ? noiseLevel / step : <f64>means.first - DEEP / step;
  const highest = <f64>means.last + HIGH / step;
  if (lowest >= highest) return;

  harm.span(lowest - margin, highest);
  kernel.reset(harm.first - means.last, min(harm.last - means.first, <i32>(HIGH / step)));
  for (let point = kernel.first; point <= kernel.last; point++) {
    kernel.set(point, gammaTail(shape, Math.exp(<f64>point * step)));
  }
  harm.convolve(means, kernel);

  const lnScale = lnGamma(shape);
  for (let point = kernel.first; point <= kernel.last; point++) {
    const level = <f64>point * step;
    kernel.set(point, step * Math.exp(shape * level - Math.exp(level) - lnScale));
  }
  wanted.span(lowest, highest);
  wanted.convolve(means, kernel);

  for (gauss8.over(lowest, highest, 5); gauss8.next();) {
    table.add(wanted.interpolate(gauss8.x) * gauss8.dx, harm.interpolate(gauss8.x - margin));
  }
  if (!scenario.noise)
    addDeepFades(table, 1 - harm.interpolate(lowest), 1 - harm.interpolate(lowest - margin));
}
