import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { startAgent, watchMqtt } from '../support/agent';
import { abpDevice, readDownlink, startForwarder, uplinkFrame } from '../support/forwarder';
import { cliPath, eventually, requireTool, scratchFolder } from '../support/project';

const device = abpDevice(1);
const received = (report) => report.devices.find(({ id }) => id === device.devAddr)?.received ?? 0;
const distinct = (values) => new Set(values).size === values.length;

t.test('kill -9 loses nothing that was published or shown, and reuses no downlink counter', async (t) => {
  const folder = scratchFolder(t);
  const published = [];
  const downlinkCounters = [];
  let shown = 0;
  let fCnt = 0;
  for (const lifeMs of [400, 530, 660, 790, 920]) {
    const agent = await startAgent(t, { folder, devices: [device] });
    t.ok(received(await agent.report()) >= shown, 'what was shown is still there');
    const mqtt = await watchMqtt(t, agent.mqtt);
    const gateway = await startForwarder(t, agent.udpPort);
    const send = () => gateway.send(uplinkFrame(device, fCnt, { confirmed: fCnt++ % 7 === 0 }));
    // The forwarder's last frames from before the crash come again.
    fCnt = Math.max(0, fCnt - 3);
    const sender = setInterval(send, 10);
    await eventually('an acknowledgement', () => gateway.downlinks[0]);
    await sleep(lifeMs);
    shown = received(await agent.report());
    await agent.stop('SIGKILL');
    clearInterval(sender);
    published.push(...mqtt.on('/up').map(({ payload }) => payload.fCnt));
    downlinkCounters.push(...gateway.downlinks.map((txpk) => readDownlink(device, txpk).fCnt));
  }

  const agent = await startAgent(t, { folder });
  const stored = new Set((await agent.uplinks()).filter(({ id }) => id).map((uplink) => uplink.fCnt));
  t.ok(published.length > 20);
  t.same(
    published.filter((counter) => !stored.has(counter)),
    [],
  );
  t.ok(distinct(published), 'none was published twice');
  t.ok(distinct(downlinkCounters), 'no downlink counter was reused');
  t.match((await agent.report()).devices, [{ received: stored.size, restarts: 0 }]);
});

t.test('a redeploy or a restart loses no frame that the agent had taken', async (t) => {
  let agent = await startAgent(t, { devices: [device] });
  let fCnt = 0;
  const sendTen = async () => {
    const gateway = await startForwarder(t, agent.udpPort);
    for (let index = 0; index < 10; index++) gateway.send(uplinkFrame(device, fCnt++));
    await eventually('ten acknowledgements', () => gateway.acknowledged === 10);
  };
  const restart = async () => {
    t.equal(await agent.stop('SIGTERM'), 0);
    agent = await startAgent(t, { folder: agent.folder, args: ['--udp-port', String(agent.udpPort)] });
  };
  // Caught first while waiting for duplicates, then while waiting for the commit.
  for (const pauseMs of [0, 250]) {
    await sendTen();
    await sleep(pauseMs);
    await restart();
    await sendTen();
    await sleep(pauseMs);
    const headers = { 'Content-Type': 'application/json', 'Node-RED-Deployment-Type': 'full' };
    const response = await fetch(new URL('flows', agent.editor), {
      method: 'POST',
      headers,
      body: await (await agent.get('/flows')).text(),
    });
    t.equal(response.status, 204);
    await eventually(
      'the new flow',
      async () => (await agent.get('health')).ok && received(await agent.report()) === fCnt,
    );
  }
  t.match((await agent.report()).devices, [{ received: 40, sent: 40, repeats: 0 }]);
  t.equal(agent.stderr(), '');
});

t.test('a disk that takes no more gets a message, and loses nothing once there is room', async (t) => {
  // A limit on file size fails writes as a full disk does, and can be lifted from outside.
  const prlimit = requireTool('prlimit');
  const agent = await startAgent(t, { devices: [device] });
  const gateway = await startForwarder(t, agent.udpPort);
  const limit = (bytes) => execFileSync(prlimit, ['--pid', String(agent.child.pid), `--fsize=${bytes}:`]);
  gateway.send(uplinkFrame(device, 0));
  await agent.reportWhen('the first frame', (report) => received(report) === 1);

  limit(1);
  for (let fCnt = 1; fCnt < 30; fCnt++) gateway.send(uplinkFrame(device, fCnt, { confirmed: fCnt === 29 }));
  await eventually('the message', async () => /disk is full/.test((await agent.json('health')).warnings));
  t.equal(received(await agent.report()), 1, 'what is not stored is not shown');
  t.same(gateway.downlinks, [], 'no counter is used that could not be stored');
  await sleep(2500);
  const said = agent.stderr().trim().split('\n');
  t.same(said, [...new Set(said)], 'the attempts that follow do not fill the log');

  limit('unlimited');
  await agent.reportWhen('all frames', (report) => received(report) === 30);
  await eventually('health', async () => (await agent.json('health')).status === 'ok');
  t.equal((await agent.uplinks()).length, 30);
});

t.test('a clock that jumps gets a message, and counting goes on', async (t) => {
  const folder = scratchFolder(t);
  const preload = join(folder, 'jump.cjs');
  writeFileSync(
    preload,
    `const now = Date.now; let by = 0; Date.now = () => now() + by; process.on('SIGUSR2', () => (by = -400 * 864e5));`,
  );
  const agent = await startAgent(t, {
    folder,
    devices: [device],
    launcher: [process.execPath, '--require', preload, cliPath],
  });
  const gateway = await startForwarder(t, agent.udpPort);
  for (let fCnt = 0; fCnt < 5; fCnt++) gateway.send(uplinkFrame(device, fCnt));
  await agent.reportWhen('five frames', (report) => received(report) === 5);

  agent.child.kill('SIGUSR2');
  await eventually('the message', () => /clock jumped back by 400 days/.test(agent.stderr()));
  for (let fCnt = 5; fCnt < 10; fCnt++) gateway.send(uplinkFrame(device, fCnt));
  t.match((await agent.reportWhen('ten frames', (report) => received(report) === 10)).devices, [
    { sent: 10, restarts: 0 },
  ]);
});
