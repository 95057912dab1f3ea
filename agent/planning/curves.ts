// Whole curves of the disc model: by the number of nodes, and by distance.
import { SPREADING_FACTORS } from '../domain/region';
import type { Model } from '../wasm/model';
import { type JointFigures, LONGEST_CURVE } from '../wasm/model-disc';
import {
  MODEL_SPECS,
  type ResolvedScenario,
  SCENARIO_SPECS,
  type ScenarioParameters,
  discScenarioOf,
  resolveScenario,
} from './model-parameters';
import { type Specs, atMostOneOf, readParameters, wholeNumber } from './parameters';

export interface CurveParameters extends ScenarioParameters {
  /** The curve runs from 1 to this; 1,000 by default. */
  nodes?: number;
  /** Without it, all the nodes send at once, which gives P[S|n]. */
  rate?: number;
}

export interface CurvePoint extends JointFigures {
  nodes: number;
}

export interface ModelCurve {
  scenario: ResolvedScenario;
  rate: number | null;
  points: CurvePoint[];
}

export const CURVE_SPECS: Specs<CurveParameters> = {
  ...SCENARIO_SPECS,
  nodes: wholeNumber('the last point of the curve', 1, LONGEST_CURVE, 'nodes'),
  rate: MODEL_SPECS.rate,
};

export function curveWith(model: Model, parameters: unknown): ModelCurve {
  const given = readParameters<CurveParameters>(CURVE_SPECS, parameters);
  const { nodes: last = 1000, rate = null } = given;
  const scenario = resolveScenario(model, given);
  const disc = model.disc.use(discScenarioOf(scenario));
  if (rate === null || scenario.receiver === 'multi-capture') disc.prepareCurve(last);
  const points: CurvePoint[] = [];
  for (let nodes = 1; nodes <= last; nodes++) {
    if (rate !== null) points.push({ nodes, ...disc.atNodes(nodes, rate) });
    else {
      const success = disc.successGiven(nodes);
      points.push({ nodes, success, framesPerBusySlot: nodes * success, throughput: nodes * success });
    }
  }
  return { scenario, rate, points };
}

export interface CoverageParameters extends ScenarioParameters {
  /** Six rings of equal width, SF7 innermost, each with the thesis' threshold. */
  rings?: boolean;
  /** 24 by default. */
  points?: number;
}

export interface CoveragePoint {
  distanceM: number;
  /** Null where a threshold was given instead. */
  sf: number | null;
  thresholdDb: number;
  meanSnrDb: number;
  coverage: number;
}

export interface CoverageCurve {
  scenario: ResolvedScenario;
  points: CoveragePoint[];
}

export const COVERAGE_SPECS: Specs<CoverageParameters> = {
  ...SCENARIO_SPECS,
  rings: { kind: 'switch', help: 'coverage by distance with six equal rings, SF7 to SF12' },
  points: wholeNumber('distances on the curve', 1, LONGEST_CURVE),
};

/** The probability that a lone frame is above the threshold, at even steps out to the radius. */
export function coverageWith(model: Model, parameters: unknown): CoverageCurve {
  const given = readParameters<CoverageParameters>(COVERAGE_SPECS, parameters);
  if (given.rings) atMostOneOf(given, 'rings', 'sf', 'threshold');
  const scenario = resolveScenario(model, given);
  const count = given.points ?? 24;
  const points = Array.from({ length: count }, (_, index): CoveragePoint => {
    const distanceM = (scenario.radius * (index + 1)) / count;
    const ring = Math.ceil((SPREADING_FACTORS.length * (index + 1)) / count) - 1;
    const sf = (given.rings ? SPREADING_FACTORS[ring] : given.sf) ?? null;
    const thresholdDb = sf === null ? scenario.threshold : model.formulas.thesisThresholdDb(sf);
    const disc = model.disc.use({ ...discScenarioOf(scenario), thresholdDb });
    return {
      distanceM,
      sf,
      thresholdDb,
      meanSnrDb: disc.meanSnrDb(distanceM),
      coverage: disc.coverage(distanceM),
    };
  });
  return { scenario, points };
}
