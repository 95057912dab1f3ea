import { SCENARIO_DEFAULTS, discScenarioOf } from '../planning/model-parameters';
import { type Simulation, type Trials, simulateDisc } from '../planning/monte-carlo';
import type { Model } from '../wasm/model';
import type { DiscModel, DiscScenario, Traffic } from '../wasm/model-disc';
import type { Point } from './figure';

/** How a scenario differs from the thesis' default one. */
export type Changes = Partial<DiscScenario>;

const THESIS = discScenarioOf(SCENARIO_DEFAULTS);

/** The theory and the Monte Carlo behind one figure. */
export class Laboratory {
  private runs = 0;

  constructor(
    readonly model: Model,
    private readonly trials: Trials,
  ) {}

  theory(changes: Changes = {}): DiscModel {
    return this.model.disc.use({ ...THESIS, ...changes });
  }

  /** Each run has its own seed, so that the errors of neighbouring marks are independent. */
  simulate(changes: Changes, traffic: Traffic): Simulation {
    const seed = (this.trials.seed * 1000 + this.runs++) % 2 ** 32;
    return simulateDisc(this.model, { ...THESIS, ...changes }, traffic, { ...this.trials, seed });
  }
}

export function successMark(x: number, { success, low, high }: Simulation): Point {
  return { x, y: success, low, high };
}
