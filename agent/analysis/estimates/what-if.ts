// Checks a "what if" and turns its further devices into traffic.
import { UsageError } from '../../domain/errors';
import { SF_INDICES } from '../../wasm/estimator';
import type { Air } from '../air/air';
import { activeDevicesAt } from '../air/load-report';
import { recentBySf, recentSeconds } from '../air/surroundings';
import type { Device } from '../counting/device';
import { framesOf, mainGateway } from '../counting/tally';
import { sum } from '../numbers';
import type { WhatIf } from '../report';
import type { Subject } from './subject';

/** Of further devices, where no ordinary device shows a pace. */
const USUAL_INTERVAL_S = 600;

const RANGES = {
  extraDevices: [0, 1_000_000, 'devices'],
  intervalS: [1, 31_536_000, 'seconds'],
  powerDb: [-60, 60, 'dB'],
} as const;

export function checkTarget(target: unknown): number {
  if (typeof target === 'number' && target > 0 && target < 1) return target;
  throw new UsageError(`The target must be a share above 0 and below 1, such as 0.9, not ${String(target)}.`);
}

/** Returns only the fields that were given. */
export function checkWhatIf(whatIf: WhatIf): WhatIf {
  if (typeof whatIf !== 'object' || whatIf === null || Array.isArray(whatIf)) {
    throw new UsageError('A what-if must be an object, such as {"extraDevices": 500}.');
  }
  const given = Object.entries(whatIf).filter(([, value]) => value !== undefined && value !== null);
  for (const [name, value] of given) {
    if (name === 'target') checkTarget(value);
    else if (name === 'receiver') {
      if (value !== 'single-capture' && value !== 'multi-capture') {
        throw new UsageError('The receiver must be single-capture or multi-capture.');
      }
    } else if (Object.hasOwn(RANGES, name)) {
      const [low, high, unit] = RANGES[name as keyof typeof RANGES];
      if (typeof value !== 'number' || !(value >= low && value <= high)) {
        throw new UsageError(
          `${name} must be a number from ${low} to ${high} ${unit}, not ${JSON.stringify(value)}.`,
        );
      }
    } else {
      throw new UsageError(
        `A what-if has no "${name.slice(0, 40)}"; choose from ${Object.keys(RANGES).join(', ')}, receiver and target.`,
      );
    }
  }
  return Object.fromEntries(given);
}

/** By SF, the frames a second that further devices add to the subject's channel. */
export function extraTraffic(
  air: Air,
  devices: readonly Device[],
  subject: Subject,
  whatIf: WhatIf,
): number[] {
  const gateway = air.gateways.get(mainGateway(subject.tally)?.gatewayId ?? '');
  const heard = gateway ? recentBySf(air, gateway.channels) : [];
  const seconds = gateway && recentSeconds(air, gateway);
  const active = gateway ? activeDevicesAt(air, gateway, devices) : [];
  // A test node sends as fast as the law lets it, which no ordinary device does.
  const showsPace = active.some(({ latest }) => latest?.survey === null) && sum(heard) > 0;
  const paceHz =
    seconds && showsPace
      ? (sum(heard) * (air.sentPerReceived ?? 1)) / seconds / active.length
      : 1 / USUAL_INTERVAL_S;
  const rateHz =
    (whatIf.extraDevices ?? 0) * (whatIf.intervalS === undefined ? paceHz : 1 / whatIf.intervalS);
  const mix =
    [heard, subject.tally.sf.map(framesOf)].find((frames) => sum(frames) > 0) ?? SF_INDICES.map(() => 1);
  return mix.map((frames) => (rateHz * frames) / sum(mix) / subject.surroundings.traffic.channels);
}
