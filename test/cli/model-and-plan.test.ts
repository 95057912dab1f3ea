import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { near } from '../support/near';
import { chirpmeter, chirpmeterJson, scratchFolder } from '../support/project';

const run = (line, options) => chirpmeter(line.split(' '), options);
const json = (line, options) => chirpmeterJson(line.split(' '), options);

t.test('model gives the joint figures, and takes negative values either way', async (t) => {
  const result = json('model --threshold -20 --nodes 50 --rate 0.1 --trials 20000 --seed 3');
  near(t, result.success, 0.758889094, 1e-8);
  near(t, result.framesPerBusySlot, 3.820185677, 1e-8);
  near(t, result.throughput, 3.794445468, 1e-8);
  near(t, result.simulated, 0.758889094, 0.01);
  t.match(run('model --threshold=-20 --nodes 50 --rate 0.1').stdout, /Success +0\.758889\n[^]*Peak +\d/);
});

t.test('model prints curves and coverage', async (t) => {
  t.match(run('model --curve --nodes 3').stdout, / 3 +0\.508518 +1\.525555/);
  t.match(run('model --rings --radius 12000 --no-noise').stdout, /12000 +12 +-20\.0 .* 100\.0 %/);
});

t.test('a flag that has no effect is pointed out', async (t) => {
  t.match(run('model --margin 3 --load 1'), { status: 0, stderr: /--margin counts only with --receiver/ });
});

t.test('a mistake gets one line in terms of flags, and status 2', async (t) => {
  for (const [line, message] of [
    ['model --sigma 6', /--sigma must be a number from 0 to 2.5 nepers.*use --sigma-db/],
    ['model --curve --load 2', /cannot be used with/],
    ['model --alpha=', /--alpha is empty/],
    ['plan --snr-at-1km 500', /--snr-at-1km must be a number from -100 to 100 dB/],
  ]) {
    const { status, stdout, stderr } = run(line);
    t.same([status, stdout, stderr.split('\n').length], [2, '', 2]);
    t.match(stderr, message);
  }
});

t.test('plan prints the verdict and a table, and warns on standard error', async (t) => {
  const { status, stdout, stderr } = run('plan --devices 50 --sf 12 --interval 1m');
  t.equal(status, 0);
  t.match(
    stdout,
    /^With 50 devices, [^]*\nSF12 +100\.0 % +1810\.4 [^]*\nEdge [^]*20 bytes of application payload/,
  );
  t.match(stderr, /exceeds the duty cycle/);
});

t.test('plan reads a saved report', async (t) => {
  const cwd = scratchFolder(t);
  const report = JSON.stringify({ pathLoss: { snrAt1KmDb: -4, exponent: 3.1, shadowingDb: 5, fadingDb: 2 } });
  writeFileSync(join(cwd, 'report.json'), `\ufeff${report}`);
  writeFileSync(join(cwd, 'log.ndjson'), '{}\n{}\n');
  const settings = { snrAt1km: -4, alpha: 3.1, shadowingDb: 5, fading: 'normal', fadingDb: 2 };
  t.match(json('plan --survey report.json', { cwd }).settings, settings);
  writeFileSync(join(cwd, 'powershell.json'), `\ufeff${report}`, 'utf16le');
  t.match(json('plan --survey powershell.json', { cwd }).settings, settings);
  t.match(json('plan --survey -', { input: report }).settings, settings);
  t.match(run('plan --survey log.ndjson', { cwd }), { status: 1, stderr: /not a saved report/ });
  t.match(run('plan --survey absent.json', { cwd }), { status: 1, stderr: /no such file/ });
});
