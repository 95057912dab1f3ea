// The host's calls for the disc model. `setScenario` comes first; the host has checked every range.
import { answer } from './answer';
import { Solver } from './exact/solver';
import { coverage, meanSnrDb } from './propagation';
import { Fading, Receiver, Scenario } from './scenario';
import { MonteCarlo } from './simulation/monte-carlo';

const scenario = new Scenario();
const solver = new Solver();
const monteCarlo = new MonteCarlo(scenario);
let prepared = false;

export function setScenario(
  radiusM: f64,
  alpha: f64,
  sigma: f64,
  thresholdDb: f64,
  powerDbm: f64,
  frequencyHz: f64,
  bandwidthHz: f64,
  noiseFigureDb: f64,
  noise: bool,
  fading: Fading,
  receiver: Receiver,
  marginDb: f64,
): void {
  scenario.radiusM = radiusM;
  scenario.alpha = alpha;
  scenario.sigma = sigma;
  scenario.thresholdDb = thresholdDb;
  scenario.powerDbm = powerDbm;
  scenario.frequencyHz = frequencyHz;
  scenario.bandwidthHz = bandwidthHz;
  scenario.noiseFigureDb = noiseFigureDb;
  scenario.noise = noise;
  scenario.fading = fading;
  scenario.receiver = receiver;
  scenario.marginDb = marginDb;
  prepared = false;
}

/** Coverage and the Monte Carlo need no table, so it is built on first use. */
function solved(): Solver {
  if (!prepared) solver.prepare(scenario);
  prepared = true;
  return solver;
}

function answerJoint(): void {
  answer[0] = solver.success;
  answer[1] = solver.framesPerBusySlot;
  answer[2] = solver.throughput;
}

export function snrAt(distanceM: f64): f64 {
  return meanSnrDb(scenario, distanceM);
}

export function coverageAt(distanceM: f64): f64 {
  return coverage(scenario, distanceM);
}

export function prepareCurve(length: i32): void {
  solved().prepareCurve(length);
}

export function successGiven(concurrent: i32): f64 {
  return solved().givenConcurrent(concurrent);
}

export function jointAtNodes(nodes: i32, rate: f64): void {
  solved().atNodes(nodes, rate);
  answerJoint();
}

export function jointAtLoad(load: f64): void {
  solved().atLoad(load);
  answerJoint();
}

export function peakLoad(): f64 {
  return solved().peakLoad();
}

export function accessShare(nodes: i32, rate: f64, count: i32): f64 {
  return solver.accessShare(nodes, rate, count);
}

export function beginTrials(seed: u32): void {
  monteCarlo.begin(seed);
}

export function runCollisions(trials: i32, concurrent: i32): void {
  for (let trial = 0; trial < trials; trial++) monteCarlo.collide(concurrent);
}

export function runTraffic(trials: i32, nodes: f64, load: f64): void {
  for (let trial = 0; trial < trials; trial++) monteCarlo.offer(nodes, load);
}

export function runProbes(trials: i32, distanceM: f64): void {
  for (let trial = 0; trial < trials; trial++) monteCarlo.probe(distanceM);
}

export function trialSums(): void {
  answer[0] = monteCarlo.sent;
  answer[1] = monteCarlo.decoded;
  answer[2] = monteCarlo.sentSquared;
  answer[3] = monteCarlo.decodedSquared;
  answer[4] = monteCarlo.sentTimesDecoded;
}

/** -1 past the end, here and in `trialsOfSize`. */
export function trialsYielding(frames: i32): f64 {
  return frames < monteCarlo.yields.length ? monteCarlo.yields[frames] : -1;
}

export function trialsOfSize(frames: i32): f64 {
  return frames < monteCarlo.sizes.length ? monteCarlo.sizes[frames] : -1;
}
