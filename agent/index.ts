// The library. What is exported here keeps working in every later release.
export { Analysis, type AnalysisOptions, type Detail } from './analysis/analysis';
export type * from './analysis/report';
export { generateDevice, parseDevices, readDevicesFile } from './devices';
export type { Device } from './domain/device';
export { UsageError, UserError } from './domain/errors';
export type { Observation } from './domain/observation';
export type { RegionName } from './domain/region';
export { type Position, type Reception, type Uplink, createUplink } from './domain/uplink';
export * as lorawan from './network/codec';
export {
  type CoverageCurve,
  type CoverageParameters,
  type CurveParameters,
  type ModelCurve,
  type ModelParameters,
  type ModelResult,
  type Plan,
  type PlanParameters,
  coverageCurve,
  evaluateModel,
  modelCurve,
  plan,
} from './planning';
export {
  type ScenarioInput,
  type SimulateOptions,
  type SimulationResult,
  type SweepOptions,
  type SweepResult,
  exampleScenarios,
  readScenario,
  scenarioDevices,
  simulate,
  sweep,
} from './sim';
export { readMessage } from './sources/message';
export type { MessageContext } from './sources/messages/format';
