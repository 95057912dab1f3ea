// The example scenarios ship beside the simulator's code.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../tools';

export function build(): void {
  const target = join(root, 'dist/sim/scenarios');
  rmSync(target, { recursive: true, force: true });
  cpSync(join(root, 'agent/sim/scenarios'), target, { recursive: true });
}
