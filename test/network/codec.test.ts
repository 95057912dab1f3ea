import fc from 'fast-check';
import t from 'tap';
import { UsageError, UserError } from '../../agent/domain/errors';
import * as codec from '../../agent/network/codec';
import { peerDataFrame, peerJoinAccept, peerJoinRequest, peerOpenAccept } from '../support/lora-packet';
import { ROOF, WALKER } from '../support/network';

const bytes = (hex) => Uint8Array.from(Buffer.from(hex, 'hex'));
const FIELDS = { type: 'confirmed-up', devAddr: WALKER.devAddr, fCnt: 70_000, fPort: 3, payload: '6869' };
const FRAME = peerDataFrame(WALKER, { ...FIELDS, confirmed: true });
const ACCEPT = { joinNonce: 9, netId: '000013', devAddr: '260b0001', rx2DataRate: 3 };
const REQUEST_FRAME = peerJoinRequest(ROOF, 258);
const ACCEPT_FRAME = peerJoinAccept(ROOF, { ...ACCEPT, dlSettings: 3 });

t.test('a data frame is built from hex or bytes', async (t) => {
  t.equal(codec.buildDataFrame(FIELDS, WALKER), FRAME);
  const keys = { nwkSKey: bytes(WALKER.nwkSKey), appSKey: `0x${WALKER.appSKey.toUpperCase()}` };
  t.equal(
    codec.buildDataFrame({ ...FIELDS, devAddr: '26:01:1F:2A', payload: Buffer.from('hi') }, keys),
    FRAME,
  );
  t.equal(
    codec.buildDataFrame({ ...FIELDS, type: 'unconfirmed-down', ack: true, fOpts: bytes('0606') }, keys),
    peerDataFrame(WALKER, { ...FIELDS, down: true, ack: true, fOpts: '0606' }),
  );
});

t.test('a data frame is read in any form', async (t) => {
  const base64 = Buffer.from(FRAME, 'hex').toString('base64');
  for (const frame of [FRAME, base64, bytes(FRAME), codec.parseFrame(FRAME)]) {
    t.hasStrict(codec.parseFrame(frame), { kind: 'data', devAddr: WALKER.devAddr, fCnt16: 4464, fPort: 3 });
    t.equal(codec.verifyMic(frame, WALKER, 70_000), true);
    t.equal(codec.decryptPayload(frame, WALKER, 70_000), '6869');
    t.hasStrict(codec.decodeFrame(frame, WALKER), { fCnt: 70_000, micValid: true, payload: '6869' });
  }
  t.equal(codec.verifyMic(FRAME, WALKER), false, 'the upper half of the counter is part of the MIC');
  const commands = peerDataFrame(WALKER, { fCnt: 1, fPort: 0, payload: '020d' });
  t.hasStrict(codec.parseMacCommands(codec.decryptPayload(commands, { nwkSKey: WALKER.nwkSKey }), 'uplink'), [
    { name: 'LinkCheckReq' },
    { name: 'DeviceTimeReq' },
  ]);
});

t.test('joins', async (t) => {
  t.equal(codec.buildJoinRequest({ ...ROOF, devNonce: 258 }, ROOF.appKey), REQUEST_FRAME);
  t.equal(codec.buildJoinAccept(ACCEPT, bytes(ROOF.appKey)), ACCEPT_FRAME);
  for (const frame of [REQUEST_FRAME, ACCEPT_FRAME])
    t.same([codec.verifyMic(frame, ROOF), codec.verifyMic(frame, { appKey: WALKER.appSKey })], [true, false]);
  const accept = codec.openJoinAccept(ACCEPT_FRAME, ROOF.appKey);
  t.strictSame(accept, { ...ACCEPT, rx1Offset: 0, rx1DelayS: 1, cfList: '' });
  t.equal(codec.openJoinAccept(ACCEPT_FRAME, WALKER.appSKey), null);
  const { nwkSKey, appSKey } = peerOpenAccept(ROOF, ACCEPT_FRAME, 258);
  t.strictSame(codec.deriveSessionKeys(accept, 258, ROOF.appKey), { nwkSKey, appSKey });
});

t.test('airtime and regions', async (t) => {
  t.equal(codec.airtimeMs({ sf: 12, frameBytes: 24, codingRate: '4/7' }), 1810.432);
  t.equal(codec.airtimeMs({ sf: 12, appBytes: 11 }), 1482.752);
  codec.regionalParameters('US915').dataRates[0].maxPayloadBytes = 99;
  t.equal(codec.regionalParameters('US915').dataRates[0].maxPayloadBytes, 11);
});

t.test('a bad argument is named, and no key is quoted', async (t) => {
  const build = (fields) => () => codec.buildDataFrame({ ...FIELDS, ...fields }, WALKER);
  for (const [call, message] of [
    [() => codec.parseFrame(), /frame must be hex, base64/],
    [() => codec.verifyMic(FRAME, WALKER.nwkSKey), /keys must be an object/],
    [() => codec.verifyMic(FRAME, ROOF), /nwkSKey must be 16 bytes.*missing/],
    [() => codec.verifyMic(FRAME, { nwkSKey: WALKER.nwkSKey.slice(1) }), /nwkSKey .* has 31 hex digits/],
    [() => codec.decryptPayload(FRAME, WALKER, 5), /ends in 4464, and 5 does not; fCnt/],
    [() => codec.decryptPayload(REQUEST_FRAME, WALKER), /this is a join-request/],
    [() => codec.openJoinAccept(FRAME, ROOF.appKey), /must be a join accept/],
    [build({ type: 'up' }), /type must be one of/],
    [build({ fCnt: -1 }), /fCnt must be a whole number from 0 to 4294967295; it is -1/],
    [build({ fCnt: WALKER.nwkSKey }), /fCnt must be a whole number/],
    [build({ payload: 'hello' }), /payload must be whole bytes/],
    [build({ payload: new Uint8Array(243) }), /leaves 242 for the payload, not 243/],
    [build({ fPort: undefined }), /needs a port/],
    [build({ port: 1 }), /no field "port"/],
    [build({ ack: 'false' }), /ack must be one of true, false/],
    [() => codec.buildJoinRequest({ ...ROOF, devNonce: 65_536 }, ROOF.appKey), /devNonce must be/],
    [() => codec.buildJoinAccept({ ...ACCEPT, cfList: '00' }, ROOF.appKey), /cfList must be 16 bytes/],
    [() => codec.airtimeMs({ sf: 7 }), /appBytes.*frameBytes/],
    [() => codec.airtimeMs({ sf: 7, appBytes: 1, bandwidthHz: 125 }), /bandwidthHz .* it is 125/],
    [() => codec.regionalParameters('CN470'), /choose from EU868/],
  ]) {
    const error = t.throws(call, message);
    t.ok(error instanceof UsageError && !/[0-9a-f]{30}/.test(error.message));
  }
  t.throws(() => codec.parseFrame('6869'), /not a LoRaWAN frame/);
});

t.test('any arguments give a result or a plain refusal', async (t) => {
  const odd = fc.anything({ withBigInt: true, withTypedArray: true, withNullPrototype: true, maxDepth: 1 });
  const spoilt = (fields) =>
    fc
      .tuple(fc.constantFrom(...Object.keys(fields)), odd)
      .map(([name, value]) => ({ ...fields, [name]: value }));
  const objects = [
    FIELDS,
    ACCEPT,
    WALKER,
    { ...ROOF, devNonce: 1 },
    { sf: 7, appBytes: 1, codingRate: '4/5' },
  ];
  const argument = fc.oneof(
    odd,
    fc.constantFrom(FRAME, REQUEST_FRAME, ACCEPT_FRAME, ROOF.appKey, ...objects),
    fc.oneof(...objects.map(spoilt)),
  );
  const calls = fc.constantFrom(...Object.values(codec));
  const isPlain = fc.property(calls, fc.tuple(argument, argument, argument), (call, values) => {
    try {
      return call(...values) !== undefined;
    } catch (error) {
      return error instanceof UserError;
    }
  });
  t.doesNotThrow(() => fc.assert(isPlain, { seed: 6, numRuns: 5000 }));
});
