// What a gateway delivers for a given fleet, how many devices fit, and what limits that.
import type { Model } from '../wasm/model';
import { adviceFor, summaryOf, warningsFor } from './plan-advice';
import { type Delivery, LOSS_CAUSES, type LossCause, PlanCell } from './plan-cell';
import { PLAN_SPECS, type PlanSettings, readPlan } from './plan-parameters';
import type { Capacity, DevicesPoint, DistancePoint, Plan, PlanFigures, SfPlan } from './plan-result';

const MOST_DEVICES = PLAN_SPECS.devices.max;
const CURVE_POINTS = 24;
/** An SF with a smaller share of the frames counts as unused. */
const LEAST_SHARE = 1e-6;

function largestLoss({ lost }: Delivery): LossCause {
  return LOSS_CAUSES.reduce((worst, cause) => (lost[cause] > lost[worst] ? cause : worst));
}

/** The most devices whose delivery meets the target. */
function devicesThatFit(target: number, deliveryWith: (devices: number) => number): number {
  let fitting = 0;
  let tooMany = MOST_DEVICES + 1;
  while (tooMany - fitting > 1) {
    const devices = Math.max(fitting + 1, Math.floor(Math.sqrt(fitting * tooMany)));
    if (deliveryWith(devices) >= target) fitting = devices;
    else tooMany = devices;
  }
  return fitting;
}

/** Multi-capture adds up the weak interferers that the real receiver ignores, so at times it is the lower. */
function boundOf(real: number, multiCapture: number): number {
  return Math.max(real, multiCapture);
}

function capacityOf(cell: PlanCell, { target, radius }: PlanSettings): Capacity {
  const devices = devicesThatFit(target, (count) => cell.load(count, 'real').overall().delivery);
  const multiCapture = devicesThatFit(target, (count) => cell.load(count, 'bound').overall().delivery);
  return {
    devices,
    edge: devicesThatFit(target, (count) => cell.load(count, 'real').atDistance(radius).delivery),
    limit: largestLoss(cell.load(devices + 1, 'real').overall()),
    bound: boundOf(devices, multiCapture),
  };
}

function byDevices(cell: PlanCell, most: number, radiusM: number): DevicesPoint[] {
  const counts = Array.from({ length: CURVE_POINTS + 1 }, (_, index) =>
    Math.max(1, Math.round((most * index) / CURVE_POINTS)),
  );
  return [...new Set(counts)].map((devices) => {
    const { delivery } = cell.load(devices, 'real').overall();
    const edge = cell.atDistance(radiusM).delivery;
    return {
      devices,
      delivery,
      edge,
      bound: boundOf(delivery, cell.load(devices, 'bound').overall().delivery),
    };
  });
}

function withBound(real: Delivery, multiCapture: Delivery): Delivery & { bound: number } {
  return { ...real, bound: boundOf(real.delivery, multiCapture.delivery) };
}

/** What the loaded gateway delivers, seen in each of the ways that a plan shows. */
function viewsOf(
  cell: PlanCell,
  distances: number[],
): Record<'bySf' | 'byDistance', Delivery[]> & { overall: Delivery } {
  return {
    overall: cell.overall(),
    bySf: cell.uses.map((use) => cell.ofSf(use)),
    byDistance: distances.map((distanceM) => cell.atDistance(distanceM)),
  };
}

export function planWith(model: Model, parameters: unknown): Plan {
  const { settings, survey } = readPlan(model, parameters);
  const { devices, radius, target, interval, channels } = settings;
  const cell = new PlanCell(model, settings);
  const distances = Array.from({ length: CURVE_POINTS }, (_, index) => radius * ((index + 1) / CURVE_POINTS));
  const real = viewsOf(cell.load(devices, 'real'), distances);
  const bound = viewsOf(cell.load(devices, 'bound'), distances);

  const sf: Record<string, SfPlan> = {};
  for (const [index, use] of cell.uses.entries()) {
    if (use.share < LEAST_SHARE) continue;
    sf[use.sf] = {
      share: use.share,
      airtimeMs: use.airtimeS * 1000,
      dutyCycle: use.airtimeS / interval,
      load: (devices * use.share * use.allowed * use.airtimeS) / interval / channels,
      ...withBound(real.bySf[index]!, bound.bySf[index]!),
    };
  }
  const byDistance = distances.map((distanceM, index): DistancePoint => ({
    distanceM,
    medianSnrDb: cell.medianSnrDb(distanceM),
    ...withBound(real.byDistance[index]!, bound.byDistance[index]!),
  }));
  const capacity = capacityOf(cell, settings);
  const figures: PlanFigures = {
    ...withBound(real.overall, bound.overall),
    meetsTarget: real.overall.delivery >= target,
    largestLoss: largestLoss(real.overall),
    capacity,
    edge: byDistance.at(-1)!,
    sf,
    byDistance,
    byDevices: byDevices(cell, Math.min(MOST_DEVICES, 2 * Math.max(devices, capacity.devices)), radius),
    settings,
  };
  return {
    summary: summaryOf(figures),
    advice: adviceFor(figures),
    warnings: warningsFor(model, figures, survey),
    ...figures,
  };
}
