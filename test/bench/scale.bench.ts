// Memory, start-up and the page with 10,000 devices and a million frames. FRAMES sets another number.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { startAgent } from '../support/agent';
import { launchBrowser } from '../support/browser';
import {
  DEVICES,
  countUplinksOnMqtt,
  frameAt,
  memoryMb,
  pace,
  settled,
  startForwarders,
  withTeardown,
} from './agent-load';

const FRAMES = Number(process.env.FRAMES ?? 1_000_000);
const STEPS = 10;

async function timedStart(t, label, options) {
  const startMs = performance.now();
  const agent = await startAgent(t, options);
  console.log(
    `Start ${label}: ${Math.round(performance.now() - startMs)} ms, ${memoryMb(agent.child.pid)} MB`,
  );
  return agent;
}

void withTeardown(async (t) => {
  console.log('Targets: under 250 MB and flat; start-up and the page under 2 s');
  await (await timedStart(t, 'with no devices or data (baseline)', {})).stop();
  let agent = await startAgent(t, { devices: DEVICES });
  const mqtt = await countUplinksOnMqtt(t, agent.mqtt);
  const gateways = await startForwarders(t, agent.udpPort, 4);
  const resident = [];
  for (let from = 0; from < FRAMES; from += FRAMES / STEPS) {
    await pace(5000, FRAMES / STEPS, (index) =>
      gateways[index % 4].send(frameAt(from + index), {
        lsnr: ((from + index) % 23) - 8,
        freq: 868.1 + ((from + index) % 3) * 0.2,
      }),
    );
    resident.push(memoryMb(agent.child.pid));
  }
  console.log(
    `Resident after each tenth: ${resident.join(', ')} MB; peak ${memoryMb(agent.child.pid, 'VmHWM')} MB`,
  );
  console.log(`Of ${FRAMES} frames at 5,000 a second, ${await settled(() => mqtt.count)} reached MQTT`);

  await agent.stop('SIGKILL');
  agent = await timedStart(t, 'after kill -9', { folder: agent.folder });
  await agent.stop();
  agent = await timedStart(t, 'after Ctrl-C', { folder: agent.folder });
  console.log(`Database: ${Math.round(statSync(join(agent.data, 'chirpmeter.sqlite')).size / 2 ** 20)} MB`);

  const page = await (await launchBrowser(t)).newPage();
  const startMs = performance.now();
  await page.goto(agent.page);
  await page
    .getByText(/^device-\d+$/)
    .first()
    .waitFor();
  console.log(`Page, until it lists devices: ${Math.round(performance.now() - startMs)} ms`);
  console.log(`Frames in the report: ${(await agent.json('api/overview')).totals.received}`);
});
