// The parameters of a plan, under the names of the `plan` command's flags.
import { parseDurationMs } from '../domain/duration';
import { REGIONS, type RegionName, parseRegion } from '../domain/region';
import type { Model } from '../wasm/model';
import { INTER_SF_MATRICES, type InterSfMatrix } from '../wasm/model-enums';
import type { FrameFading } from '../wasm/model-population';
import { DISC_FADINGS, SCENARIO_SPECS } from './model-parameters';
import {
  type Specs,
  atMostOneOf,
  choice,
  isGiven,
  isRecord,
  number,
  readNumber,
  readParameters,
  recordOf,
  refuse,
  parseMetres,
  wholeNumber,
} from './parameters';

/** Starting points. A survey of the place itself is worth more than any of them. */
export const ENVIRONMENTS = {
  'free-space': { alpha: 2, shadowingDb: 0 },
  rural: { alpha: 2.4, shadowingDb: 4 },
  suburban: { alpha: 2.7, shadowingDb: 6 },
  urban: { alpha: 3, shadowingDb: 8 },
  'dense-urban': { alpha: 3.3, shadowingDb: 8 },
  indoor: { alpha: 4, shadowingDb: 8 },
} as const;
export type Environment = keyof typeof ENVIRONMENTS;

const SF_CHOICES = ['lowest', 'rings', 'random', '7', '8', '9', '10', '11', '12'] as const;
const CODING_RATES = ['4/5', '4/6', '4/7', '4/8'] as const;

/** A plan's parameters with every default filled in. */
export interface PlanSettings {
  devices: number;
  /** The application payload; a frame is 13 bytes longer. */
  bytes: number;
  /** Seconds between a device's frames, on average. */
  interval: number;
  /** Metres. */
  radius: number;
  /** Null where `alpha` and `shadowingDb` both come from elsewhere. */
  environment: Environment | null;
  /** The delivery to reach, as a fraction of 1. */
  target: number;
  region: RegionName;
  /** `lowest` takes the lowest SF that leaves `sfMargin` dB; `rings` are of equal width. */
  sf: (typeof SF_CHOICES)[number];
  sfMargin: number;
  channels: number;
  /** 0 for no limit. */
  demodulators: number;
  interSf: InterSfMatrix;
  /** dB of lead that a frame needs within its SF. */
  margin: number;
  codingRate: (typeof CODING_RATES)[number];
  /** A fraction of 1. */
  dutyCycle: number;
  dwell: boolean;
  /** dBm. Null with `snrAt1km`, as is `noiseFigure`. */
  power: number | null;
  /** dB: antenna gains less cable and wall losses. */
  gain: number;
  noiseFigure: number | null;
  alpha: number;
  /** The median SNR at 1 km in dB, as a survey measured it. It then stands for power and noise figure. */
  snrAt1km: number | null;
  shadowingDb: number;
  fading: FrameFading;
  fadingDb: number;
}

/** The fields of a report's `pathLoss` that a plan uses. */
export interface SurveyFit {
  snrAt1KmDb: number;
  exponent: number;
  shadowingDb: number;
  fadingDb: number;
  distanceExplainsLittle?: boolean;
  points?: { distanceM: number }[];
}

/** All are optional. `interval` may also be text such as "10m". */
export interface PlanParameters extends Partial<Omit<PlanSettings, 'interval' | 'sf'>> {
  interval?: number | string;
  sf?: PlanSettings['sf'] | number;
  /** A report, or its `pathLoss`, to take the propagation from. */
  survey?: SurveyFit | { pathLoss: SurveyFit | null } | null;
}

export const PLAN_DEFAULTS = {
  devices: 1000,
  bytes: 20,
  interval: 600,
  radius: 1000,
  environment: 'suburban',
  target: 0.9,
  region: 'EU868',
  sf: 'lowest',
  sfMargin: 10,
  channels: 8,
  demodulators: 8,
  interSf: 'goursaud',
  codingRate: '4/5',
  dwell: true,
  gain: 0,
  noiseFigure: 6,
} as const satisfies Partial<PlanSettings>;

function parseFraction(text: string): number {
  return text.trim().endsWith('%') ? Number(text.trim().slice(0, -1)) / 100 : NaN;
}

function fractionHint(value: number): string | null {
  return value > 1 && value < 100
    ? `For ${value} percent write ${value}% or ${Number((value / 100).toFixed(6))}.`
    : null;
}

const FRACTION = { parse: parseFraction, hint: fractionHint };

export const PLAN_SPECS: Specs<PlanSettings> = {
  devices: wholeNumber('devices round the gateway', 1, 1_000_000, 'devices'),
  bytes: wholeNumber('application payload, to which a frame adds 13 bytes', 0, 242, 'bytes'),
  interval: {
    ...number("mean time between a device's frames, such as 90s, 10m or 1h", 1, 31 * 86_400, 's'),
    parse: (text) => parseDurationMs(text) / 1000,
  },
  radius: {
    ...number('radius of the area, such as 800 or 2km', 1, 50_000, 'm'),
    parse: parseMetres,
  },
  environment: choice('sets `alpha` and `shadowingDb`', Object.keys(ENVIRONMENTS) as Environment[]),
  target: { ...number('delivery to reach, such as 0.95 or 95%', 0.01, 0.9999), ...FRACTION },
  region: { ...choice('sets the SFs, payload limits, duty cycle and power', REGIONS), parse: parseRegion },
  sf: {
    ...choice('the lowest that reaches, equal rings, at random, or one for all', SF_CHOICES),
    parse: (text) => text.replace(/^sf/i, ''),
  },
  sfMargin: number('SNR to spare at the lowest SF that reaches', 0, 30, 'dB'),
  channels: wholeNumber('channels that the devices hop over', 1, 64, 'channels'),
  demodulators: wholeNumber('frames the gateway can take at once, 0 for no limit', 0, 512, 'frames'),
  interSf: choice('interference between SFs', INTER_SF_MATRICES),
  margin: number("lead needed within one SF, by default the matrix' own", 0, 30, 'dB'),
  codingRate: choice('coding rate', CODING_RATES),
  dutyCycle: {
    ...number("share of time a device may send, by default the region's", 0.0001, 1),
    ...FRACTION,
  },
  dwell: { kind: 'switch', help: 'the 400 ms dwell limit of AU915 and AS923-1' },
  power: { ...SCENARIO_SPECS.power, help: 'transmit power, by default 14, or 20 where the region allows it' },
  gain: number('antenna gains less cable and wall losses', -60, 40, 'dB'),
  noiseFigure: SCENARIO_SPECS.noiseFigure,
  alpha: SCENARIO_SPECS.alpha,
  snrAt1km: number('measured median SNR at 1 km, in place of power and noise figure', -100, 100, 'dB'),
  shadowingDb: number('spread from place to place', 0, 30, 'dB'),
  fading: choice('from frame to frame; rayleigh, or normal with `fadingDb`', [...DISC_FADINGS, 'normal']),
  fadingDb: number('spread of normal, lognormal or gamma fading', 0, 15, 'dB'),
};

/** A fit over a few sites can find hardly any slope, or a cliff. */
const FITTED_ALPHA = number('fitted exponent', 0, 10);

type FittedName = 'snrAt1km' | 'alpha' | 'shadowingDb' | 'fadingDb';

function unfitHint(name: FittedName): (value: number) => string | null {
  return (value) =>
    Number.isNaN(value) ? null : `Survey more sites, near and far, or give \`${name}\` in its place.`;
}

/** What a plan takes from a survey, and how far that can be trusted. */
export interface Survey {
  settings: Partial<PlanSettings>;
  distanceExplainsLittle: boolean;
  /** Null if the fit does not list its sites. */
  farthestM: number | null;
}

function farthestOf(points: unknown): number | null {
  const distances = (Array.isArray(points) ? (points as unknown[]) : [])
    .map((point) => (isRecord(point) ? Number(point['distanceM']) : NaN))
    .filter((distanceM) => distanceM > 0);
  return distances.length === 0 ? null : distances.reduce((far, distanceM) => Math.max(far, distanceM));
}

function readSurvey(survey: unknown, given: Partial<PlanSettings>): Survey {
  const fit = isRecord(survey) && 'pathLoss' in survey ? survey['pathLoss'] : survey;
  if (fit === null) {
    refuse('The report holds no path loss fit; that needs surveys from several sites at known distances.');
  }
  if (!isRecord(fit) || !('snrAt1KmDb' in fit)) {
    refuse('`survey` must be a report, as "chirpmeter report --json" prints it, or its pathLoss.');
  }
  const read = (name: FittedName, field: keyof SurveyFit, spec = PLAN_SPECS[name]): number =>
    given[name] ?? readNumber(`pathLoss.${field}`, { ...spec, hint: unfitHint(name) }, fit[field]);
  return {
    settings: {
      snrAt1km: read('snrAt1km', 'snrAt1KmDb'),
      alpha: read('alpha', 'exponent', FITTED_ALPHA),
      shadowingDb: read('shadowingDb', 'shadowingDb'),
      fadingDb: read('fadingDb', 'fadingDb'),
    },
    distanceExplainsLittle: fit['distanceExplainsLittle'] === true,
    farthestM: farthestOf(fit['points']),
  };
}

function withDefaults(model: Model, given: Partial<PlanSettings>): PlanSettings {
  const { region, interSf } = { ...PLAN_DEFAULTS, ...given };
  const limits = model.regionLimits(region);
  const isMeasured = given.snrAt1km !== undefined;
  const hasOwnPath = given.alpha !== undefined && given.shadowingDb !== undefined;
  return {
    ...PLAN_DEFAULTS,
    ...ENVIRONMENTS[given.environment ?? PLAN_DEFAULTS.environment],
    environment: hasOwnPath ? null : PLAN_DEFAULTS.environment,
    margin: model.captureMarginDb(interSf, 7, 7),
    dutyCycle: limits.dutyCycle,
    power: isMeasured ? null : Math.min(20, Math.round(model.formulas.erpDbm(limits.maxEirpDbm))),
    noiseFigure: isMeasured ? null : PLAN_DEFAULTS.noiseFigure,
    snrAt1km: null,
    fading: given.fadingDb === undefined ? 'rayleigh' : 'normal',
    fadingDb: 3,
    ...given,
  };
}

export function readPlan(
  model: Model,
  parameters: unknown,
): { settings: PlanSettings; survey: Survey | null } {
  const { survey: report = null, ...plain } = recordOf(parameters);
  const isMeasured = report !== null || isGiven(plain['snrAt1km']);
  const specs = isMeasured ? { ...PLAN_SPECS, alpha: FITTED_ALPHA } : PLAN_SPECS;
  const given = readParameters<PlanSettings>(specs, plain);
  if (isMeasured && (given.power !== undefined || given.noiseFigure !== undefined)) {
    refuse('A measured SNR already holds the power and the noise figure; give any change from it as `gain`.');
  }
  const survey = report === null ? null : readSurvey(report, given);
  atMostOneOf({ survey: survey ?? undefined, ...given }, 'survey', 'environment');
  return { settings: withDefaults(model, { ...survey?.settings, ...given }), survey };
}
