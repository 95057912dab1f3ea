// Wireshark's dissector, which shares no code with ours, checks what the simulated firmware sent.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { chirpmeterJson, requireTool, scratchFolder } from '../support/project';

const tshark = requireTool('tshark');
const FIELDS = [
  'lorawan.mic.status',
  'lorawan.frmpayload_decrypted',
  'loratap.channel.sf',
  'frame.time_relative',
];

function dissect(cwd, devices) {
  const keys = devices.flatMap(({ devAddr, nwkSKey, appSKey }) => {
    const onAir = Buffer.from(devAddr, 'hex').reverse().toString('hex');
    return ['-o', `uat:encryption_keys_lorawan:"${onAir}","${nwkSKey}","${appSKey}","0000000000000000"`];
  });
  const args = ['-r', 'up.pcap', '-T', 'fields', ...FIELDS.flatMap((field) => ['-e', field]), ...keys];
  return execFileSync(tshark, args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 26 })
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'))
    .map(([mic, payload, sf, timeS]) => ({ mic, payload, sf, timeS: Number(timeS) }));
}

function capture(t, line) {
  const cwd = scratchFolder(t);
  const flags = ['--pcap', 'up.pcap', '--devices-out', 'keys.json'];
  const result = chirpmeterJson(['simulate', ...line.split(' '), ...flags], { cwd });
  return { cwd, result, devices: JSON.parse(readFileSync(join(cwd, 'keys.json'), 'utf8')) };
}

const runs = [
  '--nodes 100 --duration 2h',
  '--nodes 20 --region US915 --set nodes.0.confirmed=true --set nodes.0.transmissions=3 --set nodes.0.appBytes=50',
  'caparica',
];
for (const line of runs) {
  t.test(`every MIC of simulate ${line}`, async (t) => {
    const { cwd, result, devices } = capture(t, line);
    const frames = dissect(cwd, devices);
    t.ok(result.received > 100);
    t.equal(frames.length, result.received);
    t.equal(frames.filter(({ mic }) => mic === '1').length, result.received);
    for (const [sf, { received }] of Object.entries(result.bySf))
      t.equal(frames.filter((frame) => frame.sf === sf).length, received, `SF${sf}`);
    t.ok(Math.abs(frames.at(-1).timeS / result.durationS - 1) < 0.05, 'in simulated time');
  });
}

t.test('payloads decrypt, and a wrong key is noticed', async (t) => {
  const { cwd, devices } = capture(t, '--nodes 5');
  t.match([...new Set(dissect(cwd, devices).map(({ payload }) => payload))], {
    length: 1,
    0: /^[0-9a-f]{20}$/,
  });
  const wrong = devices.map((device) => ({ ...device, nwkSKey: device.appSKey }));
  t.same([...new Set(dissect(cwd, wrong).map(({ mic }) => mic))], ['0']);
});
