import fc from 'fast-check';
import t from 'tap';
import * as lorawan from '../../agent/wasm/lorawan';
import {
  peerDataFrame,
  peerJoinAccept,
  peerJoinRequest,
  peerOpen,
  peerOpenAccept,
} from '../support/lora-packet';

const hex = (minLength, maxLength = minLength) =>
  fc.uint8Array({ minLength, maxLength, size: 'max' }).map((bytes) => Buffer.from(bytes).toString('hex'));
const upTo = (max) => fc.integer({ min: 0, max });
const holds = (t, property, numRuns = 300) =>
  t.doesNotThrow(() => fc.assert(property, { seed: 1_0_4, numRuns }));

const sessions = fc.record({ devAddr: hex(4), nwkSKey: hex(16), appSKey: hex(16) });
const dataFields = fc
  .record({
    fCnt: fc.oneof(upTo(70_000), upTo(2 ** 32 - 1)),
    fPort: upTo(255),
    payload: hex(1, 227),
    fOpts: hex(0, 15),
    confirmed: fc.boolean(),
    down: fc.boolean(),
    adr: fc.boolean(),
    adrAckReq: fc.boolean(),
    ack: fc.boolean(),
    fPending: fc.boolean(),
  })
  .map((fields) => (fields.fPort === 0 ? { ...fields, fOpts: '' } : fields));
const typeOf = ({ confirmed, down }) => `${confirmed ? '' : 'un'}confirmed-${down ? 'down' : 'up'}`;
const KEYS = { devAddr: '26011f2a', nwkSKey: '11'.repeat(16), appSKey: '22'.repeat(16) };

t.test("opens lora-packet's data frames", async (t) => {
  const opens = fc.property(sessions, dataFields, (session, fields) => {
    const frame = lorawan.parseFrame(peerDataFrame(session, fields));
    const key = fields.fPort === 0 ? session.nwkSKey : session.appSKey;
    return (
      frame.type === typeOf(fields) &&
      frame.devAddr === session.devAddr &&
      ['fPort', 'fOpts', 'confirmed', 'adr', 'adrAckReq', 'ack', 'fPending'].every(
        (name) => frame[name] === fields[name],
      ) &&
      lorawan.hasValidMic(frame, fields.fCnt, session.nwkSKey) &&
      !lorawan.hasValidMic(frame, (fields.fCnt ^ 0x10000) >>> 0, session.nwkSKey) &&
      lorawan.decryptPayload(frame, fields.fCnt, key) === fields.payload
    );
  });
  holds(t, opens);
});

t.test('builds data frames that lora-packet opens, and would have built', async (t) => {
  const agree = fc.property(sessions, dataFields, (session, fields) => {
    const built = lorawan.buildDataFrame(
      { ...fields, type: typeOf(fields), devAddr: session.devAddr },
      session,
    );
    const opened = peerOpen(session, built, fields.fCnt);
    return opened.micValid && opened.payload === fields.payload && built === peerDataFrame(session, fields);
  });
  holds(t, agree);
  const empty = lorawan.buildDataFrame(
    { type: 'unconfirmed-down', devAddr: KEYS.devAddr, fCnt: 3, ack: true },
    KEYS,
  );
  t.equal(empty.length, 24);
  t.has(peerOpen(KEYS, empty), { micValid: true, ack: true, fCnt: 3, fPort: null });
});

t.test('joins agree with lora-packet both ways', async (t) => {
  const devices = fc.record({ joinEui: hex(8), devEui: hex(8), appKey: hex(16) });
  const accepts = fc.record({
    joinNonce: upTo(2 ** 24 - 1),
    netId: hex(3),
    devAddr: hex(4),
    rx1Offset: upTo(7),
    rx2DataRate: upTo(15),
    rx1DelayS: fc.integer({ min: 1, max: 15 }),
    cfList: fc.oneof(fc.constant(''), hex(16)),
  });
  const agree = fc.property(devices, upTo(65_535), accepts, (device, devNonce, accept) => {
    const request = lorawan.parseFrame(peerJoinRequest(device, devNonce));
    const theirs = peerJoinAccept(device, {
      ...accept,
      dlSettings: accept.rx1Offset * 16 + accept.rx2DataRate,
      rxDelay: accept.rx1DelayS,
    });
    const opened = lorawan.openJoinAccept(theirs, device.appKey);
    const session = peerOpenAccept(device, lorawan.buildJoinAccept(accept, device.appKey), devNonce);
    const keys = lorawan.deriveSessionKeys(accept, devNonce, device.appKey);
    return (
      lorawan.hasValidJoinMic(request, device.appKey) &&
      request.devEui === device.devEui &&
      request.joinEui === device.joinEui &&
      lorawan.buildJoinRequest(request, device.appKey) === request.phyPayload &&
      Object.keys(accept).every((name) => opened[name] === accept[name]) &&
      session.micValid &&
      session.devAddr === accept.devAddr &&
      session.nwkSKey === keys.nwkSKey &&
      session.appSKey === keys.appSKey
    );
  });
  holds(t, agree);
});

t.test('the upper half of a counter', async (t) => {
  t.same(
    [lorawan.extendFCnt(65_535, 0), lorawan.extendFCnt(65_535, 65_535), lorawan.extendFCnt(2 ** 32 - 2, 5)],
    [65_536, 65_535, null],
  );
  const frame = lorawan.parseFrame(peerDataFrame(KEYS, { fCnt: 9 * 65_536 + 4 }));
  t.equal(lorawan.findFCnt(frame, 4, 10, KEYS.nwkSKey), 9 * 65_536 + 4);
  t.equal(lorawan.findFCnt(frame, 4, 9, KEYS.nwkSKey), null);
  t.equal(lorawan.findFCnt(frame, 2 ** 32 - 65_532, 100, KEYS.nwkSKey), null, 'the search does not wrap');
});

t.test('what is no frame gets its reason', async (t) => {
  for (const [text, problem] of [
    ['', /empty/],
    ['40', /shorter than the 12 bytes/],
    ['402a1f0126000000zzzzzzzz', /hex digits/],
    ['402a1f0126000000aabbccddE', /hex digits/],
    ['40'.repeat(256), /longer than 255/],
    ['412a1f0126000000aabbccdd', /version/],
    ['402a1f0126030000aabbccddee', /more MAC commands/],
    ['402a1f012601000002009faabbccdd', /both in its header and on port 0/],
    ['00'.repeat(22), /23 bytes, not 22/],
    ['20'.repeat(18), /17 or 33 bytes, not 18/],
    ['c0ffee', /19 or 24 bytes/],
  ]) {
    t.match(lorawan.parseFrame(text), { kind: 'invalid', problem }, text.slice(0, 30));
  }
});

t.test('what cannot be built is refused, and no key is quoted', async (t) => {
  const build = (fields, keys = KEYS) =>
    lorawan.buildDataFrame({ type: 'unconfirmed-up', devAddr: KEYS.devAddr, fCnt: 0, ...fields }, keys);
  t.equal(build({ fPort: 1, payload: '00'.repeat(242) }).length, 510);
  t.throws(() => build({ fPort: 1, payload: '00'.repeat(243) }), /at most 255 bytes/);
  t.throws(() => build({ fOpts: '02'.repeat(16) }), /at most 15 bytes/);
  t.throws(() => build({ payload: '01' }), /needs a port/);
  t.throws(() => build({ fPort: 256 }), /fPort/);
  t.throws(() => build({ fCnt: -1 }), /fCnt/);
  t.throws(() => build({ devAddr: '26011f' }), /devAddr/);
  t.throws(() => build({ type: 'up' }), /type/);
  t.throws(() => build({ fPort: 0, fOpts: '02' }), /port 0/);
  t.throws(() => build({}, { ...KEYS, nwkSKey: 'abc' }), { message: 'NwkSKey must be 32 hex digits.' });
});

t.test('any bytes parse into fields that add up, and none verify', async (t) => {
  const frames = fc.tuple(
    fc.constantFrom('', '00', '20', '40', '60', '80', 'a0'),
    fc.oneof(hex(0, 34), hex(0, 260)),
  );
  const survives = fc.property(frames, ([mhdr, rest]) => {
    const frame = lorawan.parseFrame(mhdr + rest);
    if (frame.kind !== 'data') return true;
    const commands = lorawan.parseMacCommands(frame.fOpts, frame.uplink ? 'uplink' : 'downlink');
    return (
      24 + frame.fOpts.length + (frame.fPort === null ? 0 : 2) + frame.frmPayload.length ===
        frame.phyPayload.length &&
      commands.reduce((digits, { payload }) => digits + 2 + payload.length, 0) === frame.fOpts.length &&
      lorawan.decryptPayload(frame, 0, KEYS.appSKey).length === frame.frmPayload.length &&
      !lorawan.hasValidMic(frame, frame.fCnt16, KEYS.nwkSKey)
    );
  });
  holds(t, survives, 10_000);
  holds(
    t,
    fc.property(fc.string({ unit: 'binary' }), (text) => 'kind' in lorawan.parseFrame(text)),
  );
});

t.test('a change to any bit of a frame fails its MIC', async (t) => {
  const bytes = Buffer.from(peerDataFrame(KEYS, { fCnt: 7, fOpts: '02', payload: 'ab'.repeat(20) }), 'hex');
  const verifying = [];
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    const changed = Buffer.from(bytes);
    changed[bit >> 3] ^= 1 << (bit % 8);
    const frame = lorawan.parseFrame(changed.toString('hex'));
    if (frame.kind === 'data' && lorawan.hasValidMic(frame, 7, KEYS.nwkSKey)) verifying.push(bit);
  }
  t.same(verifying, []);
});

t.test('MAC commands', async (t) => {
  const named = (text, direction) =>
    lorawan.parseMacCommands(text, direction).map(({ name, fields }) => [name, fields]);
  t.strictSame(named('020305040506' + '06ff3b' + '0702' + '0809' + '0a01' + '0d', 'uplink'), [
    ['LinkCheckReq', {}],
    ['LinkADRAns', { powerAck: true, dataRateAck: false, channelMaskAck: true }],
    ['DutyCycleAns', {}],
    ['RXParamSetupAns', { rx1OffsetAck: true, rx2DataRateAck: true, frequencyAck: false }],
    ['DevStatusAns', { battery: 255, marginDb: -5 }],
    ['NewChannelAns', { dataRateRangeAck: true, frequencyAck: false }],
    ['RXTimingSetupAns', {}],
    ['TXParamSetupAns', {}],
    ['DlChannelAns', { uplinkChannelExists: false, frequencyAck: true }],
    ['DeviceTimeReq', {}],
  ]);
  const downlink = [
    '021402',
    '035200ff63',
    '0407',
    '0523d2ad84',
    '06',
    '0703184f8450',
    '0800',
    '0915',
    '0a02184f84',
    '0d0100000080',
  ];
  t.strictSame(named(downlink.join(''), 'downlink'), [
    ['LinkCheckAns', { marginDb: 20, gateways: 2 }],
    ['LinkADRReq', { dataRate: 5, powerIndex: 2, channelMask: 0xff00, channelMaskControl: 6, nbTrans: 3 }],
    ['DutyCycleReq', { maxDutyCycle: 1 / 128 }],
    ['RXParamSetupReq', { rx1Offset: 2, rx2DataRate: 3, frequencyHz: 869_525_000 }],
    ['DevStatusReq', {}],
    ['NewChannelReq', { channel: 3, frequencyHz: 867_100_000, minDataRate: 0, maxDataRate: 5 }],
    ['RXTimingSetupReq', { rx1DelayS: 1 }],
    ['TXParamSetupReq', { downlinkDwell: false, uplinkDwell: true, maxEirpDbm: 16 }],
    ['DlChannelReq', { channel: 2, frequencyHz: 867_100_000 }],
    ['DeviceTimeAns', { gpsTimeS: 1.5 }],
  ]);
  t.strictSame(named('021102', 'uplink'), [
    ['LinkCheckReq', {}],
    ['unknown', null],
  ]);
  t.strictSame(named('0352', 'downlink'), [['LinkADRReq', null]]);
});
