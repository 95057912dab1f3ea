import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startProcess } from '../support/agent';
import { chirpmeter, chirpmeterJson, cliPath, eventually, scratchFolder } from '../support/project';

const simulate = (line, options) => chirpmeter(['simulate', ...line.split(' ')], options);

/** The records of a pcap file. Throws if the last one is cut short. */
function countRecords(file) {
  let count = 0;
  for (let at = 24; at !== file.length; at += 16 + file.readUInt32LE(at + 8)) count++;
  return count;
}

t.test('--nodes is that many ordinary devices, with a capture and their keys', async (t) => {
  const cwd = scratchFolder(t);
  const line = '--nodes 40 --duration 2h --interval 20m --seed 5 --pcap up.pcap --devices-out sim.json';
  const result = chirpmeterJson(['simulate', ...line.split(' ')], { cwd });
  t.match(result, {
    version: 1,
    region: 'EU868',
    nodes: 40,
    seed: 5,
    sent: 240,
    lost: { collision: Number },
  });
  const capture = readFileSync(join(cwd, 'up.pcap'));
  t.equal(countRecords(capture), result.received);
  t.equal(JSON.parse(readFileSync(join(cwd, 'sim.json'))).filter(({ nwkSKey }) => nwkSKey).length, 40);
  t.equal(statSync(join(cwd, 'sim.json')).mode & 0o777, 0o600);

  const { stdout, stderr } = simulate(line, { cwd });
  t.ok(capture.equals(readFileSync(join(cwd, 'up.pcap'))), 'the same capture again');
  t.match(
    stdout,
    new RegExp(
      `^SF +Sent +Received +Delivery +Model +Too weak[^]*^All +240 +${result.received} [^]*^Distance`,
      'm',
    ),
  );
  t.notMatch(stdout + stderr, /[0-9a-f]{32}/, 'no key is shown');
});

t.test('a printed scenario runs, and --sweep takes lists', async (t) => {
  const input = simulate('--print --nodes 5 --set nodes.0.sf=9').stdout;
  const { stdout } = simulate('- --threads 1 --sweep gateways.0.at=[0,0],[90000,0]', { input });
  t.match(
    stdout,
    /^gateways.0.at=\[0,0\] +1 +[\d.]+ +30 +[23]\d .*\ngateways.0.at=\[90000,0\] +1 +[\d.]+ +30 +0 /m,
  );
});

t.test('mistakes get one line', async (t) => {
  const cwd = scratchFolder(t);
  const real = JSON.stringify([
    { name: 'roof', devAddr: '26011f2a', nwkSKey: 'a'.repeat(32), appSKey: 'b'.repeat(32) },
  ]);
  writeFileSync(join(cwd, 'devices.json'), real);
  const mistakes = [
    ['--duration soon', 2, /duration must be/],
    ['--speed 2', 2, /add --udp/],
    ['lorasim --pcap up.pcap', 2, /a single run/],
    ['--pcap no/up.pcap', 1, /Cannot write no\/up.pcap/],
    ['--devices-out devices.json', 1, /holds devices that are not simulated/],
  ];
  for (const [line, status, stderr] of mistakes) {
    const result = simulate(line, { cwd });
    t.match(result, { status, stderr }, line);
    t.match(result.stderr, /^chirpmeter: .*\n$/);
  }
  t.equal(readFileSync(join(cwd, 'devices.json'), 'utf8'), real);
});

t.test('Ctrl-C leaves a whole capture', async (t) => {
  const path = join(scratchFolder(t), 'up.pcap');
  const running = startProcess(t, process.execPath, [
    cliPath,
    'simulate',
    '--duration',
    '300d',
    '--pcap',
    path,
  ]);
  await eventually('frames', () => statSync(path, { throwIfNoEntry: false })?.size > 0);
  t.equal(await running.stop(), 1);
  t.match(running.stderr(), /Interrupted; .* holds the frames so far/);
  t.ok(countRecords(readFileSync(path)) > 0);
});
