// What a scenario may say. docs/simulator.md describes every key.
import { z } from 'zod';
import { REGIONS, SPREADING_FACTORS, parseRegion } from '../../domain/region';
import {
  anySetting,
  durationIn,
  flag,
  integerIn,
  listOf,
  numberIn,
  oneOf,
  parsedBy,
  section,
  text,
} from './fields';

export const SCENARIO_VERSION = 1;
export const MAX_NODES = 1_000_000;
export const MAX_SEED = 2 ** 32 - 1;
export const MAX_RUNS = 1000;
const MAX_DISTANCE_M = 200_000;

const spreadingFactor = oneOf(...SPREADING_FACTORS);
const offsetM = numberIn(-MAX_DISTANCE_M, MAX_DISTANCE_M, 'm');
const lengthM = numberIn(0, MAX_DISTANCE_M, 'm');
const coordinates = section({ latitude: numberIn(-85, 85), longitude: numberIn(-180, 180) });
const place = z.union([z.tuple([offsetM, offsetM]), coordinates], {
  error: '[metres east, metres north] or {"latitude", "longitude"}',
});

const site = section({
  name: text(60).optional(),
  at: place,
  snrDb: numberIn(-60, 80, 'dB').optional(),
  spreadDb: numberIn(0, 20, 'dB').optional(),
});

const centre = place.default([0, 0]);
const placement = z.discriminatedUnion(
  'type',
  [
    section({ type: z.literal('disc'), radiusM: lengthM, centre }),
    section({ type: z.literal('circle'), radiusM: lengthM, centre }),
    section({ type: z.literal('rectangle'), widthM: lengthM, heightM: lengthM, centre }),
    section({ type: z.literal('sites'), sites: listOf(site, 1, 10_000) }),
  ],
  {
    error: ({ code }) =>
      `${code === 'invalid_union' ? '' : 'an object whose type is '}"disc", "circle", "rectangle" or "sites"`,
  },
);

const sfPolicy = z.union(
  [spreadingFactor, oneOf('lowest', 'random', 'adr'), section({ ringsM: listOf(lengthM, 1, 5) })],
  { error: '7 to 12, "lowest", "random", "adr" or {"ringsM": [...]}' },
);

/** The range of the firmware's `power` command. */
const powerDbm = integerIn(0, 20).default(14);

const group = section({
  name: text(40).default('node'),
  count: integerIn(1, MAX_NODES),
  placement: placement.prefault({ type: 'disc', radiusM: 3000 }),
  interval: durationIn('100ms', '366d').prefault('10m'),
  arrivals: oneOf('periodic', 'poisson').default('periodic'),
  appBytes: integerIn(1, 242).default(10),
  sf: sfPolicy.default('lowest'),
  sfMarginDb: numberIn(0, 40, 'dB').default(10),
  powerDbm,
  activation: oneOf('abp', 'otaa').default('abp'),
  confirmed: flag.default(false),
  transmissions: integerIn(1, 15).default(1),
});

const survey = section({
  name: text(40).default('walker'),
  sites: listOf(site, 1, 100),
  framesPerSf: integerIn(1, 255).default(50),
  order: oneOf('interleaved', 'sequential').default('interleaved'),
  pacing: oneOf('offtime', 'budget').default('offtime'),
  walk: durationIn('0s', '1d').prefault('5m'),
  powerDbm,
});

const propagation = section({
  alpha: numberIn(1.6, 6).default(2.7),
  reference: section({
    distanceM: numberIn(1, MAX_DISTANCE_M, 'm'),
    lossDb: numberIn(0, 200, 'dB'),
  }).optional(),
  shadowingDb: numberIn(0, 20, 'dB').default(0),
  fading: oneOf('none', 'rayleigh', 'lognormal', 'gamma', 'normal').default('lognormal'),
  sigmaDb: numberIn(0, 10.8, 'dB').default(3),
  noiseFigureDb: numberIn(0, 30, 'dB').default(6),
});

const receiver = section({
  type: oneOf('single-capture', 'multi-capture', 'no-capture').default('single-capture'),
  marginDb: numberIn(0, 40, 'dB').optional(),
  thresholdDb: numberIn(-40, 20, 'dB').optional(),
  interSf: oneOf('orthogonal', 'goursaud', 'flora').optional(),
  demodulators: integerIn(1, 1024).nullable().optional(),
  preambleGraceSymbols: numberIn(0, 8, 'symbols').default(0),
  halfDuplex: flag.default(true),
}).transform(({ interSf, demodulators, ...rest }) => {
  // The two textbook receivers are ideal unless told otherwise.
  const real = rest.type === 'single-capture';
  return {
    ...rest,
    interSf: interSf ?? (real ? 'goursaud' : 'orthogonal'),
    demodulators: demodulators === undefined && real ? 8 : (demodulators ?? null),
  };
});

const changes = z.record(text(100), anySetting, { error: 'an object of paths and values' });

export const scenarioSchema = section({
  version: oneOf(SCENARIO_VERSION).default(SCENARIO_VERSION),
  name: text(60).optional(),
  description: z.string({ error: 'a text' }).nullish(),
  seed: integerIn(0, MAX_SEED).default(1),
  duration: durationIn('1s', '366d').prefault('1h'),
  region: parsedBy(parseRegion, `one of ${REGIONS.join(', ')}`).prefault('EU868'),
  channels: integerIn(1, 8).optional(),
  dutyCycle: flag.default(true),
  codingRate: oneOf('4/5', '4/6', '4/7', '4/8').default('4/5'),
  origin: coordinates.optional(),
  propagation: propagation.prefault({}),
  receiver: receiver.prefault({}),
  gateways: listOf(section({ name: text(40).optional(), at: place }), 1, 256).default([{ at: [0, 0] }]),
  nodes: listOf(group, 0, 100).default([]),
  surveys: listOf(survey, 0, 16).default([]),
  repeats: integerIn(1, MAX_RUNS).default(1),
  cases: listOf(section({ name: text(60), set: changes }), 1, MAX_RUNS).optional(),
  sweep: z
    .record(text(100), listOf(anySetting, 1, MAX_RUNS), { error: 'an object of paths and lists of values' })
    .optional(),
});

/** A scenario as it is written in a file. */
export type ScenarioInput = z.input<typeof scenarioSchema>;
/** A checked scenario with every default filled in. Durations are milliseconds. */
export type Scenario = z.output<typeof scenarioSchema>;
export type Group = Scenario['nodes'][number];
export type Survey = Scenario['surveys'][number];
export type Site = z.output<typeof site>;
export type Place = z.output<typeof place>;
export type Coordinates = z.output<typeof coordinates>;
export type PropagationSettings = Scenario['propagation'];
export type ReceiverSettings = Scenario['receiver'];
