// Real Node-RED with the default flow, fed over UDP.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startAgent, watchMqtt } from '../support/agent';
import { abpDevice, readDownlink, startForwarder, uplinkFrame } from '../support/forwarder';
import { chirpmeterJson, eventually, needsPublicData, publicData } from '../support/project';

const walker = abpDevice(1, 'walker');
const meter = abpDevice(2, 'meter');
const figuresOf = (report, { devAddr }) => report.devices.find(({ id }) => id === devAddr);

t.test('the default flow', async (t) => {
  const agent = await startAgent(t, { devices: [walker, meter], args: ['--name', 'roof'] });
  const mqtt = await watchMqtt(t, agent.mqtt);
  const gateway = await startForwarder(t, agent.udpPort);
  const second = await startForwarder(t, agent.udpPort, { eui: 'aa555a0000000002', txError: 'TOO_LATE' });

  await t.test('is healthy and says so on MQTT', async (t) => {
    t.equal((await agent.get('health')).status, 200);
    const [status] = await eventually(
      'the status',
      () => mqtt.on('agent/roof/status')[0] && mqtt.on('agent/roof/status'),
    );
    t.match(status, { retain: true, payload: { online: true } });
  });

  await t.test('counts bad input and goes on', async (t) => {
    gateway.sendRaw(Buffer.from('not a datagram'));
    gateway.push('{"rxpk":[{');
    gateway.send(uplinkFrame({ ...walker, nwkSKey: meter.nwkSKey }, 0));
    gateway.send(uplinkFrame(abpDevice(99), 0));
    const { skipped } = await agent.reportWhen(
      'four skips',
      (report) => Object.values(report.skipped).reduce((a, b) => a + b, 0) === 4,
    );
    t.match(skipped, { 'wrong-mic': 1, 'unknown-device': 1 });
    t.equal(figuresOf(await agent.report(), walker), undefined, 'a wrong MIC counts for no device');
    t.same(mqtt.on(`device/${walker.devAddr}/up`), []);
  });

  await t.test('merges copies, counts loss, and publishes frames and estimates', async (t) => {
    for (const fCnt of [0, 1, 2, 5, 6, 7, 9]) {
      gateway.send(uplinkFrame(walker, fCnt, { payload: 'c0ffee' }), { lsnr: -4 });
      second.send(uplinkFrame(walker, fCnt, { payload: 'c0ffee' }), { lsnr: 3 });
    }
    const report = await agent.reportWhen(
      'seven frames',
      (report) => figuresOf(report, walker)?.received === 7,
    );
    t.match(figuresOf(report, walker), { name: 'walker', sent: 10, restarts: 0, sf: { 7: { snrMean: 3 } } });
    const frames = await eventually(
      'the frames',
      () => mqtt.on(`${walker.devAddr}/up`)[6] && mqtt.on(`${walker.devAddr}/up`),
    );
    t.same(
      frames.map(({ payload }) => [payload.fCnt, payload.payload]),
      [0, 1, 2, 5, 6, 7, 9].map((fCnt) => [fCnt, 'c0ffee']),
    );
    await eventually('an estimate', () => mqtt.on(`${walker.devAddr}/estimate`)[0]);
    const late = await watchMqtt(t, agent.mqtt);
    const retained = await eventually(
      'the retained estimate',
      () => late.on(`${walker.devAddr}/estimate`)[0],
    );
    t.match(retained, { retain: true, payload: { sf: { 12: { delivery: Number } } } });
  });

  await t.test('acknowledges through the best gateway, with a downlink queued over MQTT', async (t) => {
    await mqtt.client.publishAsync(
      `chirpmeter/device/${meter.devAddr}/down`,
      '{"fPort":9,"payload":"beef"}',
      { qos: 1 },
    );
    const frame = uplinkFrame(meter, 0, { confirmed: true });
    gateway.send(frame, { lsnr: -9 });
    second.send(frame, { lsnr: 8, tmst: 2 ** 32 - 1 });
    const txpk = await eventually('the downlink', () => second.downlinks[0]);
    t.match(txpk, { tmst: 999_999, freq: 868.1, datr: 'SF7BW125', ipol: true });
    t.same(readDownlink(meter, txpk), { fCnt: 0, ack: true, fPort: 9, micValid: true, payload: 'beef' });
    t.same(gateway.downlinks, []);
    t.ok(
      await eventually('the error', async () =>
        (await (await agent.get('metrics')).text()).includes('TOO_LATE'),
      ),
    );
  });

  await t.test('serves frames that `report` reads back to the same figures', async (t) => {
    const live = await agent.reportWhen('the last frame', (report) => figuresOf(report, meter));
    const fromFile = chirpmeterJson(['report', '-'], {
      input: await (await agent.get('api/uplinks')).text(),
    });
    t.same(figuresOf(fromFile, walker).sf, figuresOf(live, walker).sf);
  });

  await t.test(
    'picks up a device that is added while it runs, and keeps its keys when the file breaks',
    async (t) => {
      const [added, file] = [abpDevice(3), join(agent.folder, 'devices.json')];
      writeFileSync(file, JSON.stringify([walker, meter, added]));
      let fCnt = 0;
      await eventually('the new device', () => {
        gateway.send(uplinkFrame(added, fCnt++));
        return mqtt.on(`device/${added.devAddr}/up`)[0];
      });
      writeFileSync(file, '[{');
      await eventually('the warning', async () => /stay in use/.test((await agent.json('health')).warnings));
      gateway.send(uplinkFrame(walker, 10));
      t.ok(await agent.reportWhen('one more', (report) => figuresOf(report, walker).received === 8));
    },
  );

  await t.test("takes other people's datagrams", needsPublicData, async (t) => {
    const folder = join(publicData, 'messages');
    for (const name of readdirSync(folder).filter((file) => file.endsWith('.bin')))
      gateway.sendRaw(readFileSync(join(folder, name)));
    const report = await agent.reportWhen(
      'them',
      (report) => report.skipped['bad-crc'] && figuresOf(report, { devAddr: '48000000' }),
    );
    t.match(figuresOf(report, { devAddr: '48000000' }), {
      trust: 'unverified',
      sf: { 10: { snrMean: 10, rssiMean: -46 } },
    });
    t.ok(await eventually('gateway reports', () => mqtt.on('gateway/aa555a0000000000/stats')[0]));
  });

  await t.test('shows no key, and stops on Ctrl-C', async (t) => {
    const pages = await Promise.all(
      ['api/report', 'api/uplinks', 'metrics', '/flows', '/settings'].map(async (path) =>
        (await agent.get(path)).text(),
      ),
    );
    t.equal(await agent.stop('SIGINT'), 0);
    t.notMatch(
      [...pages, JSON.stringify(mqtt.messages), agent.stderr()].join(),
      new RegExp(`${walker.nwkSKey}|${walker.appSKey}`, 'i'),
    );
    t.match(mqtt.on('agent/roof/status').at(-1), { payload: { online: false } });
  });
});
