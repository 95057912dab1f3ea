// A scenario file may stand for many: its named cases, times every combination of its sweep.
import { UsageError } from '../../domain/errors';
import { surveysDurationMs } from '../run';
import { checkScenario } from './check';
import { MAX_RUNS, type Scenario } from './schema';

/** New values by path, such as {"nodes.0.count": 200}. */
export type Changes = Record<string, unknown>;

export interface Case {
  /** Null when the scenario has neither cases nor a sweep. */
  name: string | null;
  changes: Changes;
  scenario: Scenario;
}

type Container = Record<string, unknown>;

const isContainer = (value: unknown): value is Container => typeof value === 'object' && value !== null;

/** Copies what lies on the path and shares the rest. A step of `*` stands for every entry of a list. */
function withValue(target: unknown, steps: string[], value: unknown, path: string): unknown {
  const [step, ...rest] = steps;
  if (step === undefined) return value;
  if (Array.isArray(target)) {
    if (step !== '*' && !(/^\d+$/.test(step) && Number(step) < target.length)) {
      throw new UsageError(
        `Cannot set ${path}: "${step}" is not an entry of that list; give its number, from 0, or *.`,
      );
    }
    return target.map((entry, index) =>
      step === '*' || Number(step) === index ? withValue(entry, rest, value, path) : entry,
    );
  }
  if (step === '*' || /^\d+$/.test(step))
    throw new UsageError(`Cannot set ${path}: the scenario has no list there.`);
  const container = isContainer(target) ? target : {};
  return { ...container, [step]: withValue(container[step], rest, value, path) };
}

/** Shares `total` among the groups in their present proportions, leaving each at least one. */
function withNodeCount(input: unknown, total: number): unknown {
  const counts = checkScenario(input).nodes.map((group) => group.count);
  if (counts.length === 0) return withValue(input, ['nodes'], [{ count: total }], 'nodes');
  if (!Number.isInteger(total) || total < counts.length) {
    throw new UsageError(
      `The number of nodes must be a whole number of at least ${counts.length}, one for each group.`,
    );
  }
  let weightLeft = counts.reduce((sum, count) => sum + count);
  let nodesLeft = total;
  return counts.reduce((changed: unknown, count, index) => {
    const groupsAfter = counts.length - 1 - index;
    const share = Math.min(
      Math.max(1, Math.round((nodesLeft * count) / weightLeft)),
      nodesLeft - groupsAfter,
    );
    weightLeft -= count;
    nodesLeft -= share;
    return withValue(changed, ['nodes', String(index), 'count'], share, 'nodes');
  }, input);
}

/** Besides paths, `nodes` takes a total and `interval` applies to every group. */
export function withChanges(input: unknown, changes: Changes): unknown {
  return Object.entries(changes).reduce((changed, [path, value]) => {
    if (path === 'nodes' && typeof value === 'number') return withNodeCount(changed, value);
    return withValue(changed, (path === 'interval' ? 'nodes.*.interval' : path).split('.'), value, path);
  }, input);
}

/** A scenario that has surveys and names no duration lasts until they are done. */
function settle(input: unknown, caseName: string | null): Scenario {
  const scenario = checkScenario(input, caseName);
  if (scenario.surveys.length === 0 || (input as Container)['duration'] !== undefined) return scenario;
  return checkScenario(withChanges(input, { duration: surveysDurationMs(scenario) / 1000 }), caseName);
}

export function expandCases(input: unknown): Case[] {
  const { cases, sweep = {}, repeats } = checkScenario(input);
  const axes = Object.entries(sweep);
  const runs = axes.reduce((product, [, values]) => product * values.length, repeats * (cases?.length ?? 1));
  if (runs > MAX_RUNS) throw tooManyRuns(runs);
  let variants = cases?.map(({ name, set }) => ({ labels: [name], changes: set })) ?? [
    { labels: [], changes: {} },
  ];
  for (const [path, values] of axes) {
    variants = variants.flatMap(({ labels, changes }) =>
      values.map((value) => ({
        labels: [...labels, `${path}=${typeof value === 'string' ? value : JSON.stringify(value)}`],
        changes: { ...changes, [path]: value },
      })),
    );
  }
  const expanded = variants.map(({ labels, changes }) => {
    const name = labels.join(', ') || null;
    const changed = withChanges(input, { ...changes, cases: undefined, sweep: undefined });
    return { name, changes, scenario: settle(changed, name) };
  });
  const allRuns = expanded.reduce((sum, { scenario }) => sum + scenario.repeats, 0);
  if (allRuns > MAX_RUNS) throw tooManyRuns(allRuns);
  return expanded;
}

function tooManyRuns(runs: number): UsageError {
  return new UsageError(`Cases, sweep and repeats come to ${runs} runs; keep them to ${MAX_RUNS}.`);
}
