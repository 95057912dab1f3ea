// Plot and linkedom are not installed with the package, so they are bundled into the one file that uses them.
import { buildSync } from 'esbuild';
import { root } from '../tools';

export function build(): void {
  buildSync({
    absWorkingDir: root,
    entryPoints: ['agent/figures/svg.ts'],
    outfile: 'dist/figures/svg.js',
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    // linkedom tries this optional package, and does without it.
    external: ['canvas'],
    logLevel: 'warning',
  });
}
