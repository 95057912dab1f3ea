import {
  chmodSync,
  lstatSync,
  readFileSync,
  readdirSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import {
  devicesById,
  findDevice,
  generateDevice,
  parseDevices,
  parseDevicesText,
  readDevicesFile,
  updateDevicesFile,
  writeDevicesFile,
} from '../../agent/devices';
import { UserError } from '../../agent/domain/errors';
import { ROOF, WALKER } from '../support/network';
import { scratchFolder } from '../support/project';

function refusal(read) {
  try {
    read();
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
  return 'accepted';
}

t.test('hex as consoles and sketches write it', async (t) => {
  for (const devAddr of [
    '26011F2A',
    '0x26011f2a',
    '26 01 1F 2A',
    '26:01:1f:2a',
    '26-01-1F-2A',
    ' 26011f2a\n',
    '{ 0x26, 0x1, 0x1F, 0X2A }',
    '26\u00a001\u20131f 2a',
  ]) {
    t.strictSame(parseDevices([{ ...WALKER, devAddr }]), [WALKER], JSON.stringify(devAddr));
  }
});

t.test('field names as other servers spell them, and what may be left out', async (t) => {
  t.strictSame(
    parseDevices([
      { Name: 'roof', DevEUI: ROOF.devEui, app_eui: ROOF.joinEui, APPKEY: ROOF.appKey, devAddr: '' },
    ]),
    [ROOF],
  );
  t.strictSame(parseDevices([{ devEui: ROOF.devEui, appKey: ROOF.appKey }]), [
    { ...ROOF, name: ROOF.devEui, joinEui: '0'.repeat(16) },
  ]);
  t.strictSame(parseDevices([{ ...WALKER, name: 7, allowRestarts: 'FALSE' }]), [
    { ...WALKER, name: '7', allowRestarts: false },
  ]);
  for (const value of [WALKER, { devices: [WALKER] }, { version: 1, devices: [WALKER] }])
    t.strictSame(parseDevices(value), [WALKER]);
});

t.test('errors name the device and the field, and quote no key', async (t) => {
  for (const [value, message] of [
    [
      [ROOF, { ...WALKER, nwkSKey: WALKER.nwkSKey.slice(1) }],
      'Device 2 ("walker"): nwkSKey must be 32 hex digits, not 31.',
    ],
    [[{ ...ROOF, appKey: `${ROOF.appKey}O` }], /appKey must be 32 hex digits, but holds other characters/],
    [[{ ...WALKER, devAddr: 26011234 }], /devAddr must be text/],
    [[{ ...WALKER, name: WALKER.appSKey, appSKey: null }], /^Device 1: appSKey is missing/],
    [[{ appKey: ROOF.appKey }], /devEui is missing/],
    [[{ ...WALKER, ...ROOF }], /both an appKey and session keys/],
    [[{ ...WALKER, NwkSKey: WALKER.nwkSKey }], /nwkSKey is given twice/],
    [[{ ...WALKER, allowRestarts: 'no' }], /true or false/],
    [[{ name: 'bare' }], /no keys/],
    [[ROOF.appKey], /must be an object/],
    [[WALKER, ROOF, { ...WALKER, name: 'again' }], /Device 3 .* same devAddr and nwkSKey as device 1/],
    [[ROOF, { ...WALKER, devEui: ROOF.devEui }], /same devEui/],
    [{ version: 2, devices: [] }, /format 2.*upgrade/],
    ['text', /JSON array/],
  ]) {
    const refused = refusal(() => parseDevices(value));
    t.match(refused, message);
    t.notMatch(refused, /[0-9a-f]{10}/);
  }
});

t.test('broken JSON is placed, not quoted', async (t) => {
  t.match(
    refusal(() => parseDevicesText(`[\n {"appKey": x${ROOF.appKey}}]`)),
    /^Line 2, column 13 is not valid JSON \(invalid symbol\); check its quotes and commas.$/,
  );
  t.match(
    refusal(() => parseDevicesText('['.repeat(100_000))),
    /nested/,
  );
  t.strictSame(
    parseDevicesText(JSON.stringify([WALKER]).replace('}]', ',},]')),
    [WALKER],
    'trailing commas are forgiven',
  );
  t.strictSame(parseDevicesText(' \n'), []);
});

t.test('any JSON gives devices or a plain refusal', async (t) => {
  const field = fc.constantFrom(
    ...Object.keys({ ...WALKER, ...ROOF }),
    'allowRestarts',
    '__proto__',
    'version',
    'devices',
  );
  const values = fc.oneof(
    fc.jsonValue(),
    fc.tuple(field, fc.jsonValue()).map(([name, value]) => [{ ...WALKER, [name]: value }]),
  );
  t.doesNotThrow(() =>
    fc.assert(
      fc.property(values, (value) => refusal(() => parseDevices(value)).length < 300),
      { seed: 3, numRuns: 1500 },
    ),
  );
  t.match(
    refusal(() => parseDevices({ version: { valueOf: 1, toString: 1 } })),
    /no keys/,
  );
});

t.test('encodings', async (t) => {
  const path = join(scratchFolder(t), 'devices.json');
  const devices = [{ ...WALKER, name: 'Évora' }];
  const text = JSON.stringify(devices, null, 2).replaceAll('\n', '\r\n');
  for (const mark of ['', '\ufeff']) {
    for (const bytes of [
      Buffer.from(mark + text),
      Buffer.from(mark + text, 'utf16le'),
      Buffer.from(mark + text, 'utf16le').swap16(),
    ]) {
      writeFileSync(path, bytes);
      t.strictSame(readDevicesFile(path), devices);
    }
  }
  writeFileSync(path, text, 'latin1');
  t.match(
    refusal(() => readDevicesFile(path)),
    /devices.json: .*save it as UTF-8/,
  );
  t.match(
    refusal(() => readDevicesFile(`${path}.absent`)),
    /no such file/,
  );
});

t.test("writing keeps the user's fields and links, and only the owner can read", async (t) => {
  const folder = scratchFolder(t);
  const [real, link] = [join(folder, 'real.json'), join(folder, 'link.json')];
  const annotated = { ...WALKER, note: { floor: 3 }, empty: '' };
  writeFileSync(real, JSON.stringify([annotated]));
  chmodSync(real, 0o644);
  symlinkSync(real, link);
  await updateDevicesFile(link, (devices) => [...devices, ROOF]);
  t.strictSame(JSON.parse(readFileSync(real, 'utf8')), [annotated, ROOF]);
  t.equal(statSync(real).mode & 0o777, 0o600);
  t.ok(lstatSync(link).isSymbolicLink());

  await t.rejects(
    updateDevicesFile(link, (devices) => [...devices, ROOF]),
    /same devEui/,
  );
  t.equal(readDevicesFile(link).length, 2, 'a refused change changes nothing');
  t.same(readdirSync(folder).sort(), ['link.json', 'real.json']);
  t.match(
    refusal(() => writeDevicesFile(folder, [])),
    /it is a folder/,
  );
});

t.test('changes at the same moment all take effect, and a dead lock is broken', async (t) => {
  const path = join(scratchFolder(t), 'devices.json');
  writeFileSync(`${path}.lock`, '');
  utimesSync(`${path}.lock`, 0, 0);
  await Promise.all(
    ['a', 'b', 'c'].map((name) => updateDevicesFile(path, (devices) => [...devices, generateDevice(name)])),
  );
  t.same(
    readDevicesFile(path)
      .map(({ name }) => name)
      .sort(),
    ['a', 'b', 'c'],
  );
});

t.test('10,000 generated devices are valid and differ', async (t) => {
  const devices = Array.from({ length: 10_000 }, (_, index) =>
    generateDevice(`d${index}`, index % 2 ? 'otaa' : 'abp'),
  );
  const path = join(scratchFolder(t), 'new', 'devices.json');
  writeDevicesFile(path, devices);
  t.equal(JSON.stringify(readDevicesFile(path)), JSON.stringify(devices));
  t.equal(devicesById(devices).size, 10_000);
  t.equal(new Set(devices.map(({ appKey, nwkSKey }) => appKey ?? nwkSKey)).size, 10_000);
  t.ok(
    devices.every(({ devAddr, devEui }) => (devAddr ? /^0[01]/.test(devAddr) : /^.[26ae]/.test(devEui))),
    'in private ranges',
  );
});

t.test('finding a device', async (t) => {
  const twin = { ...WALKER, name: 'roof', nwkSKey: '00'.repeat(16) };
  t.equal(findDevice([WALKER]), WALKER);
  for (const wanted of ['roof', 'Roof', '02:00:00:00:00:00:00:2A'])
    t.equal(findDevice([WALKER, ROOF], wanted), ROOF);
  t.equal(findDevice([WALKER, ROOF, twin], '26011f2a-2'), twin);
  t.throws(
    () => findDevice([WALKER, ROOF, twin], 'roof'),
    /give an id instead: 020000000000002a, 26011f2a-2/,
  );
  t.throws(() => findDevice([WALKER, ROOF]), /Say which device you mean: walker, roof/);
  t.throws(() => findDevice([WALKER], 'roof'), /choose from walker/);
  t.throws(() => findDevice([]), /devices add/);
});
