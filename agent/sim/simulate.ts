import type { Device } from '../domain/device';
import type { Endpoint } from '../domain/endpoint';
import { UsageError } from '../domain/errors';
import type { Uplink } from '../domain/uplink';
import { simulatedDevices } from './devices';
import { toUplink } from './heard';
import { runAll } from './pool';
import { collect } from './results/collect';
import type { RunCounts } from './results/counts';
import { RESULT_VERSION, type SimulationResult, type SweepResult } from './results/result';
import { frameTotals, summarise } from './results/summary';
import { type RunControl, runLocally } from './run';
import { expandCases } from './scenario/cases';
import { MAX_SEED, type Scenario, type ScenarioInput } from './scenario/schema';
import { nodeCount } from './scenario/sizes';
import { Simulation } from './simulation';
import { type DriveControl, UdpDriver } from './udp/driver';
import { Pace } from './udp/pace';

export interface SweepOptions extends RunControl {
  /** Default: one for each core. */
  threads?: number;
}

export interface SimulateOptions extends SweepOptions, DriveControl {
  /** Called with each frame that a gateway receives, still encrypted. */
  onUplink?: (uplink: Uplink) => void;
  /** A Semtech UDP server to send the frames to. It then gives the answers, in place of the built-in one. */
  udp?: Endpoint;
  /** With `udp`: virtual seconds for each real one, from 1. Default: as fast as the server takes them. */
  speed?: number;
}

/** Runs one scenario, with its repeats. Rejects with a UsageError that names a faulty setting. */
export async function simulate(
  input: ScenarioInput,
  options: SimulateOptions = {},
): Promise<SimulationResult> {
  const followed = options.udp !== undefined || options.onUplink !== undefined;
  const scenario = followed ? onlyRun(input) : onlyCase(input);
  const runs = followed
    ? [await follow(scenario, options)]
    : await runAll(repeatsOf(scenario), options, threadsOf(options));
  return { ...headingOf(scenario), ...summarise(scenario, runs) };
}

/** Runs every case of a scenario and every point of its sweep. */
export async function sweep(input: ScenarioInput, options: SweepOptions = {}): Promise<SweepResult> {
  const cases = expandCases(input);
  const runs = await runAll(
    cases.flatMap(({ scenario }) => repeatsOf(scenario)),
    options,
    threadsOf(options),
  );
  return {
    ...headingOf(cases[0]!.scenario),
    ...frameTotals(runs),
    cases: cases.map(({ name, changes, scenario }) => ({
      name,
      changes,
      ...summarise(scenario, runs.splice(0, scenario.repeats)),
    })),
  };
}

/** The keys of a scenario's nodes, for a server that is to hear them. */
export function scenarioDevices(input: ScenarioInput): Device[] {
  const scenario = onlyRun(input);
  const deviceOf = simulatedDevices(scenario);
  return Array.from({ length: nodeCount(scenario) }, (_, node) => deviceOf(node));
}

function onlyCase(input: ScenarioInput): Scenario {
  const cases = expandCases(input);
  if (cases.length > 1)
    throw new UsageError(`The scenario has ${cases.length} cases; give it to sweep() instead.`);
  return cases[0]!.scenario;
}

function onlyRun(input: ScenarioInput): Scenario {
  const scenario = onlyCase(input);
  if (scenario.repeats > 1) throw new UsageError('Frames and keys belong to a single run; set repeats to 1.');
  return scenario;
}

/** Each repeat is the run that the next seed would give on its own. */
function repeatsOf(scenario: Scenario): Scenario[] {
  return Array.from({ length: scenario.repeats }, (_, repeat) => ({
    ...scenario,
    seed: (scenario.seed + repeat) % (MAX_SEED + 1),
  }));
}

function threadsOf({ threads }: SweepOptions): number | undefined {
  if (threads === undefined || (Number.isInteger(threads) && threads >= 1 && threads <= 1024)) return threads;
  throw new UsageError(`threads must be a whole number from 1 to 1024, not ${threads}.`);
}

function headingOf({ name, seed }: Scenario): Pick<SimulationResult, 'version' | 'scenario' | 'seed'> {
  return { version: RESULT_VERSION, scenario: name ?? null, seed };
}

async function follow(scenario: Scenario, options: SimulateOptions): Promise<RunCounts> {
  const { udp, speed = Infinity, onUplink } = options;
  if (!(speed >= 1)) throw new UsageError(`The speed must be at least 1, which is real time, not ${speed}.`);
  const simulation = new Simulation(scenario);
  const pace = udp && new Pace(speed, scenario.duration);
  if (onUplink) {
    simulation.listen({
      wants: 'every-frame',
      hear: (frame) => onUplink(toUplink(frame, scenario.codingRate, pace?.startMs)),
    });
  }
  if (!pace) return runLocally(simulation, options);
  await new UdpDriver(simulation, pace, options).drive(udp);
  return collect(simulation);
}
