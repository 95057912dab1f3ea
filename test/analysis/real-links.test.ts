import { join } from 'node:path';
import t from 'tap';
import { caparica, lyon } from '../bench/accuracy/across-sfs';
import { readAll } from '../bench/accuracy/measures';
import { needsPublicData, publicData } from '../support/project';
import { analyse, bySf } from './support';

/** Received, sent and restarts, as counted separately from the files. */
const LOGS = {
  'tts-v3-ufjf-nlos.ndjson.gz': [508, 560, 0],
  'chirpstack-v3-saint-eynard.ndjson.gz': [9417, 13_786, 0],
  'helium-tour-perret.ndjson.gz': [10_631, 10_757, 1],
  'spreadsheet-gouter.csv.gz': [8373, 30_635, 0],
};

for (const [name, counts] of Object.entries(LOGS)) {
  t.test(name, needsPublicData, async (t) => {
    const { devices } = analyse(await readAll(join(publicData, 'logs', name))).report();
    t.same(
      devices.map(({ received, sent, restarts }) => [received, sent, restarts]),
      [counts],
    );
    t.ok(bySf(devices[0], 'predicted').every(Boolean), 'a prediction for each SF');
  });
}

t.test('Lyon: SF12 frames predict SF7 to SF11 within 5 points', needsPublicData, async (t) => {
  const { cases, error } = await lyon(publicData);
  t.equal(cases, 100);
  t.ok(error <= 5, `error ${error}`);
});

t.test('Caparica: five SFs predict the sixth within 3.3 points', async (t) => {
  const { cases, error } = await caparica();
  t.equal(cases, 42);
  t.ok(error <= 3.3, `error ${error}`);
});
