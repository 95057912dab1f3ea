// Makes a command's flags from the planning code's parameters, which then checks their values.
import { type Command, Option } from 'commander';
import { UsageError } from '../domain/errors';
import { type Spec, flagOf, rangeOf } from '../planning/parameters';

function withFlags(text: string): string {
  return text.replace(/`(\w+)`/g, (_, name: string) => flagOf(name)).replaceAll('`', '');
}

function optionOf(name: string, spec: Spec, fallback: unknown): Option {
  if (spec.kind === 'switch') {
    const isOn = fallback === true;
    return new Option(
      flagOf(name).replace('--', isOn ? '--no-' : '--'),
      `${isOn ? 'leave out ' : ''}${spec.help}`,
    );
  }
  const values = spec.kind === 'number' ? rangeOf(spec) : spec.choices.join(', ');
  const help = `${withFlags(spec.help)} (${values}${fallback === undefined ? '' : `; default ${String(fallback)}`})`;
  return new Option(`${flagOf(name)} <${spec.kind === 'number' ? 'n' : 'name'}>`, help).argParser((text) => {
    // Elsewhere empty text means "not given"; here it is an unset shell variable.
    if (text.trim() === '') throw new UsageError(`${flagOf(name)} is empty; give a value (${values}).`);
    return text;
  });
}

export function addParameterFlags(
  command: Command,
  specs: Record<string, Spec>,
  defaults: Record<string, unknown>,
): void {
  for (const [name, spec] of Object.entries(specs)) command.addOption(optionOf(name, spec, defaults[name]));
}

/** Runs a planning call, and has its refusals speak of flags. */
export function inTermsOfFlags<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(withFlags(error.message)) : error;
  }
}
