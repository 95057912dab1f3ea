// Valid input of every format, damaged at random. A reader may refuse it, but must not fail or invent nonsense.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { UserError } from '../../agent/domain/errors';
import { readMessage } from '../../agent/sources/message';
import * as logs from '../support/logs';
import { scratchFolder } from '../support/project';

const { WALK, iso, lines, rxpk } = logs;
const SEED = Number(process.env.FUZZ_SEED ?? 1);
const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
const CONTEXT = { region: 'EU868', arrivalMs: logs.START_MS };
const [heard] = WALK;

const MESSAGES = [
  ...[logs.thingsStack, logs.chirpStackV4, logs.chirpStackV3, logs.chirpStackV3Legacy, logs.helium].map(
    (write) => write(heard),
  ),
  ...[logs.thingsNetworkV2, logs.gatewayEvent, logs.stationUplink].map((write) => write(heard)),
  {
    rxpk: [rxpk(heard, { rsig: [{ ant: 0, rssic: -90, lsnr: 1 }] })],
    stat: { time: iso(0), lati: 1, long: 2, rxnb: 3 },
  },
  {
    phy_payload: {
      mhdr: { m_type: 'UnconfirmedDataUp' },
      payload: { fhdr: { devaddr: '01020304', f_cnt: 1 } },
    },
    ...logs.radioV4(heard),
  },
  ...readMessage(logs.thingsStack(heard), CONTEXT),
];

const taps = WALK.map((f) => [f.timeMs, logs.loraTap(f)]);
const FILES = [
  lines(WALK.slice(0, 3).map(logs.thingsStack)),
  JSON.stringify(WALK.slice(0, 2).map(logs.helium), null, 1),
  lines(
    WALK.slice(0, 3).map((f) => `Mar 14 09:30:00 pi fwd: JSON up: ${JSON.stringify({ rxpk: [rxpk(f)] })}`),
  ),
  lines([
    'Time;"Device";FCnt;SF;RSSI;SNR',
    ...WALK.map((f) => `14/03/2025 09:3${f.fCnt % 9};"a";${f.fCnt};7;${f.rssi};-7,5`),
  ]),
  'site,sf,sent,received,distance\n1,7,50,20,100\nQuay,8,50,50,1.5\n',
  gzipSync(lines(WALK.map(logs.chirpStackV4))),
  logs.pcap(270, taps),
  logs.pcapNg(270, taps),
  logs.pcap(101, [
    [
      1.7e12,
      Buffer.concat([
        Buffer.from(`450000000000400040110000${'0'.repeat(24)}ffff0000`, 'hex'),
        logs.datagram(0, { rxpk: [rxpk(heard)] }),
      ]),
    ],
  ]),
].map((content) => Buffer.from(content));

const ODD_VALUES = [
  null,
  '',
  0,
  -1,
  1e308,
  0.5,
  '1e999',
  2 ** 32,
  true,
  [],
  {},
  [[]],
  [null],
  '__proto__',
  { toString: 1 },
  'A'.repeat(999),
];

/** Replaces the nth value of a JSON document. */
function replaced(message, place, value) {
  const count = JSON.stringify(message).split(':').length;
  let seen = 0;
  return JSON.parse(JSON.stringify(message), (key, old) =>
    key !== '' && seen++ === place % count ? value : old,
  );
}

const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(3), fc.uint8Array({ maxLength: 3 })), {
  minLength: 1,
  maxLength: 4,
});
const edited = (bytes, changes) =>
  changes.reduce((old, [place, removed, added]) => {
    const at = place % (old.length || 1);
    return Buffer.concat([old.subarray(0, at), added, old.subarray(at + removed)]);
  }, bytes);

const within = (value, min, max) =>
  value === null || (typeof value === 'number' && value >= min && value <= max);

function isSound(observation) {
  if (observation.kind === 'skipped')
    return /^[a-z-]+$/.test(observation.reason) && !observation.detail?.includes('\n');
  if (observation.kind === 'summary') return within(observation.received, 0, observation.sent);
  if (!within(observation.timeMs, 0, 8.64e15)) return false;
  if (observation.kind !== 'uplink') return true;
  const { id, phyPayload, sf, fCnt, sizeBytes, frequencyHz, receptions } = observation;
  return (
    (id !== null || /^([0-9a-f]{2})+$/.test(phyPayload)) &&
    within(sf, 7, 12) &&
    within(fCnt, 0, 2 ** 32 - 1) &&
    within(sizeBytes, 0, 255) &&
    within(frequencyHz, 1e8, 3e9) &&
    receptions.every(({ rssiDbm, snrDb }) => within(rssiDbm, -200, 30) && within(snrDb, -50, 50))
  );
}

async function holds(t, property, runs) {
  await t.resolves(async () =>
    fc.assert(property, { seed: SEED, numRuns: runs * SCALE, includeErrorInReport: true }),
  );
}

t.test('messages with values of the wrong kind', (t) => {
  const change = fc.tuple(
    fc.noBias(fc.nat()),
    fc.oneof(fc.constantFrom(...ODD_VALUES), fc.jsonValue({ maxDepth: 1 })),
  );
  const property = fc.property(
    fc.constantFrom(...MESSAGES),
    fc.array(change, { minLength: 1, maxLength: 3 }),
    (message, changes) =>
      readMessage(
        changes.reduce((old, [place, value]) => replaced(old, place, value), message),
        CONTEXT,
      ).every(isSound),
  );
  return holds(t, property, 3000);
});

t.test('datagrams and protobuf with wrong bytes', (t) => {
  const samples = fc.constantFrom(logs.datagram(0, { rxpk: [rxpk(heard)] }), logs.gatewayProtobuf(heard));
  const topics = fc.constantFrom(undefined, `gateway/${logs.GATEWAY}/event/stats`);
  const property = fc.property(samples, edits, topics, (bytes, changes, topic) =>
    readMessage(edited(bytes, changes), { ...CONTEXT, topic }).every(isSound),
  );
  return holds(t, property, 2000);
});

t.test('files with wrong bytes', (t) => {
  const folder = scratchFolder(t);
  const property = fc.asyncProperty(fc.constantFrom(...FILES), edits, (bytes, changes) =>
    logs.readPaths([logs.writeInto(folder, edited(bytes, changes))]).then(
      ({ observations }) => observations.every(isSound),
      (error) => (error instanceof UserError && !error.message.includes('\n')) || Promise.reject(error),
    ),
  );
  return holds(t, property, 600);
});
