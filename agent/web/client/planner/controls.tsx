import type { JSX } from 'preact';
import { formatDuration } from '../../../domain/duration';
import { REGIONS, type RegionName, SPREADING_FACTORS } from '../../../domain/region';
import { flagOf } from '../../../planning/parameters';
import {
  type Environment,
  PLAN_DEFAULTS,
  type PlanParameters,
  type PlanSettings,
  type SurveyFit,
} from '../../../planning/plan-parameters';
import { count, distance, plural, signed } from '../format';
import { Select, Slider } from './inputs';

type Slid = 'devices' | 'bytes' | 'interval' | 'radius' | 'target' | 'gain' | 'channels' | 'demodulators';

export interface Choices extends Pick<PlanSettings, Slid | 'region' | 'sf' | 'interSf'> {
  environment: Environment | 'survey';
}

export function initialChoices(region: RegionName): Choices {
  const { devices, bytes, interval, radius, target, environment, sf, gain, channels, demodulators, interSf } =
    PLAN_DEFAULTS;
  return {
    devices,
    bytes,
    interval,
    radius,
    target,
    environment,
    sf,
    region,
    gain,
    channels,
    demodulators,
    interSf,
  };
}

export function parametersOf({ environment, ...rest }: Choices, survey: SurveyFit | null): PlanParameters {
  if (environment !== 'survey') return { ...rest, environment };
  return survey === null ? rest : { ...rest, survey };
}

/** For values between a slider's stops, and the settings that have no control here. */
export function commandOf(choices: Choices): string {
  const flags = Object.entries(choices)
    .filter(([name, value]) => value !== PLAN_DEFAULTS[name as keyof Choices])
    .map(([name, value]) =>
      value === 'survey' ? '--survey chirpmeter-report.json' : `${flagOf(name)} ${value}`,
    );
  return ['chirpmeter plan', ...flags].join(' ');
}

function wholeNumbers(from: number, to: number): number[] {
  return Array.from({ length: to - from + 1 }, (_, index) => from + index);
}

/** Round numbers, about evenly spaced on a logarithmic scale. */
function roundNumbers(from: number, to: number): number[] {
  const decade = [10, 12, 15, 20, 25, 30, 40, 50, 60, 80];
  return wholeNumbers(-1, 5)
    .flatMap((power) => decade.map((digits) => Number(`${digits}e${power}`)))
    .filter((value) => Number.isInteger(value) && value >= from && value <= to);
}

const MINUTES = [1, 2, 3, 5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 720, 1440];

const SLIDERS: Record<Slid, { label: string; stops: number[]; show: (value: number) => string }> = {
  devices: { label: 'Devices', stops: roundNumbers(1, 1_000_000), show: count },
  bytes: {
    label: 'Application payload',
    stops: wholeNumbers(0, 242),
    show: (bytes) => plural(bytes, 'byte'),
  },
  interval: {
    label: 'One frame every',
    stops: [5, 10, 15, 30, ...MINUTES.map((minutes) => 60 * minutes)],
    show: (seconds) => formatDuration(seconds * 1000),
  },
  radius: { label: 'Radius', stops: roundNumbers(10, 50_000), show: distance },
  target: {
    label: 'Target delivery',
    stops: [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.92, 0.95, 0.97, 0.98, 0.99, 0.995, 0.999],
    show: (fraction) => `${Number((fraction * 100).toFixed(1))}%`,
  },
  gain: { label: 'Antennas less walls', stops: wholeNumbers(-30, 15), show: (db) => `${signed(db, 0)} dB` },
  channels: { label: 'Channels', stops: [1, 2, 3, 4, 8, 16, 64], show: count },
  demodulators: {
    label: 'Demodulators',
    stops: [1, 8, 16, 32, 64, 0],
    show: (limit) => (limit === 0 ? 'no limit' : count(limit)),
  },
};

const ENVIRONMENT_NAMES: [Choices['environment'], string][] = [
  ['free-space', 'Free space'],
  ['rural', 'Rural'],
  ['suburban', 'Suburban'],
  ['urban', 'Urban'],
  ['dense-urban', 'Dense urban'],
  ['indoor', 'Indoors'],
  ['survey', 'As your survey measured'],
];

const SF_NAMES: [Choices['sf'], string][] = [
  ['lowest', 'Lowest that reaches (ADR)'],
  ['rings', 'Rings of equal width'],
  ['random', 'At random'],
  ...SPREADING_FACTORS.map((sf): [Choices['sf'], string] => [`${sf}`, `SF${sf} for all`]),
];

const INTER_SF_NAMES: [Choices['interSf'], string][] = [
  ['goursaud', 'Goursaud and Gorce (ns-3)'],
  ['flora', 'FLoRa'],
  ['orthogonal', 'None'],
];

interface ControlsProps {
  choices: Choices;
  hasSurvey: boolean;
  onChange: (change: Partial<Choices>) => void;
}

export function Controls({ choices, hasSurvey, onChange }: ControlsProps): JSX.Element {
  const sliders = (...names: Slid[]): JSX.Element[] =>
    names.map((name) => (
      <Slider
        key={name}
        {...SLIDERS[name]}
        value={choices[name]}
        onChange={(value) => onChange({ [name]: value })}
      />
    ));
  return (
    <form class="controls" aria-label="What to plan for" onSubmit={(event) => event.preventDefault()}>
      {sliders('devices', 'bytes', 'interval', 'radius', 'target')}
      <Select
        label="Environment"
        options={ENVIRONMENT_NAMES.filter(([name]) => hasSurvey || name !== 'survey')}
        value={choices.environment}
        onChange={(environment) => onChange({ environment })}
      />
      <details>
        <summary>Region, SFs and gateway</summary>
        <div class="stack">
          <Select
            label="Spreading factor"
            options={SF_NAMES}
            value={choices.sf}
            onChange={(sf) => onChange({ sf })}
          />
          <Select
            label="Region"
            options={REGIONS.map((name) => [name, name] as const)}
            value={choices.region}
            onChange={(region) => onChange({ region })}
          />
          {sliders('gain', 'channels', 'demodulators')}
          <Select
            label="Interference between SFs"
            options={INTER_SF_NAMES}
            value={choices.interSf}
            onChange={(interSf) => onChange({ interSf })}
          />
        </div>
      </details>
    </form>
  );
}
