// Flags and value parsers that several commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { REGIONS, parseRegion } from '../domain/region';

export const DEFAULT_DEVICES_FILE = 'devices.json';

export function numberValue(text: string): number {
  const value = Number(text);
  if (text.trim() === '' || !Number.isFinite(value)) throw new InvalidArgumentError('Give a number.');
  return value;
}

export function integerBetween(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (text.trim() === '' || !Number.isInteger(value) || value < min || value > max) {
      throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
    }
    return value;
  };
}

export function jsonOption(): Option {
  return new Option('--json', 'print one JSON document instead of a table');
}

export function regionOption(): Option {
  return new Option('--region <name>', REGIONS.join(', ')).default('EU868').argParser(parseRegion);
}

export function addExamples(command: Command, ...examples: string[]): void {
  const lines = examples.map((example) => `  chirpmeter ${example}`).join('\n');
  command.addHelpText('after', `\n${examples.length > 1 ? 'Examples' : 'Example'}:\n${lines}`);
}
