import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { UserError } from '../../domain/errors';
import { packageRoot } from '../../wasm/load';

function globalFolder(): string | null {
  try {
    return execFileSync('npm', ['root', '--global'], {
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'ignore'],
      shell: process.platform === 'win32',
    }).trim();
  } catch {
    return null;
  }
}

function resolveFrom(folder: string | null): string | null {
  try {
    return folder === null ? null : require.resolve('node-red', { paths: [folder] });
  } catch {
    return null;
  }
}

/** A `require` that sees Node-RED and its own dependencies: the local one, else the global one. */
export function findNodeRed(): NodeJS.Require {
  const main = resolveFrom(packageRoot) ?? resolveFrom(process.cwd()) ?? resolveFrom(globalFolder());
  if (main === null) throw new UserError('Node-RED is not installed; run: npm install --global node-red@4');
  return createRequire(main);
}

export const DEFAULT_FLOW: string = join(packageRoot, 'flows', 'standalone-pi.json');
