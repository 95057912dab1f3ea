// The devices file on disk. It holds keys, so only its owner may read it.
import {
  closeSync,
  existsSync,
  fchownSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Device } from '../domain/device';
import { UserError, codeOf, fileError } from '../domain/errors';
import { decodeText, parseJsonText } from '../domain/json-text';
import { parseDevices } from './parse';

const MAX_FILE_MB = 256;
/** A lock older than this was left by a process that died. */
const STALE_LOCK_MS = 20_000;

/** The text of a devices file. Empty text holds no devices. */
export function parseDevicesText(text: string): Device[] {
  return text.trim() === '' ? [] : parseDevices(parseJsonText(text));
}

export function readDevicesFile(path: string): Device[] {
  try {
    if (statSync(path).size > MAX_FILE_MB * 2 ** 20)
      throw new UserError(`It is larger than ${MAX_FILE_MB} MB; check the path.`);
    return parseDevicesText(decodeText(readFileSync(path)));
  } catch (error) {
    throw error instanceof UserError
      ? new UserError(`${path}: ${error.message}`)
      : fileError('read', path, error);
  }
}

function replaceFile(path: string, text: string): void {
  const old = statSync(path, { throwIfNoEntry: false });
  // Renaming over /dev/stdout or a pipe would remove it.
  if (old !== undefined && !old.isFile()) return writeFileSync(path, text);
  const target = old === undefined ? path : realpathSync(path);
  const draft = `${target}.${process.pid}.tmp`;
  const file = openSync(draft, 'wx', 0o600);
  try {
    // After `sudo chirpmeter devices add`, the agent's own user must still be able to read it.
    if (old !== undefined && process.getuid?.() === 0) fchownSync(file, old.uid, old.gid);
    writeFileSync(file, text);
    fsyncSync(file);
    renameSync(draft, target);
  } finally {
    closeSync(file);
    rmSync(draft, { force: true });
  }
}

/** A crash leaves the old file or the new one, never a part. */
export function writeDevicesFile(path: string, devices: readonly Device[]): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    replaceFile(path, `${JSON.stringify(devices, null, 2)}\n`);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

async function takeLock(lock: string): Promise<void> {
  mkdirSync(dirname(lock), { recursive: true });
  for (;;) {
    try {
      return writeFileSync(lock, '', { flag: 'wx' });
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    const heldSinceMs = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Math.abs(Date.now() - heldSinceMs) > STALE_LOCK_MS) rmSync(lock, { force: true });
    else await sleep(20);
  }
}

/** Reads, changes and writes the file while other processes wait. A missing file holds no devices. */
export async function updateDevicesFile(
  path: string,
  change: (devices: Device[]) => Device[],
): Promise<Device[]> {
  const lock = `${path}.lock`;
  await takeLock(lock).catch((error: unknown) => {
    throw fileError('write', path, error);
  });
  try {
    const devices = parseDevices(change(existsSync(path) ? readDevicesFile(path) : []));
    writeDevicesFile(path, devices);
    return devices;
  } finally {
    rmSync(lock, { force: true });
  }
}
