// Parse, verify and decrypt, beside lora-packet on the same frames in the same process.
import { randomBytes } from 'node:crypto';
import loraPacket from 'lora-packet';
import { generateDevice, parseDevices } from '../../agent/devices';
import { createUplink } from '../../agent/domain/uplink';
import { Network } from '../../agent/network/network';
import { buildDataFrame, decryptPayload, hasValidMic, parseFrame } from '../../agent/wasm/lorawan';

const TARGET_RATIO = 20;
const ROUNDS = 5;
const devices = Array.from({ length: 10_000 }, (_, index) => generateDevice(`device-${index}`));

function cpuSeconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Each frame is another device's, so that no key is cached. Both codecs get the form that they take. */
function samples(payloadBytes) {
  return devices.slice(0, 1000).map((device, fCnt) => {
    const payload = randomBytes(payloadBytes).toString('hex');
    const hex = buildDataFrame(
      { type: 'unconfirmed-up', devAddr: device.devAddr, fCnt, fPort: 1, payload },
      device,
    );
    const [frame, nwkSKey, appSKey] = [hex, device.nwkSKey, device.appSKey].map((text) =>
      Buffer.from(text, 'hex'),
    );
    return {
      device,
      hex,
      payload,
      buffers: { frame, nwkSKey, appSKey, payload: Buffer.from(payload, 'hex') },
    };
  });
}

function ours({ device, hex, payload }) {
  const frame = parseFrame(hex);
  return (
    hasValidMic(frame, frame.fCnt16, device.nwkSKey) &&
    decryptPayload(frame, frame.fCnt16, device.appSKey) === payload
  );
}

function theirs({ buffers: { frame, nwkSKey, appSKey, payload } }) {
  const packet = loraPacket.fromWire(frame);
  return (
    loraPacket.verifyMIC(packet, nwkSKey) && loraPacket.decrypt(packet, appSKey, nwkSKey).equals(payload)
  );
}

function framesPerSecond(open, frames, passes) {
  const seconds = cpuSeconds(() => {
    for (let pass = 0; pass < passes; pass++)
      if (!frames.every(open)) throw new Error('A frame did not open.');
  });
  return (frames.length * passes) / seconds;
}

const format = (value) => Math.round(value).toLocaleString('en');

for (const payloadBytes of [11, 51, 222]) {
  const frames = samples(payloadBytes);
  // In turns, and the best of each: both are warm, and both meet the same machine.
  const rounds = Array.from({ length: ROUNDS }, () => [
    framesPerSecond(ours, frames, 60),
    framesPerSecond(theirs, frames, 3),
  ]);
  const [own, peer] = [0, 1].map((side) => Math.max(...rounds.map((round) => round[side])));
  console.log(
    `${payloadBytes} bytes of application payload: ${format(own)} frames/s, lora-packet ${format(peer)}: ` +
      `${(own / peer).toFixed(1)} times as fast (target ${TARGET_RATIO})`,
  );
}

const text = JSON.stringify(devices);
let network;
const startS = cpuSeconds(() => {
  network = new Network({ region: 'EU868', devices: parseDevices(JSON.parse(text)), reaches: () => true });
});
console.log(`Reading and enrolling ${format(devices.length)} devices: ${format(1000 * startS)} ms`);

const traffic = Array.from({ length: 100_000 }, (_, index) => {
  const device = devices[index % devices.length];
  const fields = {
    devAddr: device.devAddr,
    fCnt: Math.floor(index / devices.length),
    fPort: 1,
    payload: '00'.repeat(11),
  };
  const receptions = [{ gatewayId: '0200000000000001', antenna: 0, rssiDbm: -90, snrDb: 5 }];
  return createUplink({
    timeMs: index,
    receptions,
    phyPayload: buildDataFrame({ type: 'unconfirmed-up', ...fields }, device),
  });
});
const acceptS = cpuSeconds(() => {
  for (const uplink of traffic) {
    network.accept(uplink, uplink.timeMs);
    if (uplink.timeMs % 200 === 0) network.takeChanges();
  }
});
console.log(
  `Network server, with counters and saved state: ${format(traffic.length / acceptS)} uplinks/s (the agent's target is 5,000)`,
);
