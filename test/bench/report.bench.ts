// `report` on a tenth of the frames and on all of them: is time linear, and memory bounded?
// Usage: npx tsx test/bench/report.bench.ts [frames, default 500000] [format...]
import { spawn } from 'node:child_process';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { START_MS, iso, rxpk, thingsStack } from '../support/logs';
import { cliPath } from '../support/project';

const DEVICES = 1000;
const LINES_PER_CHUNK = 500;

/** Each device sends every ten minutes and loses every tenth frame. */
function frameAt(index) {
  const [device, received] = [index % DEVICES, Math.floor(index / DEVICES)];
  const fCnt = received + Math.floor(received / 9);
  const header = Buffer.from([0x40, 0, 0, 0, 0x26, 0, 0, 0, 2]);
  header.writeUInt16LE(device, 1);
  header.writeUInt16LE(fCnt & 0xffff, 6);
  return {
    devEui: (0x70b3d57e0000 + device).toString(16).padStart(16, '0'),
    fCnt,
    timeMs: START_MS + 600_000 * fCnt + 600 * device,
    sf: 7 + (device % 6),
    hz: 867_100_000 + 200_000 * ((index * 7 + fCnt) % 8),
    rssi: -95 - ((index * 13) % 23),
    snr: 5 - ((index * 29) % 47) / 4,
    gateway: 'b827ebfffe6151b5',
    payload: 'c0ffee',
    phyPayload: `${header.toString('hex')}c0ffee${(Math.imul(index, 2654435761) >>> 0).toString(16).padStart(8, '0')}`,
  };
}

const FORMATS = {
  csv: {
    label: 'CSV, newest first',
    titles: 'time;deveui;fcnt;sf;frequency;rssi;snr\n',
    newestFirst: true,
    line: (f) =>
      `${iso(f.timeMs)};${f.devEui};${f.fCnt};${f.sf};${f.hz};${f.rssi};${String(f.snr).replace('.', ',')}`,
  },
  json: {
    label: 'The Things Stack NDJSON',
    line: (f) => JSON.stringify({ ...thingsStack(f), end_device_ids: { dev_eui: f.devEui } }),
  },
  log: { label: 'packet forwarder log', line: (f) => `JSON up: ${JSON.stringify({ rxpk: [rxpk(f)] })}` },
};

function* contentOf({ titles = '', newestFirst = false, line }, frames) {
  yield titles;
  for (let start = 0; start < frames; start += LINES_PER_CHUNK) {
    let chunk = '';
    for (let at = start; at < Math.min(frames, start + LINES_PER_CHUNK); at++)
      chunk += `${line(frameAt(newestFirst ? frames - 1 - at : at))}\n`;
    yield chunk;
  }
}

const PRINT_USAGE = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** The least that any reader does: cut the lines, and parse or split each. */
const BASELINE = `require('readline').createInterface(process.stdin).on('line', (line) =>
  line.includes('{') ? JSON.parse(line.slice(line.indexOf('{'))) : line.split(';'))`;

/** The input is piped, so that gigabytes need no disk. Only the reader's own processor time counts. */
async function measure(args, content) {
  const child = spawn(process.execPath, ['--import', PRINT_USAGE, ...args], {
    stdio: ['pipe', 'pipe', process.stderr.isTTY ? 'inherit' : 'ignore', 'pipe'],
  });
  Readable.from(content).pipe(child.stdin);
  const [output, usage] = await Promise.all([text(child.stdout), text(child.stdio[3]).then(JSON.parse)]);
  return { output, seconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6, megabytes: usage.maxRSS / 1024 };
}

async function main([size = '500000', ...names]) {
  const most = Number(size);
  if (!(most >= 10 * DEVICES) || names.some((name) => !(name in FORMATS)))
    throw new Error(`Give at least ${10 * DEVICES} frames, then any of ${Object.keys(FORMATS).join(', ')}.`);
  for (const format of (names.length > 0 ? names : Object.keys(FORMATS)).map((name) => FORMATS[name])) {
    const tenth = Math.round(most / 10);
    const baseline = await measure(['-e', BASELINE], contentOf(format, tenth));
    console.log(
      `${format.label}, ${DEVICES} devices (parsing the lines alone: ${((1e6 * baseline.seconds) / tenth).toFixed(1)} µs a frame)`,
    );
    for (const frames of [tenth, most]) {
      const { output, seconds, megabytes } = await measure(
        [cliPath, 'report', '-', '--json'],
        contentOf(format, frames),
      );
      const { received } = JSON.parse(output).totals;
      if (received !== frames) throw new Error(`report counted ${received} of ${frames} frames`);
      const cells = [
        `${seconds.toFixed(1)} s of processor time`,
        `${((1e6 * seconds) / frames).toFixed(1)} µs a frame`,
        `${megabytes.toFixed(0)} MB at most`,
      ];
      console.log(`  ${frames.toLocaleString('en').padStart(10)} frames: ${cells.join(', ')}`);
    }
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
