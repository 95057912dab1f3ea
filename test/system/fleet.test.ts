// Two agents on one Mosquitto and one PostgreSQL, both with TLS and passwords.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { testDatabase } from '../store/behaviour';
import { startAgent, watchMqtt } from '../support/agent';
import { abpDevice, readDownlink, startForwarder, uplinkFrame } from '../support/forwarder';
import { eventually } from '../support/project';
import { SERVER_PASSWORD, startMosquitto, startPostgres } from '../support/servers';

const device = abpDevice(1);
const hasFrames = (count) => (report) => report.devices[0]?.received === count;

t.test('with PostgreSQL and Mosquitto', async (t) => {
  const postgres = await startPostgres(t);
  const mosquitto = await startMosquitto(t);

  await t.test('the store behaves as on SQLite', async (t) => {
    testDatabase(t, async () => {
      const location = await postgres.createDatabase();
      return { location, run: (statement) => postgres.query(location, statement) };
    });
  });

  await t.test('a fleet', async (t) => {
    const database = await postgres.createDatabase();
    const ca = readFileSync(mosquitto.cert);
    const mqtt = await watchMqtt(t, mosquitto.url, {
      ca,
      clientId: 'watcher',
      clean: false,
      reconnectPeriod: 200,
    });
    const start = async (name, eui, folder) => {
      const args = [
        '--name',
        name,
        '--database',
        database,
        '--mqtt',
        mosquitto.url,
        '--mqtt-ca',
        mosquitto.cert,
      ];
      const agent = await startAgent(t, { devices: [device], args, folder });
      return { ...agent, gateway: await startForwarder(t, agent.udpPort, { eui }) };
    };
    let [north, south] = await Promise.all([
      start('north', 'aa00000000000001'),
      start('south', 'aa00000000000002'),
    ]);
    const published = () =>
      mqtt
        .on('/up')
        .map(({ payload }) => payload.fCnt)
        .sort((a, b) => a - b);
    const upTo = (count) => Array.from({ length: count }, (_, index) => index);
    const send = (agents, from, to, options) => {
      for (let fCnt = from; fCnt < to; fCnt++)
        for (const { gateway } of agents) gateway.send(uplinkFrame(device, fCnt, options));
    };
    const bothHave = (count) =>
      Promise.all([north, south].map((agent) => agent.reportWhen(`${count} frames`, hasFrames(count))));

    send([north], 0, 5);
    send([north, south], 5, 15);
    send([south], 15, 20);
    const reports = await bothHave(20);
    t.match(
      reports.map(({ devices }) => devices[0]),
      [
        { sent: 20, restarts: 0 },
        { sent: 20, restarts: 0 },
      ],
      'a frame heard by two counts once',
    );
    await eventually('twenty messages', () => published().length >= 20);
    t.same(published(), upTo(20), 'and is published once');

    await mqtt.client.publishAsync(`chirpmeter/device/${device.devAddr}/down`, 'beef', { qos: 1 });
    await sleep(2500);
    for (const fCnt of [20, 21]) {
      send([north, south], fCnt, fCnt + 1, { confirmed: true });
      await bothHave(fCnt + 1);
      await sleep(1500);
    }
    const answers = [north, south]
      .flatMap(({ gateway }) => gateway.downlinks)
      .map((txpk) => readDownlink(device, txpk));
    t.same(
      answers.map(({ payload }) => payload).sort(),
      ['', 'beef'],
      'one agent answers, and a queued downlink goes once',
    );
    t.not(answers[0].fCnt, answers[1].fCnt);

    await mosquitto.stop();
    await eventually('the broker to be missed', async () => (await north.json('health')).broker === 'down');
    send([north], 22, 30);
    await bothHave(30);

    await postgres.stop();
    send([north, south], 30, 40);
    await eventually('frames on disk', async () =>
      /waiting\{[^}]*database[^}]*\} 10\b/.test(await (await north.get('metrics')).text()),
    );
    const stderr = north.stderr();
    await north.stop('SIGKILL');
    north = await start('north', 'aa00000000000001', north.folder);
    t.match(
      await north.json('health'),
      { status: 'degraded', database: 'down' },
      'it starts without its database',
    );
    send([north], 40, 45);

    await Promise.all([postgres.start(), mosquitto.start()]);
    t.match((await bothHave(45))[0].devices, [{ sent: 45, restarts: 0 }]);
    await eventually('the backlog', () => published().length >= 45);
    t.same(published(), upTo(45), 'what waited is delivered once');

    await south.stop('SIGKILL');
    await eventually('the last will', () => mqtt.on('agent/south/status').at(-1).payload.online === false);
    const said = stderr + north.stderr() + (await (await north.get('api/pulse')).text());
    t.match(said, /PostgreSQL at postgres:\/\/localhost:\d+\/\w+ is away/);
    for (const secret of [SERVER_PASSWORD, encodeURIComponent(SERVER_PASSWORD)])
      t.notOk(said.includes(secret));
  });

  await t.test('a wrong password or an unknown certificate is named', async (t) => {
    const database = await postgres.createDatabase();
    await t.rejects(
      startAgent(t, { args: ['--database', database.replace('chirp:', 'chirp:x')] }),
      /refused: password authentication failed/,
    );
    const agent = await startAgent(t, { args: ['--mqtt', mosquitto.url] });
    t.ok(await eventually('the warning', () => /self.signed certificate/.test(agent.stderr())));
  });
});
