// Reads parameter objects that come from people: flags, a flow's messages, forms and library calls.
import { UsageError, messageOf } from '../domain/errors';

export const DB_PER_NEPER: number = 10 / Math.LN10;

interface Described {
  help: string;
}

export interface NumberSpec extends Described {
  kind: 'number';
  /** Empty for a plain count or ratio. */
  unit: string;
  min: number;
  max: number;
  whole?: boolean;
  /** Reads text that is more than a bare number, such as "10m". */
  parse?(text: string): number;
  /** What a refused value probably meant. */
  hint?(value: number): string | null;
}

export interface ChoiceSpec<Choice extends string = string> extends Described {
  kind: 'choice';
  choices: readonly Choice[];
  /** Reads other spellings. */
  parse?(text: string): string;
}

export interface SwitchSpec extends Described {
  kind: 'switch';
}

export type Spec = NumberSpec | ChoiceSpec | SwitchSpec;

type SpecFor<Value> = [Value] extends [boolean]
  ? SwitchSpec
  : [Value] extends [string]
    ? ChoiceSpec<Value>
    : NumberSpec;

/** One spec for each field of a parameter type. */
export type Specs<Parameters> = { [Name in keyof Parameters]-?: SpecFor<NonNullable<Parameters[Name]>> };

export function number(help: string, min: number, max: number, unit = ''): NumberSpec {
  return { kind: 'number', help, min, max, unit };
}

export function wholeNumber(help: string, min: number, max: number, unit = ''): NumberSpec {
  return { ...number(help, min, max, unit), whole: true };
}

export function choice<Choice extends string>(help: string, choices: readonly Choice[]): ChoiceSpec<Choice> {
  return { kind: 'choice', help, choices };
}

/** Reads "800 m" and "2km". */
export function parseMetres(text: string): number {
  const [, digits, kilo] = /^\s*([\d.]+)\s*(k?)m\s*$/i.exec(text) ?? [];
  return Number(digits) * (kilo ? 1000 : 1);
}

export function rangeOf({ min, max, unit }: NumberSpec): string {
  return `${min} to ${max}${unit === '' ? '' : ` ${unit}`}`;
}

/** `snrAt1km` is `--snr-at-1km` on the command line. */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]|(?<=[a-z])\d/g, (start) => `-${start.toLowerCase()}`)}`;
}

/** Messages put parameter names in backticks, so that the command line can show its flags there. */
export function refuse(message: string): never {
  throw new UsageError(message);
}

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40).replaceAll('`', "'"));
  if (Array.isArray(value)) return 'a list';
  if (value === undefined) return 'missing';
  if (value === null) return 'null';
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : `of type ${typeof value}`;
}

function parsed<Value>(name: string, text: string, parse: (text: string) => Value): Value {
  try {
    return parse(text);
  } catch (error) {
    return refuse(`\`${name}\`: ${messageOf(error)}`);
  }
}

export function readNumber(name: string, spec: NumberSpec, given: unknown): number {
  let value = typeof given === 'number' || typeof given === 'string' ? Number(given) : NaN;
  if (Number.isNaN(value) && typeof given === 'string' && spec.parse) value = parsed(name, given, spec.parse);
  if (value >= spec.min && value <= spec.max && (!spec.whole || Number.isInteger(value))) return value;
  const kind = spec.whole ? 'a whole number' : 'a number';
  const hint = spec.hint?.(value) ?? null;
  const actual = shown(Number.isFinite(Number(given)) && typeof given === 'string' ? value : given);
  return refuse(
    `\`${name}\` must be ${kind} from ${rangeOf(spec)}; it is ${actual}.${hint ? ` ${hint}` : ''}`,
  );
}

function readChoice(name: string, spec: ChoiceSpec, given: unknown): string {
  const text = typeof given === 'string' || typeof given === 'number' ? String(given).trim() : '';
  const wanted = (spec.parse && text !== '' ? parsed(name, text, spec.parse) : text).toLowerCase();
  return (
    spec.choices.find((known) => known.toLowerCase() === wanted) ??
    refuse(`\`${name}\` must be one of ${spec.choices.join(', ')}; it is ${shown(given)}.`)
  );
}

function readValue(name: string, spec: Spec, given: unknown): unknown {
  if (spec.kind === 'number') return readNumber(name, spec, given);
  if (spec.kind === 'choice') return readChoice(name, spec, given);
  if (given === true || given === 'true') return true;
  if (given === false || given === 'false') return false;
  return refuse(`\`${name}\` must be true or false; it is ${shown(given)}.`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function recordOf(given: unknown): Record<string, unknown> {
  if (isRecord(given)) return given;
  return refuse(`The parameters must be an object of names and values, not ${shown(given)}.`);
}

/** Null and empty text, as forms give them, count as not given. */
export function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null && !(typeof value === 'string' && value.trim() === '');
}

/** Numbers may come as text. */
export function readParameters<Parameters>(specs: Specs<Parameters>, given: unknown): Partial<Parameters> {
  const known = specs as Record<string, Spec>;
  const values: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(recordOf(given))) {
    if (!isGiven(value)) continue;
    const spec = Object.hasOwn(known, name) ? known[name] : undefined;
    if (!spec) refuse(`Unknown parameter ${shown(name)}; choose from ${Object.keys(known).join(', ')}.`);
    values[name] = readValue(name, spec, value);
  }
  return values as Partial<Parameters>;
}

/** Refuses parameters that contradict each other. */
export function atMostOneOf<Parameters>(values: Parameters, ...names: (keyof Parameters & string)[]): void {
  const [first, second] = names.filter((name) => values[name] !== undefined);
  if (second !== undefined) refuse(`Give \`${first}\` or \`${second}\`, not both.`);
}
