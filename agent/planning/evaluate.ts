// One question to the disc model.
import type { Model } from '../wasm/model';
import type { DiscModel, JointFigures, Traffic } from '../wasm/model-disc';
import {
  MODEL_SPECS,
  type ModelParameters,
  type ResolvedScenario,
  discScenarioOf,
  resolveScenario,
} from './model-parameters';
import { type Simulation, simulateDisc } from './monte-carlo';
import { atMostOneOf, readParameters, refuse } from './parameters';

export interface Peak extends JointFigures {
  load: number;
}

export interface ModelResult {
  /** The probability that a frame is decoded. */
  success: number;
  /** With `nodes` or `load`: frames decoded per slot in which any is sent, and per frame length. */
  framesPerBusySlot?: number;
  throughput?: number;
  load?: number;
  /** With `concurrent`: how many of them are decoded on average. */
  framesDecoded?: number;
  /** With `distance`: before fading. */
  meanSnrDb?: number;
  /** With `peak`. Null if the yield still rises at a load of a million. */
  peak?: Peak | null;
  /** With `trials`: the Monte Carlo's success, and its details. */
  simulated?: number;
  simulation?: Simulation;
  scenario: ResolvedScenario;
  traffic: Traffic;
}

function trafficOf(given: ModelParameters): Traffic {
  atMostOneOf(given, 'concurrent', 'nodes', 'load', 'distance');
  const { concurrent = 1, nodes, rate, load, distance } = given;
  if (nodes !== undefined && rate !== undefined) return { nodes, rate };
  if (nodes !== undefined || rate !== undefined) {
    refuse('Give `nodes` together with `rate`, the frames that each sends per frame length (such as 0.1).');
  }
  if (load !== undefined) return { load };
  return distance === undefined ? { concurrent } : { distanceM: distance };
}

function figuresOf(disc: DiscModel, traffic: Traffic): Omit<ModelResult, 'scenario' | 'traffic'> {
  if ('load' in traffic) return { ...disc.atLoad(traffic.load), load: traffic.load };
  if ('nodes' in traffic) {
    return { ...disc.atNodes(traffic.nodes, traffic.rate), load: traffic.nodes * traffic.rate };
  }
  if ('distanceM' in traffic) {
    return { success: disc.coverage(traffic.distanceM), meanSnrDb: disc.meanSnrDb(traffic.distanceM) };
  }
  const success = disc.successGiven(traffic.concurrent);
  return { success, framesDecoded: success * traffic.concurrent };
}

function peakOf(disc: DiscModel): Peak | null {
  const load = disc.peakLoad();
  return Number.isFinite(load) ? { load, ...disc.atLoad(load) } : null;
}

export function evaluateWith(
  model: Model,
  parameters: unknown,
  onProgress?: (fraction: number) => void,
): ModelResult {
  const given = readParameters<ModelParameters>(MODEL_SPECS, parameters);
  const scenario = resolveScenario(model, given);
  const traffic = trafficOf(given);
  const discScenario = discScenarioOf(scenario);
  const disc = model.disc.use(discScenario);
  const figures = figuresOf(disc, traffic);
  if (given.peak) figures.peak = peakOf(disc);
  if (given.trials !== undefined) {
    const run = { trials: given.trials, seed: given.seed ?? 1, onProgress };
    const simulation = simulateDisc(model, discScenario, traffic, run);
    figures.simulated = simulation.success;
    figures.simulation = simulation;
  }
  return Object.assign(figures, { scenario, traffic });
}
