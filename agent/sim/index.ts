// The simulator as library users see it.
export type { LossCause } from './radio/capture';
export type { CaseResult, FrameTotals, SimulationResult, SiteResult, SweepResult } from './results/result';
export { exampleScenarios, readScenario } from './scenario/read';
export type { ScenarioInput } from './scenario/schema';
export { type SimulateOptions, type SweepOptions, scenarioDevices, simulate, sweep } from './simulate';
