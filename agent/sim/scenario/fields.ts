// Schema pieces whose messages finish the sentence "<path> must be ...".
import { z } from 'zod';
import { parseDurationMs } from '../../domain/duration';

const spelled = (value: number): string => value.toLocaleString('en-US');

export function numberIn(min: number, max: number, unit = ''): z.ZodNumber {
  const error = `a number from ${spelled(min)} to ${spelled(max)} ${unit}`.trim();
  return z.number({ error }).min(min, { error }).max(max, { error });
}

export function integerIn(min: number, max: number): z.ZodNumber {
  const error = `a whole number from ${spelled(min)} to ${spelled(max)}`;
  return z.number({ error }).int({ error }).min(min, { error }).max(max, { error });
}

export function oneOf<const Value extends string | number>(...values: Value[]): z.ZodLiteral<Value> {
  const choices = values.map((value) => JSON.stringify(value)).join(', ');
  return z.literal(values, { error: values.length === 1 ? choices : `one of ${choices}` });
}

export function text(maxLength: number): z.ZodString {
  const error = `a text of 1 to ${spelled(maxLength)} characters`;
  return z.string({ error }).min(1, { error }).max(maxLength, { error });
}

export function listOf<Item extends z.ZodType>(item: Item, min: number, max: number): z.ZodArray<Item> {
  const error = `a list of ${spelled(min)} to ${spelled(max)} entries`;
  return z.array(item, { error }).min(min, { error }).max(max, { error });
}

export const flag: z.ZodBoolean = z.boolean({ error: 'true or false' });

const MAX_VALUE_NESTING = 8;

function nestsWithin(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return levels > 0 && Object.values(value).every((inner) => nestsWithin(levels - 1, inner));
}

/** The new value of a case or a sweep. It is checked in full once it is in its place. */
export const anySetting: z.ZodUnknown = z
  .unknown()
  .refine((value) => nestsWithin(MAX_VALUE_NESTING, value), `nested at most ${MAX_VALUE_NESTING} deep`);

export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape).join(', ');
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? keys : `an object with the keys ${keys}`),
  });
}

/** Reads text through one of the project's own parsers, which throw on what they cannot read. */
export function parsedBy<Value>(
  parse: (text: string) => Value,
  expected: string,
): z.ZodType<Value, string | number> {
  return z.union([z.string().max(100), z.number()], { error: expected }).transform((input, context) => {
    try {
      return parse(String(input));
    } catch {
      context.issues.push({ code: 'custom', message: expected, input });
      return z.NEVER;
    }
  });
}

/** Gives milliseconds. */
export function durationIn(min: string, max: string): z.ZodType<number, string | number> {
  const parse = (written: string): number => {
    const ms = parseDurationMs(written);
    if (ms < parseDurationMs(min) || ms > parseDurationMs(max)) throw new RangeError(written);
    return ms;
  };
  return parsedBy(parse, `a duration from ${min} to ${max}, written like "90s", "10m" or "1h"`);
}

function spellValue(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

function spellPath(path: PropertyKey[]): string {
  return path.length === 0 ? 'the top level' : path.map(String).join('.');
}

/** One line that names the place, what belongs there and what was found. */
export function describeIssue(issue: z.core.$ZodIssue, parent: PropertyKey[] = []): string {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    return `${spellPath([...path, issue.keys[0] ?? ''])} is not a setting; the keys there are ${issue.message}`;
  }
  if (issue.code === 'invalid_union') {
    // Of several forms, one whose fault lies inside it is the one that was meant.
    const inner = issue.errors.map((issues) => issues[0]).find((first) => first && first.path.length > 0);
    if (inner) return describeIssue(inner, path);
  }
  // The fault of a union's discriminator comes with the whole object.
  const key = issue.code === 'invalid_union' ? issue.discriminator : undefined;
  const input = key === undefined ? issue.input : (issue.input as Record<string, unknown>)[key];
  if (input === undefined) return `${spellPath(path)} is missing; it must be ${issue.message}`;
  const found = typeof input === 'object' && input !== null ? '' : spellValue(input);
  return `${spellPath(path)} must be ${issue.message}${found && `, not ${found.slice(0, 40)}`}`;
}
