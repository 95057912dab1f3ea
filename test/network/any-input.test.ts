import fc from 'fast-check';
import t from 'tap';
import { REGIONS } from '../../agent/domain/region';
import { buildDataFrame, buildJoinRequest } from '../../agent/wasm/lorawan';
import { Bench, ROOF, START_MS, WALKER } from '../support/network';

/** The band of each region, in MHz. */
const BANDS = {
  EU868: [863, 870],
  US915: [902, 928],
  AU915: [915, 928],
  'AS923-1': [915, 928],
  IN865: [865, 867],
};

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const bytes = (maxLength) => fc.array(fc.oneof(fc.nat(13), fc.nat(255)), { maxLength }).map(hex);

const sealed = fc
  .record({
    type: fc.constantFrom('confirmed-up', 'unconfirmed-up', 'confirmed-down'),
    fCnt: fc.oneof(fc.nat(50), fc.constantFrom(65_536, 2 ** 32 - 1)),
    ack: fc.boolean(),
    fPort: fc.constantFrom(0, 1, 224),
    commands: bytes(15),
  })
  .map(({ commands, ...fields }) =>
    buildDataFrame(
      { ...fields, devAddr: WALKER.devAddr, [fields.fPort === 0 ? 'payload' : 'fOpts']: commands },
      WALKER,
    ),
  );
const frames = fc.oneof(
  { arbitrary: sealed, weight: 4 },
  fc.nat(0xffff).map((devNonce) => buildJoinRequest({ ...ROOF, devNonce }, ROOF.appKey)),
  fc.tuple(sealed, fc.nat(60)).map(([frame, digits]) => frame.slice(0, digits)),
  fc.uint8Array({ maxLength: 300, size: 'max' }).map(hex),
);
const radios = fc.record({
  timeMs: fc.oneof(fc.constantFrom(null, 0, -1), fc.integer({ min: START_MS, max: START_MS + 1e7 })),
  frequencyHz: fc.constantFrom(
    null,
    0,
    865_062_500,
    868_100_000,
    868_650_000,
    902_300_000,
    923_200_000,
    2 ** 32 + 868e6,
  ),
  sf: fc.constantFrom(null, 5, 7, 10, 12),
  bandwidthHz: fc.constantFrom(null, 125_000, 500_000, 812_000),
  receptions: fc.array(
    fc.record({
      gatewayId: fc.constantFrom(null, 'a', '__proto__', 'a/b'),
      antenna: fc.constant(0),
      rssiDbm: fc.constantFrom(null, -90),
      snrDb: fc.constantFrom(null, -40, 9.75, 1e12),
      replyContext: fc.constantFrom(undefined, 'context', 'context'),
    }),
    { maxLength: 3 },
  ),
});

t.test('no frame or radio data stops the server, or makes it send outside its band', async (t) => {
  let answers = 0;
  const traffic = fc.array(fc.tuple(frames, radios), { maxLength: 12, size: 'max' });
  const holds = fc.property(fc.constantFrom(...REGIONS), traffic, (region, uplinks) => {
    const bench = new Bench({ region });
    bench.network.queueDownlink('walker', { fPort: 1, payload: 'ab'.repeat(60) });
    const downlinks = uplinks.flatMap(([frame, radio]) => bench.hear(frame, radio) ?? []);
    answers += downlinks.length;
    const [lowest, highest] = BANDS[region];
    const { held } = bench.restarted({ region }).network.status();
    return (
      held === bench.network.status().held &&
      downlinks.every(
        ({ window }) => window.frequencyHz >= lowest * 1e6 && window.frequencyHz <= highest * 1e6,
      )
    );
  });
  t.doesNotThrow(() => fc.assert(holds, { seed: 8, numRuns: 300 }));
  t.ok(answers > 30, `${answers} frames were answered`);
});
