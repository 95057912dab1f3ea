// Bundles the page, the one-file report's script and their styles, so that neither needs a network.
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { type BuildOptions, type Plugin, build as bundle } from 'esbuild';
import { root } from '../tools';

const CLIENT = 'agent/web/client';
const OUTPUT = join(root, 'dist/web/bundle');

const COMMON = {
  absWorkingDir: root,
  outdir: OUTPUT,
  tsconfig: `${CLIENT}/tsconfig.json`,
  bundle: true,
  minify: true,
  legalComments: 'none',
  logLevel: 'warning',
} satisfies BuildOptions;

/** Plots and maps are drawn in effects, which run only in a browser. */
const withoutDrawing: Plugin = {
  name: 'without-drawing',
  setup(build) {
    const namespace = 'empty';
    build.onResolve({ filter: /^(leaflet|@observablehq\/plot)$/ }, ({ path }) => ({ path, namespace }));
    build.onLoad({ filter: /./, namespace }, () => ({ contents: 'module.exports = {}' }));
  },
};

function licencesOf(inputs: string[]): string {
  const folders = new Set(
    inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const name = folder.split('node_modules/').at(-1);
    const file = readdirSync(resolve(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    if (file === undefined) throw new Error(`${name} is bundled into the page but has no licence file.`);
    return `== ${name} ==\n\n${readFileSync(resolve(root, folder, file), 'utf8').trim()}\n`;
  });
  return notices.join('\n');
}

export async function build(): Promise<void> {
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(OUTPUT, { recursive: true });
  const { metafile, outputFiles } = await bundle({
    ...COMMON,
    entryPoints: {
      live: `${CLIENT}/live.tsx`,
      report: `${CLIENT}/report.tsx`,
      style: `${CLIENT}/styles/index.css`,
    },
    target: ['chrome110', 'firefox115', 'safari16'],
    loader: { '.woff2': 'dataurl', '.png': 'dataurl' },
    metafile: true,
    write: false,
  });
  const files = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  files.set('licences.txt', licencesOf(Object.keys(metafile.inputs)));
  for (const [name, text] of files) {
    writeFileSync(join(OUTPUT, name), text);
    if (name !== 'report.js') writeFileSync(join(OUTPUT, `${name}.gz`), gzipSync(text));
  }
  await bundle({
    ...COMMON,
    entryPoints: [`${CLIENT}/prerender.tsx`],
    platform: 'node',
    target: 'node20',
    plugins: [withoutDrawing],
  });
}
