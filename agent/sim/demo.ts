// The survey behind `chirpmeter demo`: the "caparica" scenario, sent to the agent like any gateway's traffic.
import { generateDevice } from '../devices';
import { type Device, deviceId } from '../domain/device';
import type { Endpoint } from '../domain/endpoint';
import type { SiteNote } from '../domain/observation';
import type { RegionName } from '../domain/region';
import { LONGEST_RUN_MS, surveysDurationMs } from './run';
import { checkScenario } from './scenario/check';
import { readScenario } from './scenario/read';
import type { Scenario } from './scenario/schema';
import { Simulation } from './simulation';
import { UdpDriver } from './udp/driver';
import { Pace } from './udp/pace';

const SURVEY_SECONDS = 30;

export interface DemoOptions {
  /** From `demoDevices`, in its order. */
  devices: Device[];
  udp: Endpoint;
  region: RegionName;
  /** The real time that the nine sites take. */
  surveySeconds?: number;
}

export interface Demo {
  /** Resolves after `stop`; rejects if the agent does not answer. */
  done: Promise<void>;
  /** Resolves when the last site is finished. */
  surveyed: Promise<void>;
  stop(): void;
}

function demoScenario(region: RegionName = 'EU868'): Scenario {
  return checkScenario({ ...readScenario('caparica'), region });
}

/** With fresh random keys. The test node is the last. */
export function demoDevices(): Device[] {
  const { nodes, surveys } = demoScenario();
  const sensors = nodes.flatMap(({ name, count }) =>
    Array.from({ length: count }, (_, n) => `${name}-${n + 1}`),
  );
  return [...sensors, ...surveys.map(({ name }) => name)].map((name) => generateDevice(name));
}

/** The names that the walker would type in. The positions come from the node's GPS. */
export function demoSiteNotes(devices: Device[], nowMs: number = Date.now()): SiteNote[] {
  const device = deviceId(devices.at(-1)!);
  return demoScenario().surveys[0]!.sites.map(({ name = null }, index) => ({
    kind: 'site',
    timeMs: nowMs,
    device,
    site: index + 1,
    name,
    position: null,
  }));
}

/** Plays the survey in the past, sped up, until it reaches the present; the other devices then go on in real time. */
export function startDemoSurvey({ devices, udp, region, surveySeconds = SURVEY_SECONDS }: DemoOptions): Demo {
  const scenario = demoScenario(region);
  const surveyMs = surveysDurationMs(scenario);
  const simulation = new Simulation({ ...scenario, duration: LONGEST_RUN_MS }, (node) => devices[node]!);
  const pace = new Pace(surveyMs / (1000 * surveySeconds), surveyMs);
  const stopping = new AbortController();
  let onSurveyed = (): void => {};
  const surveyed = new Promise<void>((resolve) => (onSurveyed = resolve));
  const onProgress = (): void => {
    if (simulation.surveysFinished) onSurveyed();
  };
  const done = new UdpDriver(simulation, pace, { signal: stopping.signal, onProgress })
    .drive(udp)
    .catch((error: unknown) => {
      if (!stopping.signal.aborted) throw error;
    });
  return { done, surveyed, stop: () => stopping.abort() };
}
