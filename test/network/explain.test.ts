import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { UserError } from '../../agent/domain/errors';
import { SURVEY_PORT } from '../../agent/domain/survey';
import { explainAirtime } from '../../agent/network/explain/airtime';
import { explainFrame } from '../../agent/network/explain/frame';
import { buildDataFrame, deriveSessionKeys, reverseHex } from '../../agent/wasm/lorawan';
import { peerDataFrame, peerJoinAccept, peerJoinRequest, peerOpenAccept } from '../support/lora-packet';
import { ROOF, WALKER } from '../support/network';
import { needsPublicData, publicData } from '../support/project';

function explainVector({ kind, input }) {
  if (kind === 'sessionKeys') return deriveSessionKeys(input, input.devNonce, input.appKey);
  const given = Object.fromEntries(Object.entries(input).filter(([, value]) => value !== null));
  if (kind === 'cipher') {
    const header = `${input.direction === 'up' ? '40' : '60'}${reverseHex(input.devAddr)}00${reverseHex(input.fCnt32.toString(16).padStart(4, '0'))}`;
    Object.assign(given, { frame: `${header}01${input.ciphertext}00000000`, appSKey: input.key });
  }
  const frame = explainFrame(given.frame, { ...given, fCnt: given.fCnt32 });
  return { ...frame, plaintext: frame.payload };
}

t.test('the public vectors', needsPublicData, async (t) => {
  const { vectors } = JSON.parse(readFileSync(join(publicData, 'lorawan-vectors.json'), 'utf8'));
  t.equal(vectors.length, 39);
  for (const vector of vectors) {
    // With a wrong MIC there is no telling whether an accept is in clear, so no MIC is offered for it.
    const isBadAccept = vector.kind === 'joinAccept' && vector.expect.micValid === false;
    t.hasStrict(
      explainVector(vector),
      { ...vector.expect, ...(isBadAccept && { computedMic: null }) },
      vector.id,
    );
  }
});

t.test('a data frame, however it is pasted', async (t) => {
  const hex = peerDataFrame(WALKER, { fCnt: 131_077, fPort: 3, payload: 'fbff', fOpts: '06c805' });
  const bytes = Buffer.from(hex, 'hex');
  const spellings = [
    hex,
    `0x${hex.toUpperCase()}`,
    hex.replace(/../g, '$& '),
    `"${bytes.toString('base64')}"`,
    bytes.toString('base64url'),
  ];
  for (const text of spellings) {
    t.hasStrict(explainFrame(text, WALKER), {
      type: 'unconfirmed-up',
      devAddr: WALKER.devAddr,
      fCnt: 131_077,
      fPort: 3,
      micValid: true,
      payload: 'fbff',
      macCommands: [{ name: 'DevStatusAns', fields: { battery: 200, marginDb: 5 } }],
    });
  }
  t.hasStrict(explainFrame(hex), { fCnt: 5, micValid: null, payload: null });
  t.hasStrict(explainFrame(hex, {}, [ROOF, { ...WALKER, name: 'twin', nwkSKey: ROOF.appKey }, WALKER]), {
    name: 'walker',
    micValid: true,
  });
});

t.test('port 0 is read with the NwkSKey alone', async (t) => {
  const frame = explainFrame(peerDataFrame(WALKER, { fCnt: 1, fPort: 0, payload: '060400', down: true }), {
    nwkSKey: WALKER.nwkSKey,
  });
  t.same(
    frame.macCommands.map(({ name }) => name),
    ['DevStatusReq', 'DutyCycleReq'],
  );
});

t.test('joins', async (t) => {
  t.hasStrict(explainFrame(peerJoinRequest(ROOF, 258), ROOF), {
    type: 'join-request',
    devEui: ROOF.devEui,
    joinEui: ROOF.joinEui,
    devNonce: 258,
    micValid: true,
  });
  const accept = (cfList) =>
    peerJoinAccept(ROOF, {
      joinNonce: 9,
      netId: '000013',
      devAddr: '260b0001',
      dlSettings: 0x13,
      rxDelay: 5,
      cfList,
    });
  const { nwkSKey, appSKey } = peerOpenAccept(ROOF, accept(''), 258);
  t.hasStrict(explainFrame(accept(''), { ...ROOF, devNonce: 258 }), {
    devAddr: '260b0001',
    dlSettings: 0x13,
    rxDelay: 5,
    rx1Offset: 1,
    rx2DataRate: 3,
    rx1DelayS: 5,
    nwkSKey,
    appSKey,
  });
  t.same(explainFrame(accept('184f84e85684'.padEnd(32, '0')), ROOF).cfListHz, [867_100_000, 867_300_000]);
  t.same(
    explainFrame(accept('00030000000000000200000000000001'), {}, [WALKER, ROOF]).cfListChannels,
    [8, 9, 65],
  );
  t.hasStrict(explainFrame(accept('')), { type: 'join-accept', devAddr: null, micValid: null });
});

t.test('a wrong MIC comes with its likely cause', async (t) => {
  const data = peerDataFrame(WALKER, { fCnt: 70_000 });
  const accept = peerJoinAccept(ROOF, { joinNonce: 1, netId: '000000', devAddr: '00000001' });
  for (const [frame, secrets, hint] of [
    [data, { nwkSKey: reverseHex(WALKER.nwkSKey) }, /reversed byte order/],
    [data, { nwkSKey: WALKER.appSKey, appSKey: WALKER.nwkSKey }, /swapped/],
    [data, { nwkSKey: WALKER.nwkSKey, fCnt: 4464 }, /counter 70000, not 4464/],
    [data, { nwkSKey: ROOF.appKey }, /check the NwkSKey/],
    [peerJoinRequest(ROOF, 1), { appKey: reverseHex(ROOF.appKey) }, /reversed byte order/],
    [accept, { appKey: reverseHex(ROOF.appKey) }, /reversed byte order/],
    [accept, { appKey: WALKER.appSKey }, /check the AppKey/],
  ]) {
    t.match(explainFrame(frame, secrets), { micValid: false, hints: [hint] });
  }
  t.match(explainFrame(data, { ...WALKER, nwkSKey: ROOF.appKey }).hints[1], /may be noise/);
  t.match(explainFrame(data, ROOF).hints[1], /AppKey opens only joins/);
  t.match(
    explainFrame(peerJoinRequest(ROOF, 1), {}, [{ ...ROOF, devEui: reverseHex(ROOF.devEui) }]).hints[0],
    /DevEUI of roof in reversed/,
  );
  t.throws(() => explainFrame(data, { fCnt: 5 }), /ends in 4464/);
});

t.test('an application payload is not taken for a frame', async (t) => {
  const sentence = Buffer.from('Hello, world! 12345');
  for (const text of [
    '74657374',
    'dGVzdA==',
    '0167011002686e',
    sentence.toString('hex'),
    sentence.toString('base64'),
    '{"t":21}',
    '',
    'ff01',
    'e4a1b2c3d4',
  ]) {
    t.throws(() => explainFrame(text), /not a LoRaWAN frame/, text);
  }
  t.throws(() => explainFrame(peerDataFrame(WALKER, { fCnt: 1 }).slice(0, -1)), /pairs of hex digits/);
  t.throws(() => explainFrame('{"rxpk":[{"data":"QA=="}]}'), /looks like JSON/);
  const explained = fc.property(fc.base64String({ maxLength: 60, size: 'max' }), (text) => {
    try {
      return explainFrame(text, { appKey: ROOF.appKey, appSKey: WALKER.appSKey }).micValid !== true;
    } catch (error) {
      return error instanceof UserError;
    }
  });
  t.doesNotThrow(() => fc.assert(explained, { seed: 4, numRuns: 3000 }));
});

t.test('any sealed frame is explained, whatever its MAC commands and payload hold', async (t) => {
  const hex = (bytes) => Buffer.from(bytes).toString('hex');
  // Small bytes are mostly known commands, so every reader meets odd and short fields.
  const bytes = (maxLength) =>
    fc.array(fc.oneof(fc.nat(13), fc.nat(255)), { maxLength, size: 'max' }).map(hex);
  const frames = fc.record({
    type: fc.constantFrom('confirmed-up', 'unconfirmed-down'),
    fCnt: fc.nat(200_000),
    fPort: fc.constantFrom(0, 1, SURVEY_PORT),
    fOpts: bytes(15),
    payload: bytes(24),
  });
  const addsUp = fc.property(frames, (fields) => {
    const fOpts = fields.fPort === 0 ? '' : fields.fOpts;
    const frame = explainFrame(buildDataFrame({ ...fields, fOpts, devAddr: WALKER.devAddr }, WALKER), WALKER);
    const commands = frame.macCommands.map(({ cid, payload }) => hex([cid]) + payload).join('');
    return (
      frame.micValid &&
      frame.fCnt === fields.fCnt &&
      frame.payload === fields.payload &&
      commands === (fields.fPort === 0 ? fields.payload : fOpts)
    );
  });
  t.doesNotThrow(() => fc.assert(addsUp, { seed: 5, numRuns: 2000 }));
});

t.test('airtime, link budget and limits', async (t) => {
  const usual = {
    bandwidthHz: 125_000,
    codingRate: '4/5',
    downlink: false,
    region: 'EU868',
    powerDbm: 14,
    antennaGainDbi: 2.15,
    noiseFigureDb: 6,
  };
  const explain = (question) => explainAirtime({ ...usual, sf: 12, frameBytes: 24, ...question });
  const slowest = explain({});
  t.hasStrict(slowest, {
    airtimeMs: 1482.752,
    appBytes: 11,
    dataRate: 0,
    maxAppBytes: 51,
    dutyCycle: 0.01,
    offTimeMs: 146_793,
    framesPerHour: 24,
  });
  t.same(
    [
      'bitRateBps',
      'processingGainDb',
      'noiseFloorDbm',
      'sensitivityDbm',
      'eirpDbm',
      'erpDbm',
      'maxPathLossDb',
    ].map((name) => slowest[name].toFixed(2)),
    ['292.97', '26.30', '-117.03', '-137.03', '16.15', '14.00', '153.18'],
  );
  t.same(slowest.problems, []);
  t.hasStrict(explain({ downlink: true }), { frequencyHz: 869_525_000, dutyCycle: 0.1 });
  t.hasStrict(explain({ region: 'US915', sf: 10 }), { dutyCycle: null, offTimeMs: null, dwellLimitMs: 400 });
  t.hasStrict(explain({ region: 'US915', sf: 8, bandwidthHz: 500_000 }), { frequencyHz: 903e6, dataRate: 4 });
  for (const [question, problem] of [
    [{ region: 'US915', sf: 7, frequencyHz: 902_400_000 }, /no uplink channel/],
    [{ region: 'US915', sf: 10, frameBytes: 25 }, /at most 11 bytes of application payload, not 12/],
    [{ region: 'US915', sf: 10, codingRate: '4/8' }, /400 ms/],
    [{ region: 'US915' }, /no uplink data rate/],
    [{ region: 'AS923-1' }, /bars DR0/],
    [{ frequencyHz: 868_650_000 }, /no sending/],
    [{ powerDbm: 20 }, /16 dBm EIRP/],
  ]) {
    t.match(explain(question).problems, [problem]);
  }
});
