// What the command line does to a scenario. Flags win over the file, its cases and its sweep.
import { UsageError } from '../../domain/errors';
import { type Changes, withChanges } from './cases';
import { checkScenario } from './check';
import type { ScenarioInput } from './schema';

export interface Overrides {
  /** The name or the number, from 1, of the one case to keep. */
  onlyCase?: string;
  changes: Changes;
  sweep: Record<string, unknown[]>;
}

type NamedCase = NonNullable<ScenarioInput['cases']>[number];

function findCase(cases: NamedCase[], wanted: string): NamedCase {
  const found = cases.find(({ name }) => name === wanted) ?? cases[Number(wanted) - 1];
  if (found) return found;
  const known = cases.map(({ name }, index) => `${index + 1} "${name}"`).join(', ');
  throw new UsageError(
    `The scenario has no case "${wanted}"; ${known ? `choose from ${known}` : 'leave out --case'}.`,
  );
}

export function withOverrides(input: ScenarioInput, { onlyCase, changes, sweep }: Overrides): ScenarioInput {
  const written = checkScenario(input);
  const chosen = onlyCase === undefined ? null : findCase(written.cases ?? [], onlyCase);
  const cases = chosen ? undefined : written.cases;
  const axes = Object.entries({ ...written.sweep, ...sweep }).filter(
    ([path]) => path in sweep || !(path in changes),
  );
  const base = withChanges(input, {
    ...chosen?.set,
    cases: cases?.map(({ name, set }) => ({ name, set: { ...set, ...changes } })),
    sweep: axes.length === 0 ? undefined : Object.fromEntries(axes),
  });
  return withChanges(base, changes) as ScenarioInput;
}
