// Logs and messages that others published. The expected counts are those of the folder's README.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readMessage } from '../../agent/sources/message';
import { readPaths } from '../support/logs';
import { chirpmeterJson, needsPublicData, publicData } from '../support/project';

const LOGS = {
  'tts-v3-ufjf-nlos.ndjson.gz': { received: 508, sent: 560, restarts: 0 },
  'chirpstack-v3-saint-eynard.ndjson.gz': { received: 9417, sent: 13_786, restarts: 0 },
  'helium-tour-perret.ndjson.gz': { received: 10_631, sent: 10_757, restarts: 1, repeats: 1983 },
  'spreadsheet-gouter.csv.gz': { received: 8373, sent: 30_635, restarts: 0 },
};

for (const [name, counts] of Object.entries(LOGS)) {
  t.test(name, needsPublicData, async (t) => {
    const { devices } = chirpmeterJson(['report', join(publicData, 'logs', name)]);
    t.equal(devices.length, 1);
    t.hasStrict(devices[0], counts);
    t.same(
      Object.values(devices[0].sf).map(({ predicted: p }) => p.low <= p.delivery && p.delivery <= p.high),
      Array(6).fill(true),
    );
  });
}

t.test('every message is understood, as a file and as a payload', needsPublicData, async (t) => {
  const NO_UPLINK = [
    [/join/, 'join'],
    [/data-stat/, 'gateway'],
    [/new-packet/, 'bad-crc'],
    [/v4-log|status|pull-data|tx-ack/, 'other-event'],
  ];
  for (const name of readdirSync(join(publicData, 'messages'))) {
    const path = join(publicData, 'messages', name);
    const expected = NO_UPLINK.find(([pattern]) => pattern.test(name))?.[1] ?? 'uplink';
    const asPayload = readMessage(readFileSync(path), { region: 'EU868', arrivalMs: null });
    const kinds = [...(await readPaths([path])).observations, ...asPayload].map(
      ({ reason, kind }) => reason ?? kind,
    );
    t.same([...new Set(kinds)], [expected], name);
  }
});
