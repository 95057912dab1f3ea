// A plan in words.

import { SPREADING_FACTORS } from '../domain/region';
import type { Model } from '../wasm/model';
import { type LossCause, largestPayloadBytes } from './plan-cell';
import { PLAN_SPECS, type Survey } from './plan-parameters';
import type { PlanFigures } from './plan-result';

export const CAUSE_NAMES: Record<LossCause, string> = {
  'duty-cycle': 'the duty cycle',
  'weak-signal': 'weak signal',
  'no-demodulator': 'busy demodulators',
  collision: 'collisions',
};

const CURES: Record<LossCause, string> = {
  'duty-cycle':
    'Send less often or fewer bytes, or bring a gateway closer so that devices can use a lower SF.',
  'weak-signal': 'Raise the antenna, cover a smaller radius, or add a gateway.',
  'no-demodulator': 'Take a gateway with more demodulators, add a second one, or send less often.',
  collision: 'Send less often or fewer bytes, use more channels or lower SFs, or add a gateway.',
};

/** Below this share of the devices, a broken rule is the far tail of the shadowing and not worth a warning. */
const NOTABLE_SHARE = 0.001;

export function inPercent(fraction: number): string {
  return `${Number((fraction * 100).toFixed(fraction > 0.999 ? 2 : 1))} %`;
}

function devicesText(count: number): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? 'device' : 'devices'}`;
}

export function summaryOf({ settings, delivery, edge, capacity }: PlanFigures): string {
  const target = `the target of ${inPercent(settings.target)}`;
  const limit = CAUSE_NAMES[capacity.limit];
  const now = `With ${devicesText(settings.devices)}, ${inPercent(delivery)} of frames are delivered, and ${inPercent(edge.delivery)} at the edge.`;
  if (capacity.devices === 0) return `${now} Even one device misses ${target}, because of ${limit}.`;
  if (capacity.devices === PLAN_SPECS.devices.max) return `${now} A million devices or more meet ${target}.`;
  return `${now} Up to ${devicesText(capacity.devices)} can meet ${target}, limited by ${limit}.`;
}

export function adviceFor({ capacity, meetsTarget, largestLoss, settings }: PlanFigures): string {
  if (meetsTarget) {
    const room = capacity.devices - settings.devices;
    return room > 0
      ? `There is room for ${room.toLocaleString('en-US')} more.`
      : 'There is no room for more.';
  }
  const canSlowDown = capacity.limit === 'weak-signal' && settings.sf !== 'lowest' && settings.sf !== '12';
  const cure = `${canSlowDown ? 'Let each device take the lowest SF that reaches. ' : ''}${CURES[capacity.limit]}`;
  if (largestLoss === capacity.limit) return cure;
  return `${cure} With this many devices, the largest loss is to ${CAUSE_NAMES[largestLoss]}.`;
}

function dutyCycleWarning({ sf, settings, lost }: PlanFigures): string | null {
  const over = Object.entries(sf).filter(
    ([, use]) => use.dutyCycle > settings.dutyCycle && use.share >= NOTABLE_SHARE,
  );
  const slowest = over.at(-1);
  if (slowest === undefined || lost['duty-cycle'] === 0) return null;
  const names = over.map(([name]) => `SF${name}`).join(', ');
  const shortestS = Math.ceil(slowest[1].airtimeMs / settings.dutyCycle / 1000);
  return `At ${names} this traffic exceeds the duty cycle of ${inPercent(settings.dutyCycle)}; frames that must be held back count as lost. SF${slowest[0]} allows one every ${shortestS} s.`;
}

function payloadWarning(model: Model, { settings }: PlanFigures): string | null {
  if (!Number.isNaN(Number(settings.sf))) return null;
  const limits = SPREADING_FACTORS.map((sf) => ({ sf, bytes: largestPayloadBytes(model, settings, sf) }));
  const first = limits.find(({ bytes }) => bytes > 0 && bytes < settings.bytes);
  if (first === undefined) return null;
  return `${settings.region} allows an application payload of ${first.bytes} bytes at SF${first.sf}, so devices stay at SF${first.sf - 1} or below.`;
}

function powerWarning(model: Model, { settings }: PlanFigures): string | null {
  const { maxEirpDbm } = model.regionLimits(settings.region);
  if (settings.power === null || settings.power <= maxEirpDbm) return null;
  return `${settings.power} dBm is above the ${maxEirpDbm} dBm EIRP that ${settings.region} allows.`;
}

function slopeWarning({ settings }: PlanFigures): string | null {
  if (settings.alpha >= PLAN_SPECS.alpha.min) return null;
  return `The fitted path loss exponent of ${settings.alpha.toFixed(2)} is below that of any real terrain: do not plan beyond the distances surveyed.`;
}

function fitWarning(survey: Survey | null): string | null {
  if (!survey?.distanceExplainsLittle) return null;
  return 'Distance explains little of what the survey measured: the plan holds for the area as a whole, not for any one spot.';
}

function reachWarning({ settings }: PlanFigures, survey: Survey | null): string | null {
  const farthestM = survey?.farthestM ?? Infinity;
  if (settings.radius <= farthestM) return null;
  return `The survey's farthest site is ${Math.round(farthestM)} m away; the path loss beyond it is extrapolated.`;
}

export function warningsFor(model: Model, figures: PlanFigures, survey: Survey | null): string[] {
  return [
    dutyCycleWarning(figures),
    payloadWarning(model, figures),
    powerWarning(model, figures),
    fitWarning(survey),
    slopeWarning(figures),
    reachWarning(figures, survey),
  ].filter((warning) => warning !== null);
}
