// Throughput, overload and acknowledgement latency of the default flow with 10,000 devices.
import { setTimeout as sleep } from 'node:timers/promises';
import { startAgent } from '../support/agent';
import {
  DEVICES,
  countUplinksOnMqtt,
  cpuSeconds,
  frameAt,
  pace,
  settled,
  startForwarders,
  withTeardown,
} from './agent-load';

async function throughput(t, perSecond, seconds) {
  const agent = await startAgent(t, { devices: DEVICES });
  const mqtt = await countUplinksOnMqtt(t, agent.mqtt);
  const gateways = await startForwarders(t, agent.udpPort, 4);
  const count = perSecond * seconds;
  const cpuBefore = cpuSeconds(agent.child.pid);
  const rate = await pace(perSecond, count, (index) =>
    gateways[index % 4].send(frameAt(index), { lsnr: (index % 23) - 8 }),
  );
  const endMs = performance.now();
  const cpu = cpuSeconds(agent.child.pid) - cpuBefore;
  await settled(() => mqtt.count);
  const { totals, skipped } = await agent.json('api/overview');
  const shed = skipped.overload ?? 0;
  console.log(
    `${Math.round(rate)} a second for ${seconds} s: sent ${count}, stored ${totals.received}, on MQTT ${mqtt.count}, shed and counted ${shed}, ` +
      `unaccounted ${count - totals.received - shed}; the last ${Math.round(mqtt.lastMs - endMs)} ms after the end; ` +
      `${Math.round((cpu / totals.received) * 1e6)} µs of CPU each`,
  );
}

/** US915 and many gateways, so that neither a duty cycle nor a busy transmitter refuses an answer. */
async function latency(t, perSecond, seconds) {
  const agent = await startAgent(t, { devices: DEVICES, args: ['--region', 'US915'] });
  await countUplinksOnMqtt(t, agent.mqtt);
  const gateways = await startForwarders(t, agent.udpPort, 100);
  const count = perSecond * seconds;
  await pace(perSecond, count, (index) => gateways[index % 100].send(frameAt(index, true), { freq: 903.9 }));
  await sleep(1000);
  // The forwarder's counter is this process's clock, and an answer is timed 1 s after its uplink, or 2 s in RX2.
  const delays = gateways
    .flatMap(({ downlinks }) => downlinks)
    .map(({ tmst, arrivedMs, datr }) => arrivedMs - tmst / 1000 + (datr === 'SF12BW500' ? 2000 : 1000))
    .sort((a, b) => a - b);
  const at = (share) => delays[Math.ceil(share * count) - 1]?.toFixed(0) ?? 'never';
  console.log(
    `${perSecond} confirmed a second for ${seconds} s: ${delays.length} of ${count} answered; median ${at(0.5)} ms, 99 % within ${at(0.99)} ms, longest ${at(1)} ms`,
  );
}

async function main() {
  console.log('Target: 5,000 uplinks a second from UDP to the database and MQTT, none lost');
  await withTeardown((t) => throughput(t, 5000, 20));
  console.log('Target: beyond its capacity, what is shed is counted');
  await withTeardown((t) => throughput(t, 20_000, 5));
  console.log('Target: 99 % of acknowledgements within 250 ms, of which 150 ms are the wait for duplicates');
  await withTeardown((t) => latency(t, 500, 60));
}

void main();
