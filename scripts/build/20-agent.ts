import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { root, runTool } from '../tools';

export function build(): void {
  // `npm run typecheck` checks; a build only has to emit.
  runTool('typescript/bin/tsc', ['--project', '.', '--noCheck']);
  chmodSync(join(root, 'dist/cli/main.js'), 0o755);
}
