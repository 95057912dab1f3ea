import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { startAgent, watchMqtt } from '../support/agent';
import { abpDevice, startForwarder, uplinkFrame } from '../support/forwarder';
import { chirpmeter, scratchFolder } from '../support/project';

function failsToStart(t, args, status, message, cwd = scratchFolder(t)) {
  const ports = [
    '--udp-port',
    '0',
    '--http-port',
    '0',
    ...(args.includes('--mqtt') ? [] : ['--mqtt-port', '0']),
  ];
  const result = chirpmeter(['gateway', ...ports, ...args], { cwd });
  t.equal(result.status, status);
  t.match(result.stderr, message);
  t.equal(result.stderr.trim().split('\n').length, 1, 'in one line');
}

t.test('a busy port gets one line', async (t) => {
  const tcp = createServer().listen(0, '127.0.0.1');
  const udp = createSocket('udp4').bind(0, '127.0.0.1');
  await Promise.all([once(tcp, 'listening'), once(udp, 'listening')]);
  t.teardown(() => [tcp, udp].forEach((server) => server.close()));
  for (const [flag, server] of [
    ['--http-port', tcp],
    ['--mqtt-port', tcp],
    ['--udp-port', udp],
  ]) {
    const { port } = server.address();
    failsToStart(t, [flag, String(port)], 1, new RegExp(`port ${port} .* is busy.*${flag}`));
  }
});

t.test('mistakes are named', async (t) => {
  failsToStart(t, ['--devices', 'missing.json'], 1, /missing\.json: no such file/);
  failsToStart(t, ['--forward', 'nowhere'], 2, /HOST:PORT/);
  failsToStart(
    t,
    ['--database', 'mysql://me:secret@127.0.0.1/x'],
    2,
    /^(?!.*secret).*must start with one of postgres:/,
  );

  const folder = scratchFolder(t);
  mkdirSync(join(folder, 'data'));
  writeFileSync(join(folder, 'data/chirpmeter.sqlite'), 'damaged '.repeat(1000));
  failsToStart(t, ['--data', 'data'], 1, /is damaged and was left as it is/, folder);
});

t.test('without a password, pages of other sites are refused', async (t) => {
  const agent = await startAgent(t);
  const status = async (headers) => (await fetch(new URL('flows', agent.editor), { headers })).status;
  t.same([await status({}), await status({ Origin: 'https://example.com' })], [200, 403]);
});

t.test('off loopback nothing is reachable without the generated password', async (t) => {
  const device = abpDevice(1);
  const agent = await startAgent(t, {
    devices: [device],
    args: ['--host', '0.0.0.0', '--allow-gateway', 'AA555A0000000001'],
  });
  const onLoopback = (url) => Object.assign(new URL(url), { hostname: '127.0.0.1' }).href;
  const password = readFileSync(agent.passwordFile, 'utf8').trim();
  t.equal(statSync(agent.passwordFile).mode & 0o777, 0o600);
  const get = (path, secret) =>
    fetch(new URL(path, onLoopback(agent.page)), {
      headers: secret ? { Authorization: `Basic ${btoa(`admin:${secret}`)}` } : {},
    });

  for (const path of ['', 'api/report', 'api/uplinks', 'health', 'metrics', '/flows', '/settings']) {
    t.same([(await get(path)).status, (await get(path, 'wrong')).status], [401, 401], path);
  }
  const signIn = async (secret) => {
    const body = new URLSearchParams({
      client_id: 'node-red-admin',
      grant_type: 'password',
      scope: '*',
      username: 'admin',
      password: secret,
    });
    return (await fetch(new URL('/auth/token', onLoopback(agent.page)), { method: 'POST', body })).ok;
  };
  t.same([await signIn('wrong'), await signIn(password)], [false, true]);
  await t.rejects(watchMqtt(t, onLoopback(agent.mqtt)), /Not authorized/);

  const mqtt = await watchMqtt(
    t,
    onLoopback(agent.mqtt),
    { username: 'admin', password },
    'chirpmeter/device/+/up',
  );
  const arrived = once(mqtt.client, 'message');
  (await startForwarder(t, agent.udpPort, { eui: 'aa555a00000000ff' })).send(uplinkFrame(device, 1));
  (await startForwarder(t, agent.udpPort)).send(uplinkFrame(device, 2));
  await arrived;
  t.equal(mqtt.messages[0].payload.fCnt, 2);
  t.ok((await (await get('api/report', password)).json()).skipped['gateway-not-allowed']);
  t.notMatch(agent.stderr(), password);
});
