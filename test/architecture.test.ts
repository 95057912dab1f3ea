// Holds the directions of imports that docs/architecture.md draws.
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import t from 'tap';
import { root } from './support/project';

const BASE = ['domain', 'wasm'];
const MAY_IMPORT = {
  'agent/domain': [],
  'agent/wasm': ['domain'],
  'agent/devices': BASE,
  'agent/sources': BASE,
  'agent/network': [...BASE, 'devices'],
  'agent/analysis': BASE,
  'agent/planning': BASE,
  'agent/store': ['domain'],
  'agent/figures': [...BASE, 'planning'],
  'agent/exports': [...BASE, 'sources', 'analysis'],
  'agent/boards': [...BASE, 'devices'],
  'agent/sim': [...BASE, 'devices', 'sources', 'network', 'planning', 'exports'],
  'agent/web': [...BASE, 'network', 'analysis', 'planning', 'exports'],
  'agent/runtime': [...BASE, 'devices', 'sources', 'network', 'analysis', 'store', 'web'],
  'agent/nodes': [...BASE, 'devices', 'sources', 'analysis', 'planning', 'web', 'runtime'],
  'assembly/lorawan': ['survey'],
  'assembly/survey': ['lorawan'],
  'assembly/firmware': ['lorawan', 'survey'],
  'assembly/model': ['lorawan'],
};

const files = ['agent', 'assembly'].flatMap((top) =>
  readdirSync(join(root, top), { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => {
      const path = join(top, file);
      const text = readFileSync(join(root, path), 'utf8');
      const imports = [...text.matchAll(/(?:from |import\(|require\()'([^']+)'/g)].map(([, name]) => name);
      return { path, layer: path.split('/').slice(0, 2).join('/'), text, imports };
    }),
);

t.test('imports point one way', async (t) => {
  // The command and the library's entry are at the top, and may use anything.
  const inner = files.filter(({ layer }) => layer !== 'agent/cli' && layer !== 'agent/index.ts');
  t.same(
    [...new Set(inner.map(({ layer }) => layer))].sort(),
    Object.keys(MAY_IMPORT).sort(),
    'every layer has a rule',
  );
  const wrong = inner.flatMap(({ path, layer, imports }) =>
    imports
      .filter((name) => name.startsWith('.'))
      .map((name) =>
        relative(root, join(root, dirname(path), name))
          .split('/')
          .slice(0, 2),
      )
      .filter(
        ([top, target]) =>
          `${top}/${target}` !== layer && !(layer.startsWith(top) && MAY_IMPORT[layer].includes(target)),
      )
      .map((target) => `${path} -> ${target.join('/')}`),
  );
  t.same(wrong, []);
});

t.test('analysis and network do no I/O and read no clock', async (t) => {
  const impure =
    /'node:(fs|net|dgram|http|child_process|os)|Date\.now\(|performance\.now\(|setTimeout\(|setInterval\(/;
  const pure = files.filter(({ layer }) => layer === 'agent/analysis' || layer === 'agent/network');
  t.ok(pure.length > 0);
  t.same(
    pure.filter(({ text }) => impure.test(text)).map(({ path }) => path),
    [],
  );
});

t.test('only agent/wasm touches WASM memory', async (t) => {
  const outside = files.filter(({ layer }) => layer.startsWith('agent/') && layer !== 'agent/wasm');
  t.same(
    outside.filter(({ text }) => /memory\.buffer/.test(text)).map(({ path }) => path),
    [],
  );
});
