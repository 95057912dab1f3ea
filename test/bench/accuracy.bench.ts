// How well the estimator predicts. Errors are mean absolute errors in percentage points; "covered" is the
// share of cases, in per cent, that the 90 % interval held.
//
//   npx tsx test/bench/accuracy.bench.ts [DATA_FOLDER] [SEED]
//
// The folder holds lyon/ and logs/, as docs/estimator.md describes. Without it those parts are skipped.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { publicData } from '../support/project';
import { FADINGS } from '../support/synthetic-network';
import { caparica, lyon } from './accuracy/across-sfs';
import { LOADS, judge, simulateCondition, summarise } from './accuracy/known-truth';
import { readAll } from './accuracy/measures';
import { nextFrames } from './accuracy/next-frames';

const FRAMES = [10, 30, 100, 300, 1000];

function show(title, rows) {
  console.log(title);
  console.table(rows);
}

async function realLinks(folder) {
  const hasLyon = existsSync(join(folder, 'lyon'));
  show('Delivery at SFs that were held out', {
    ...(hasLyon && { Lyon: await lyon(folder) }),
    Caparica: await caparica(),
  });
  if (!hasLyon) console.log(`Lyon skipped: ${folder} has no lyon/.`);
  if (!existsSync(join(folder, 'logs'))) return console.log(`Logs skipped: ${folder} has no logs/.`);
  const rows = {};
  for (const name of readdirSync(join(folder, 'logs')))
    rows[name] = nextFrames(await readAll(join(folder, 'logs', name)));
  show('The next 100 frames, beside the share of the last 100', rows);
}

function simulatedLinks(seed) {
  const conditions = Object.keys(LOADS).flatMap((load) =>
    FRAMES.flatMap((frames) => Object.keys(FADINGS).map((fading) => ({ load, frames, fading }))),
  );
  const networks = conditions.map((condition, index) => ({
    ...condition,
    ...judge(simulateCondition({ ...condition, seed: 1000 * seed + index })),
  }));
  const by = (label) => {
    const labels = [...new Set(networks.map(label))];
    return Object.fromEntries(
      labels.map((name) => [name, summarise(networks.filter((one) => label(one) === name))]),
    );
  };
  show(
    'Simulated links, by load and frames sent',
    by(({ load, frames }) => `${load}, ${frames}`),
  );
  show(
    'The same, by load and fading law',
    by(({ load, fading }) => `${load}, ${fading}`),
  );
}

realLinks(process.argv[2] ?? publicData).then(() => simulatedLinks(Number(process.argv[3] ?? 1)));
