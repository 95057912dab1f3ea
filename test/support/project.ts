import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import spawnHooks from 'process-on-spawn';

// tap puts its loaders and signal handlers into every child process. The product must run as users run it.
spawnHooks.removeAllListeners();
delete process.env.NODE_OPTIONS;

export const root = join(__dirname, '..', '..');
export const cliPath = join(root, 'dist/cli/main.js');

/** Other people's logs and vectors, kept outside the project. */
export const publicData = join(root, '..', 'shared', 'data');
/** tap options for a test that reads `publicData`. */
export const needsPublicData = { skip: existsSync(publicData) ? false : 'the public data folder is absent' };

/** Runs the built command to its end. */
export function chirpmeter(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [cliPath, ...args], {
    encoding: 'utf8',
    timeout: 170_000,
    maxBuffer: 1 << 28,
    ...options,
  });
  return { status, stdout, stderr };
}

export function chirpmeterJson(args, options = {}) {
  const { status, stdout, stderr } = chirpmeter([...args, '--json'], options);
  if (status !== 0) throw new Error(`chirpmeter ${args.join(' ')} ended with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** A folder outside the checkout, removed when the test ends. */
export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'chirpmeter-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Polls until `probe` gives something truthy, and returns it. */
export async function eventually(what, probe, timeoutMs = 60_000) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const found = await probe();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

/** The path of a program that a system test needs. Its absence is a failure, not a skip. */
export function requireTool(name, moreFolders = []) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin', ...moreFolders];
  const path = folders.map((folder) => join(folder, name)).find((candidate) => existsSync(candidate));
  if (!path)
    throw new Error(`${name} is not installed; .ci/run lists the packages that the system tests need`);
  return path;
}
