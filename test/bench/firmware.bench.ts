// What the module costs a simulator, beside lora-packet building the same frames, and what surveys
// cost a node in time and in flash writes.
import { EU868_FAST_CHANNEL_HZ, EU868_HOP_CHANNELS_HZ, Firmware, setupText } from '../../agent/wasm/firmware';
import { wasmBytes } from '../../agent/wasm/load';
import { ABP, Board, MINUTE } from '../support/firmware/board';
import { peerDataFrame } from '../support/lora-packet';

const FRAMES = 300_000;
const payload = Buffer.alloc(20, 0x5a);

function perCpuSecond(count, work) {
  const before = process.cpuUsage();
  for (let index = 0; index < count; index++) work(index);
  const { user, system } = process.cpuUsage(before);
  return Math.round((1e6 * count) / (user + system)).toLocaleString('en');
}

/** Four nodes take turns event by event, so that every event swaps a state block. */
function frameRate(nodes) {
  let sent = 0;
  const firmware = new Firmware({ transmit: () => sent++ }, nodes);
  const setup = setupText({ device: ABP, region: 'EU868' });
  const starts = perCpuSecond(nodes, (node) => firmware.start(node, 0, { setup }));
  const timeOf = (frame) => 10 * MINUTE * (1 + Math.floor(frame / nodes));
  const request = { fPort: 1, payload, sf: 9, confirmed: false };
  const frames = perCpuSecond(FRAMES, (frame) => {
    firmware.send(frame % nodes, timeOf(frame), request);
    if (frame >= 1) firmware.transmitted((frame - 1) % nodes, timeOf(frame - 1) + 300);
    if (frame >= 2) firmware.silence((frame - 2) % nodes, timeOf(frame - 2) + 1400);
    if (frame >= 3) firmware.silence((frame - 3) % nodes, timeOf(frame - 3) + 2400);
  });
  if (sent !== FRAMES) throw new Error(`${sent} of ${FRAMES} frames were sent`);
  return `${frames} frames and ${starts} start-ups a second`;
}

function surveyCost(setup) {
  const board = new Board(setup).beHeard();
  const minutes = (ms) => `${(ms / MINUTE).toFixed(0)} min`;
  const forecast = minutes(1000 * board.firmware.surveyDurationS(0, 0));
  board.type('start');
  const probes = board
    .settle()
    .surveyFrames()
    .filter(({ kind }) => kind === 'probe');
  return `${probes.length} probes in ${minutes(probes.at(-1).startMs)} (forecast ${forecast}), ${board.writes} writes`;
}

const show = (name, figure) => console.log(`${name.padEnd(52)}${figure}`);

show('firmware.wasm', `${wasmBytes('firmware').length} bytes`);
for (const nodes of [1000, 100_000])
  show(`${nodes} nodes, 20 application bytes, both windows`, frameRate(nodes));
const fields = { payload: payload.toString('hex') };
show(
  'lora-packet, building the frames only',
  `${perCpuSecond(10_000, (fCnt) => peerDataFrame(ABP, { ...fields, fCnt }))} frames a second`,
);

const CHANNELS = {
  'default channels': [],
  'with 867.1 to 867.9': EU868_HOP_CHANNELS_HZ,
  'with 869.525': [EU868_FAST_CHANNEL_HZ],
};
for (const framesPerSf of [50, 10])
  for (const pacing of ['offtime', 'budget'])
    for (const [name, extraChannelsHz] of Object.entries(CHANNELS))
      show(`EU868, ${pacing}, ${name}`, surveyCost({ pacing, extraChannelsHz, plan: { framesPerSf } }));
show('EU868, lab', surveyCost({ pacing: 'lab' }));
for (const region of ['US915', 'AU915', 'AS923-1', 'IN865']) show(region, surveyCost({ region }));
