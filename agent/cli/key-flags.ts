// Keys and identifiers given as flags. Commander's own checks are not used, since they quote the value.
import { type HexField, readHexField } from '../devices/hex';
import { UsageError } from '../domain/errors';

export type HexFlags = Partial<Record<HexField, string>>;

/** Those of `fields` that were given, as plain hex. */
export function readHexFlags(flags: HexFlags, fields: readonly HexField[]): HexFlags {
  const given: HexFlags = {};
  for (const field of fields.filter((known) => flags[known] !== undefined)) {
    const result = readHexField(field, flags[field]);
    if ('problem' in result)
      throw new UsageError(`--${field.replace(/[A-Z]/g, '-$&').toLowerCase()} ${result.problem}.`);
    given[field] = result.hex;
  }
  return given;
}
