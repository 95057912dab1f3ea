// The model's calls for Node.js. Each checks its parameters, whatever their type claims, and throws a
// UsageError that names the parameter, its unit and its range. Results are plain JSON.
import { loadModel } from '../wasm/model-node';
import type { Outcome } from '../wasm/model-population';
import {
  type CoverageCurve,
  type CoverageParameters,
  type CurveParameters,
  type ModelCurve,
  coverageWith,
  curveWith,
} from './curves';
import { type ModelResult, evaluateWith } from './evaluate';
import type { ModelParameters } from './model-parameters';
import { planWith } from './plan';
import type { PlanParameters } from './plan-parameters';
import type { Plan } from './plan-result';
import { type Population, predictPopulationWith } from './population';

export type { Link, Outcome } from '../wasm/model-population';
export type { CoverageCurve, CoverageParameters, CurveParameters, ModelCurve } from './curves';
export type { ModelResult } from './evaluate';
export type { ModelParameters, ScenarioParameters } from './model-parameters';
export type { Simulation } from './monte-carlo';
export type { LossCause } from './plan-cell';
export type { PlanParameters, PlanSettings, SurveyFit } from './plan-parameters';
export type { Plan } from './plan-result';
export type { Population } from './population';

/** One scenario under one kind of traffic. `onProgress` follows the Monte Carlo, and must not call the model. */
export function evaluateModel(
  parameters: ModelParameters = {},
  onProgress?: (fraction: number) => void,
): ModelResult {
  return evaluateWith(loadModel(), parameters, onProgress);
}

/** Success and frames decoded for every number of nodes from 1 up. */
export function modelCurve(parameters: CurveParameters = {}): ModelCurve {
  return curveWith(loadModel(), parameters);
}

/** The probability that a lone frame is heard, by distance, at one SF or in SF rings. */
export function coverageCurve(parameters: CoverageParameters = {}): CoverageCurve {
  return coverageWith(loadModel(), parameters);
}

/** What one gateway delivers for a fleet, how many devices fit, and what limits that. */
export function plan(parameters: PlanParameters = {}): Plan {
  return planWith(loadModel(), parameters);
}

/** The fate of each link's frames among all the others. For the simulator: it does not check its input. */
export function predictPopulation(population: Population): Outcome[] {
  return predictPopulationWith(loadModel(), population);
}
