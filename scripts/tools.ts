import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const root: string = join(__dirname, '..');

/** Runs a Node.js script of an installed package from the project's root. */
export function runTool(script: string, args: string[]): void {
  execFileSync(process.execPath, [join(root, 'node_modules', script), ...args], {
    cwd: root,
    stdio: 'inherit',
  });
}

/** Every file at or below the given paths, relative to the project's root. */
export function filesUnder(...paths: string[]): string[] {
  return paths.flatMap((path) => {
    const full = join(root, path);
    if (!existsSync(full)) return [];
    if (!statSync(full).isDirectory()) return [path];
    return filesUnder(
      ...readdirSync(full)
        .sort()
        .map((name) => join(path, name)),
    );
  });
}

/** Skips slow work when its output exists and no input has changed since it was made. */
export async function unlessFresh(
  output: string,
  inputs: string[],
  make: () => void | Promise<void>,
): Promise<void> {
  const hash = createHash('sha256');
  for (const file of filesUnder(...inputs)) hash.update(file).update(readFileSync(join(root, file)));
  const digest = hash.digest('hex');
  const stamp = join(root, '.cache', output.replaceAll('/', '_'));
  if (existsSync(join(root, output)) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  await make();
  mkdirSync(join(root, '.cache'), { recursive: true });
  writeFileSync(stamp, digest);
}
