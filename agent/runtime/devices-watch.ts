import { existsSync, statSync } from 'node:fs';
import { readDevicesFile } from '../devices';
import type { Device } from '../domain/device';
import { messageOf } from '../domain/errors';

const POLL_MS = 1000;

/** A file that does not exist yet holds no devices. */
export function devicesIn(path: string | null): Device[] {
  return path !== null && existsSync(path) ? readDevicesFile(path) : [];
}

function stampOf(path: string): string {
  try {
    const { ino, size, ctimeMs } = statSync(path);
    return `${ino} ${size} ${ctimeMs}`;
  } catch (error) {
    return messageOf(error);
  }
}

/**
 * Polls, because editors and `devices add` replace the file, which ends a watch on it. Create it before the file
 * is first read: `fs.watchFile` takes its first look later, and misses a write in between.
 */
export class DevicesWatch {
  private stamp: string;

  constructor(private readonly path: string) {
    this.stamp = stampOf(path);
  }

  /** Returns the function that stops it. */
  start(reload: () => void, problem: (message: string | null) => void): () => void {
    const timer = setInterval(() => {
      const stamp = stampOf(this.path);
      if (stamp === this.stamp) return;
      this.stamp = stamp;
      try {
        reload();
        problem(null);
      } catch (error) {
        problem(`${messageOf(error)} The devices from before stay in use.`);
      }
    }, POLL_MS);
    return () => clearInterval(timer);
  }
}
