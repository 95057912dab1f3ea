// The parameters of the disc model, under the names of the `model` command's flags.
import type { Model } from '../wasm/model';
import type { DiscScenario } from '../wasm/model-disc';
import { RECEIVERS, type Receiver } from '../wasm/model-enums';
import {
  DB_PER_NEPER,
  type Specs,
  atMostOneOf,
  choice,
  number,
  parseMetres,
  wholeNumber,
} from './parameters';

export const DISC_FADINGS = ['gamma', 'lognormal', 'rayleigh', 'none'] as const;

/** All are optional, and default to the thesis' scenario. */
export interface ScenarioParameters {
  /** Metres. */
  radius?: number;
  alpha?: number;
  /** Shadowing in nepers; or give `sigmaDb`. */
  sigma?: number;
  sigmaDb?: number;
  /** dB; or give `sf`, for the thesis' threshold at that SF. */
  threshold?: number;
  sf?: number;
  /** dBm. */
  power?: number;
  /** MHz. */
  frequency?: number;
  /** kHz. */
  bandwidth?: number;
  /** dB. */
  noiseFigure?: number;
  noise?: boolean;
  fading?: (typeof DISC_FADINGS)[number];
  receiver?: Receiver;
  /** dB, for the single-capture receiver. */
  margin?: number;
}

/** Give `concurrent`, or `nodes` and `rate`, or `load`, or `distance`. The default is a lone frame. */
export interface ModelParameters extends ScenarioParameters {
  concurrent?: number;
  nodes?: number;
  /** Frames per node and frame length. */
  rate?: number;
  /** Frames per frame length, from all nodes. */
  load?: number;
  /** Metres. */
  distance?: number;
  /** Also find the load at which most frames get through. */
  peak?: boolean;
  /** Also run this many Monte Carlo trials. */
  trials?: number;
  seed?: number;
}

export const SCENARIO_DEFAULTS = {
  radius: 1000,
  alpha: 2.01,
  sigma: 0.69,
  threshold: -6,
  power: 14,
  frequency: 868,
  bandwidth: 125,
  noiseFigure: 6,
  noise: true,
  fading: 'gamma',
  receiver: 'multi-capture',
  margin: 6,
} as const satisfies ScenarioParameters;

const MOST_SIGMA = 2.5;

function sigmaHint(value: number): string | null {
  if (!(value > MOST_SIGMA && value <= 30)) return null;
  return `That looks like dB: use \`sigmaDb\` (${value} dB is ${(value / DB_PER_NEPER).toFixed(2)} nepers).`;
}

export const SCENARIO_SPECS: Specs<ScenarioParameters> = {
  radius: { ...number('radius of the disc of nodes', 1, 50_000, 'm'), parse: parseMetres },
  alpha: number('path loss exponent', 1.6, 6),
  sigma: { ...number('shadowing', 0, MOST_SIGMA, 'nepers'), hint: sigmaHint },
  sigmaDb: number('the same in dB', 0, 10.86, 'dB'),
  threshold: number('signal to interference and noise that a frame needs', -25, 15, 'dB'),
  sf: wholeNumber("take the thesis' threshold for this spreading factor", 7, 12),
  power: number('transmit power', -30, 40, 'dBm'),
  frequency: number('carrier frequency', 100, 3000, 'MHz'),
  bandwidth: number('bandwidth', 7.8, 2000, 'kHz'),
  noiseFigure: number("the gateway's noise figure", 0, 40, 'dB'),
  noise: { kind: 'switch', help: 'noise at the gateway' },
  fading: choice("the thesis' gamma fit, Rayleigh times log-normal, Rayleigh alone, or none", DISC_FADINGS),
  receiver: choice("the thesis' bound or today's gateways", RECEIVERS),
  margin: number('single capture: lead needed over each overlapping frame', 0, 30, 'dB'),
};

export const MODEL_SPECS: Specs<ModelParameters> = {
  ...SCENARIO_SPECS,
  concurrent: wholeNumber('frames on the air together', 1, 1_000_000, 'frames'),
  nodes: wholeNumber('nodes, each sending at `rate`', 1, 1_000_000, 'nodes'),
  rate: number("one node's traffic", 0, 1000, 'frames per frame length'),
  load: number('the traffic of countless nodes', 0, 1_000_000, 'frames per frame length'),
  distance: { ...number('coverage of a lone node this far away', 0, 50_000, 'm'), parse: parseMetres },
  peak: { kind: 'switch', help: 'also find the load at which most frames get through' },
  trials: wholeNumber('also run a Monte Carlo', 1, 100_000_000, 'trials'),
  seed: wholeNumber("the Monte Carlo's seed", 0, 2 ** 32 - 1),
};

/** The scenario with its defaults filled in, in a form that can be passed back as parameters. */
export type ResolvedScenario = Required<Omit<ScenarioParameters, 'sigmaDb' | 'sf'>>;

export function resolveScenario(model: Model, given: ScenarioParameters): ResolvedScenario {
  atMostOneOf(given, 'sigma', 'sigmaDb');
  atMostOneOf(given, 'threshold', 'sf');
  const scenario: ResolvedScenario = { ...SCENARIO_DEFAULTS };
  for (const name of Object.keys(given) as (keyof ScenarioParameters)[]) {
    if (name in scenario) Object.assign(scenario, { [name]: given[name] });
  }
  if (given.sigmaDb !== undefined) scenario.sigma = Math.min(MOST_SIGMA, given.sigmaDb / DB_PER_NEPER);
  if (given.sf !== undefined) scenario.threshold = model.formulas.thesisThresholdDb(given.sf);
  return scenario;
}

export function discScenarioOf(scenario: ResolvedScenario): DiscScenario {
  return {
    radiusM: scenario.radius,
    alpha: scenario.alpha,
    sigma: scenario.sigma,
    thresholdDb: scenario.threshold,
    powerDbm: scenario.power,
    frequencyHz: scenario.frequency * 1e6,
    bandwidthHz: scenario.bandwidth * 1e3,
    noiseFigureDb: scenario.noiseFigure,
    noise: scenario.noise,
    fading: scenario.fading,
    receiver: scenario.receiver,
    marginDb: scenario.margin,
  };
}
