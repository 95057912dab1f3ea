import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import t from 'tap';
import { near } from '../support/near';
import { chirpmeter, chirpmeterJson, root, scratchFolder } from '../support/project';

const TRIALS = 500;
const folder = join(scratchFolder(t), 'new', 'folder');
const { figures } = chirpmeterJson(['figures', '--out', folder, '--trials', String(TRIALS)]);
const rowsOf = (number) =>
  parse(readFileSync(join(folder, `figure-${number}.csv`)), { columns: true, cast: true });

t.test('Figures 3.4 and 4.2 to 4.14 are drawn, each with its data', async (t) => {
  t.same(
    figures.map(({ number }) => number),
    ['3.4', ...Array.from({ length: 13 }, (_, index) => `4.${index + 2}`)],
  );
  t.equal(readdirSync(folder).length, 28);
  for (const { number, svg, csv } of figures) {
    const drawing = readFileSync(svg, 'utf8');
    const sources = new Set(rowsOf(number).map(({ source }) => source));
    t.match(drawing, /^<svg xmlns=/);
    t.notMatch(drawing + readFileSync(csv, 'utf8'), /NaN|undefined|Infinity/);
    t.equal(
      /aria-label="dot"[^>]*><(circle|path)/.test(drawing),
      sources.has('simulation'),
      `marks of ${number}`,
    );
    t.match(
      drawing,
      ['4.8', '4.9'].includes(number) ? /aria-label="rect"[^>]*><rect/ : /aria-label="line"[^>]*><path/,
    );
  }
});

t.test('the curves hold values known from elsewhere', async (t) => {
  const theory = (number, wanted) =>
    rowsOf(number).find(
      (row) =>
        row.source === 'theory' && Object.entries(wanted).every(([name, value]) => row[name] === value),
    );
  near(t, theory('3.4', { series: 'SF12', frame_bytes: 33 }).airtime_s, 1.810432, 1e-9);
  near(t, theory('4.6', { panel: 'Path loss and fading', concurrent: 3 }).success, 0.50851832, 1e-8);
  near(t, theory('4.12', { series: 'α = 2.7', load: 10 }).success, 0.148895326, 1e-8);
  near(t, theory('4.13', { series: 'σ = 1.7', load: 100 }).success, 0.014565879, 1e-8);
  near(
    t,
    theory('4.14', { panel: 'Frames decoded per busy slot', series: 'SF12', load: 100 }).frames_per_busy_slot,
    16.9757473,
    1e-6,
  );
});

t.test('the marks lie on their lines', async (t) => {
  for (const [number, x, y] of [
    ['4.4', 'concurrent', 'success'],
    ['4.5', 'concurrent', 'access_probability'],
    ['4.7', 'load', 'access_probability'],
    ['4.10', 'concurrent', 'success'],
    ['4.11', 'concurrent', 'probability'],
    ['4.14', 'load', 'success'],
  ]) {
    const rows = rowsOf(number).filter((row) => row[y] !== '');
    const key = (row) => `${row.panel}/${row.series}/${row[x]}`;
    const lines = new Map(rows.filter(({ source }) => source === 'theory').map((row) => [key(row), row[y]]));
    const marks = rows.filter((row) => row.source === 'simulation' && lines.has(key(row)));
    t.ok(marks.length >= 10);
    t.same(
      marks.filter((row) => Math.abs(row[y] - lines.get(key(row))) > 2 / Math.sqrt(TRIALS)),
      [],
      number,
    );
  }
});

t.test('a file in the way gets one line', async (t) => {
  writeFileSync(join(folder, 'taken'), '');
  t.match(chirpmeter(['figures', '--out', join(folder, 'taken')]), {
    status: 1,
    stderr: /^chirpmeter: Cannot write .*\n$/,
  });
});

t.test('the built command needs no development dependency', async (t) => {
  t.notMatch(
    readFileSync(join(root, 'dist/figures/svg.js'), 'utf8'),
    /require\("(@observablehq|linkedom|d3)/,
  );
});
