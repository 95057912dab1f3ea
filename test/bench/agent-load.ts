// Drives a real `gateway` process over UDP. Generator, subscriber and agent share this machine.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectAsync } from 'mqtt';
import { buildDataFrame } from '../../agent/wasm/lorawan';
import { abpDevice, startForwarder } from '../support/forwarder';

/** Gives the test helpers the `teardown` that they expect. */
export async function withTeardown(work) {
  const steps = [];
  try {
    return await work({ teardown: (step) => steps.push(step) });
  } finally {
    for (const step of steps.reverse()) await step();
  }
}

export const DEVICES = Array.from({ length: 10_000 }, (_, index) => abpDevice(index + 1));

/** Frame `index` of a stream that goes round the devices. */
export function frameAt(index, confirmed = false) {
  const device = DEVICES[index % DEVICES.length];
  const fields = {
    devAddr: device.devAddr,
    fCnt: Math.floor(index / DEVICES.length),
    fPort: 1,
    payload: '00'.repeat(12),
  };
  return Buffer.from(
    buildDataFrame({ ...fields, type: confirmed ? 'confirmed-up' : 'unconfirmed-up' }, device),
    'hex',
  );
}

export function startForwarders(t, port, count) {
  const eui = (index) => `aa555a${index.toString(16).padStart(10, '0')}`;
  return Promise.all(
    Array.from({ length: count }, (_, index) => startForwarder(t, port, { eui: eui(index) })),
  );
}

/** Calls `send` for `count` indexes at an even rate, and returns the rate that it reached. */
export async function pace(perSecond, count, send) {
  const startMs = performance.now();
  for (let index = 0; index < count;) {
    const due = Math.min(count, ((performance.now() - startMs) / 1000) * perSecond, index + 200);
    while (index < due) send(index++);
    await sleep(1);
  }
  return (count / (performance.now() - startMs)) * 1000;
}

export async function countUplinksOnMqtt(t, url) {
  const client = await connectAsync(url, { reconnectPeriod: 0 });
  t.teardown(() => client.endAsync(true));
  const seen = { count: 0, lastMs: 0 };
  client.on('message', () => Object.assign(seen, { count: seen.count + 1, lastMs: performance.now() }));
  await client.subscribeAsync('chirpmeter/device/+/up');
  return seen;
}

/** Waits until a number has stood still for three seconds, and returns it. */
export async function settled(read) {
  for (let last = -1; ; await sleep(3000)) {
    const now = await read();
    if (now === last) return now;
    last = now;
  }
}

export function memoryMb(pid, field = 'VmRSS') {
  return Math.round(
    Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024,
  );
}

export function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}
