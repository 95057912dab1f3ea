// Wireshark reads what `report --pcap` writes, and `report` reads what Wireshark writes.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import t from 'tap';
import {
  DEVICE,
  WALK,
  gatewayEvent,
  lines,
  radioOf,
  radioOfFrame,
  readPaths,
  writeInto,
} from '../support/logs';
import { chirpmeter, requireTool, scratchFolder } from '../support/project';

const tshark = (...args) => execFileSync(requireTool('tshark'), args, { encoding: 'utf8', stdio: 'pipe' });
const folder = scratchFolder(t);
const capture = join(folder, 'up.pcap');
chirpmeter(['report', writeInto(folder, lines(WALK.map(gatewayEvent))), '--pcap', capture]);

t.test('Wireshark finds the radio data and the frames', async (t) => {
  const fields = [
    'frame.time_epoch',
    'loratap.channel.frequency',
    'loratap.channel.sf',
    'lorawan.fhdr.devaddr',
    'lorawan.fhdr.fcnt',
  ];
  const rows = tshark('-r', capture, '-T', 'fields', ...fields.flatMap((field) => ['-e', field]));
  t.same(
    rows
      .trim()
      .split('\n')
      .map((row) => row.split('\t').map(Number)),
    WALK.map(({ timeMs, hz, sf, fCnt }) => [timeMs / 1000, hz, sf, parseInt(DEVICE.devAddr, 16), fCnt]),
  );
});

t.test("Wireshark's own formats are read back", async (t) => {
  for (const format of ['pcapng', 'nsecpcap']) {
    const saved = join(folder, format);
    tshark('-r', capture, '-F', format, '-w', saved);
    t.same((await readPaths([saved])).uplinks.map(radioOf), WALK.map(radioOfFrame), format);
  }
});
