import { existsSync, unwatchFile, watchFile } from 'node:fs';
import { readDevicesFile } from '../devices';
import type { Device } from '../domain/device';
import { messageOf } from '../domain/errors';

const POLL_MS = 1000;

/** A file that does not exist yet holds no devices. */
export function devicesIn(path: string | null): Device[] {
  return path !== null && existsSync(path) ? readDevicesFile(path) : [];
}

/** Polls, because editors and `devices add` replace the file, which ends a watch on it. */
export function watchDevices(
  path: string,
  reload: () => void,
  problem: (message: string | null) => void,
): () => void {
  const changed = (): void => {
    try {
      reload();
      problem(null);
    } catch (error) {
      problem(`${messageOf(error)} The devices from before stay in use.`);
    }
  };
  watchFile(path, { interval: POLL_MS, persistent: false }, changed);
  return () => unwatchFile(path, changed);
}
