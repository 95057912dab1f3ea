// Reads a node's settings. The editor gives every field as text, and blank means the default.
import type { NodeAPI } from 'node-red';
import { UsageError } from '../../domain/errors';
import { parseServerUrl } from '../../domain/url';
import type { HostSettings } from '../../runtime/host-settings';

export type Field = string | number | undefined;

export function hostSettings(RED: NodeAPI): HostSettings {
  return (RED.settings as { chirpmeter?: HostSettings }).chirpmeter ?? {};
}

export function text(field: Field): string | undefined {
  return String(field ?? '').trim() || undefined;
}

export function numberIn(field: Field, name: string, min: number, max: number): number | undefined {
  if (text(field) === undefined) return undefined;
  const value = Number(field);
  if (!(value >= min && value <= max))
    throw new UsageError(`${name} must be a number from ${min} to ${max}, not "${field}".`);
  return value;
}

export function port(field: Field, name: string): number | undefined {
  return numberIn(field, name, 0, 65535);
}

/** Joins a URL from a dialog with the password from the node's credentials. */
export function serverUrl(
  field: Field,
  password: Field,
  what: string,
  schemes: string[],
): string | undefined {
  const given = text(field);
  if (given === undefined) return undefined;
  const url = parseServerUrl(given, what, schemes);
  if (password) url.password = encodeURIComponent(password);
  return url.href;
}
