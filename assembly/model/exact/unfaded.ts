// Both receivers with path loss alone. Powers are in units of the power from the disc's edge.
import { meanSnrDb } from '../propagation';
import { Scenario } from '../scenario';
import { fromDb, lnGamma, normalCdf } from '../special';
import { CaptureTable } from './capture-table';
import { Complex } from './complex';
import { Pareto } from './pareto';
import { gauss16, gauss8 } from './quadrature';

/** How far right of the origin a contour rises, in units of 1 / power. More damps more, and cancels more. */
const DAMPING: f64 = 8;
const HEIGHT: f64 = 700;
/** Near 0 dB the jumps of two frames' densities at the edge coincide, and the integrand stops oscillating. */
const RESONANT_HEIGHT: f64 = 1800;
/** A contour fades out over a few of these, which cancels what still oscillates. */
const TAPER: f64 = 15;

const steep = new Pareto();
const shallow = new Pareto();
const weight = new Complex();
const harm = new Complex();

/** The law of power over a disc is a signed sum of two Pareto laws from the edge and two from the centre. */
class End {
  power: f64 = 1;
  steepShare: f64 = 0;
  shallowShare: f64 = 0;

  /** Adds this end's part of 1 - E[e^(-sP)] to `total`. */
  addComplement(total: Complex, re: f64, im: f64): void {
    total.addScaled(steep.complement(re * this.power, im * this.power), this.steepShare);
    total.addScaled(shallow.complement(re * this.power, im * this.power), this.shallowShare);
  }
}

const edge = new End();
const centre = new End();
let threshold: f64 = 0;
let noise: f64 = 0;

/** Adds the term at s, whose `weight` is set: the noise and each interferer bring their transform at b·s. */
function addTerm(table: CaptureTable, re: f64, im: f64): void {
  weight.over(1 + threshold * noise * re, threshold * noise * im);
  edge.addComplement(harm.set(0, 0), threshold * re, threshold * im);
  centre.addComplement(harm, threshold * re, threshold * im);
  table.addComplex(weight.re, weight.im, harm.re, harm.im);
}

function addRisingContour(table: CaptureTable, end: End, height: f64): void {
  const re = DAMPING / end.power;
  for (gauss16.over(0, height, 16); gauss16.next();) {
    const im = gauss16.x / end.power;
    const taper = normalCdf((height - gauss16.x) / TAPER - 6);
    end.addComplement(weight.set(-end.steepShare - end.shallowShare, 0), -re, -im);
    weight.over(DAMPING, gauss16.x).times((-taper * gauss16.dx) / Math.PI, 0);
    addTerm(table, re, im);
  }
}

/**
 * Inverts the Laplace transform of P - b (I + N). The edge's and the centre's parts of E[e^(sP)] oscillate
 * at rates up to 28 decades apart, so each gets a contour at its own scale. The edge's reaches its scale
 * along the real axis, where its imaginary part is a plain power of s.
 */
export function tabulateUnfadedMultiCapture(scenario: Scenario, table: CaptureTable): void {
  const radius = scenario.radiusM;
  threshold = fromDb(scenario.thresholdDb);
  noise = scenario.noise ? fromDb(-meanSnrDb(scenario, radius)) : 0;
  steep.setExponent(2 / scenario.alpha);
  shallow.setExponent(1 / scenario.alpha);
  centre.power = Math.pow(1 + radius, scenario.alpha);
  centre.steepShare = -1 / (radius * radius);
  centre.shallowShare = 2 / (radius * radius);
  edge.steepShare = -centre.steepShare * (1 + radius) * (1 + radius);
  edge.shallowShare = -centre.shallowShare * (1 + radius);

  addRisingContour(table, centre, HEIGHT);
  addRisingContour(table, edge, Math.abs(scenario.thresholdDb) < 0.5 ? RESONANT_HEIGHT : HEIGHT);
  const steepFactor = edge.steepShare / Math.exp(lnGamma(steep.p));
  const shallowFactor = edge.shallowShare / Math.exp(lnGamma(shallow.p));
  for (gauss8.over(Math.log(DAMPING / centre.power), Math.log(DAMPING), 1); gauss8.next();) {
    const root = Math.exp(shallow.p * gauss8.x);
    weight.set((steepFactor * root + shallowFactor) * root * gauss8.dx, 0);
    addTerm(table, Math.exp(gauss8.x), 0);
  }
}

/** Integrates over the wanted node's distance; the harm is the share of the disc within the margin of it. */
export function tabulateUnfadedSingleCapture(scenario: Scenario, table: CaptureTable): void {
  const radius = scenario.radiusM;
  const stretch = fromDb(scenario.marginDb / scenario.alpha);
  const reachM = fromDb((meanSnrDb(scenario, 0) - scenario.thresholdDb) / scenario.alpha) - 1;
  const heardM = scenario.noise ? Math.max(0, Math.min(radius, reachM)) : radius;
  // Beyond this distance every interferer is fatal.
  const hopeM = Math.max(0, Math.min(heardM, (radius + 1) / stretch - 1));
  table.add((heardM * heardM - hopeM * hopeM) / (radius * radius), 1);
  // Heavy load leaves only the nearest nodes, so the panels shrink towards the gateway.
  for (let to = hopeM; to > 0;) {
    const from = to > radius * 1e-4 ? to / 2 : 0;
    for (gauss16.over(from, to); gauss16.next();) {
      const fatalShare = ((gauss16.x + 1) * stretch - 1) / radius;
      table.add((2 * gauss16.x * gauss16.dx) / (radius * radius), fatalShare * fatalShare);
    }
    to = from;
  }
}
