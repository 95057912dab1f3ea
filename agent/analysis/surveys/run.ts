// One run of a test node, or one site of a table of totals.
import type { SurveyEnd, SurveyPlan } from '../../domain/survey';
import type { Position } from '../../domain/uplink';
import { SF_INDICES } from '../../wasm/estimator';
import { SURVEY_BYTES, probesAtSf, sfOfProbe } from '../../wasm/survey';
import { type Surroundings, quietSurroundings } from '../air/surroundings';
import { type Shape, USUAL_SHAPE } from '../counting/frame';
import { type Tally, emptyTally, framesOf } from '../counting/tally';
import { LOWEST_SF, addAt, zeros } from '../numbers';

/** A frame's header, port and MIC. */
const FRAME_OVERHEAD_BYTES = 13;
export const PROBE_SHAPE: Shape = { ...USUAL_SHAPE, sizeBytes: SURVEY_BYTES + FRAME_OVERHEAD_BYTES };

export interface Run {
  /** The survey's key. */
  id: string;
  device: string;
  /** Rises when a node starts numbering its runs afresh. */
  era: number;
  run: number | null;
  site: number;
  /** The place of this run among all runs. */
  serial: number;
  name: string | null;
  position: Position | null;
  /** Where a table gives it. */
  distanceM: number | null;

  plan: SurveyPlan | null;
  /** A character for each probe known to have been sent. */
  probes: string;
  outcome: SurveyEnd['outcome'] | null;
  /** A table's frames sent, by SF. */
  tableSent: number[];
  tally: Tally;
  firstSeenMs: number | null;
  lastSeenMs: number | null;
  /** As the latest probe foresaw it. */
  remainingS: number | null;
  /** As they were at the latest probe, so that a finished run's result stays as it is. */
  surroundings: Surroundings;
}

export const PROBE = { arrived: '1', lost: '0', lostInOutage: 'x' } as const;

export function createRun(
  known: Pick<Run, 'id' | 'device' | 'era' | 'run' | 'site' | 'serial' | 'plan'>,
): Run {
  return {
    ...known,
    name: null,
    position: null,
    distanceM: null,
    probes: '',
    outcome: null,
    tableSent: zeros(),
    tally: emptyTally(),
    firstSeenMs: null,
    lastSeenMs: null,
    remainingS: null,
    surroundings: quietSurroundings(),
  };
}

export function markProbes(run: Run, from: number, count: number, mark: string): void {
  const probes = run.probes.padEnd(from + count, PROBE.lost);
  run.probes = probes.slice(0, from) + mark.repeat(count) + probes.slice(from + count);
}

export function sentBySf({ plan, probes, tableSent }: Run): number[] {
  return plan === null ? tableSent : SF_INDICES.map((sf) => probesAtSf(plan, sf + LOWEST_SF, probes.length));
}

export function receivedBySf({ tally }: Run): number[] {
  return tally.sf.map(framesOf);
}

export function lostInOutagesBySf({ plan, probes }: Run): number[] {
  const lost = zeros();
  if (plan === null) return lost;
  for (
    let index = probes.indexOf(PROBE.lostInOutage);
    index >= 0;
    index = probes.indexOf(PROBE.lostInOutage, index + 1)
  ) {
    addAt(lost, sfOfProbe(plan, index) - LOWEST_SF, 1);
  }
  return lost;
}

/** By SF, a 1 for each probe that arrived and a 0 for each that did not. */
export function arrivalsBySf({ plan, probes }: Run): string[] {
  const arrivals = SF_INDICES.map(() => '');
  if (plan === null) return arrivals;
  [...probes].forEach((mark, index) => {
    arrivals[sfOfProbe(plan, index) - LOWEST_SF] += mark === PROBE.arrived ? '1' : '0';
  });
  return arrivals;
}
