import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { connectAsync } from 'mqtt';
import { cliPath, eventually, scratchFolder } from './project';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a program that the test's end stops, by its own id. */
export function startProcess(t, program, args, options = {}) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const exited = once(child, 'close');
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const stop = async (signal = 'SIGINT') => {
    child.kill(signal);
    return (await exited)[0];
  };
  t.teardown(() => stop('SIGKILL'));
  return { child, exited, stop, stderr: () => stderr };
}

/** The page's routes of a running agent. */
export function pageClient(page, password) {
  const headers = password ? { Authorization: `Basic ${btoa(`admin:${password}`)}` } : {};
  const get = (path) => fetch(new URL(path, page), { headers });
  const json = async (path) => (await get(path)).json();
  const report = () => json('api/report');
  return {
    get,
    json,
    report,
    /** The first report for which `accepts` is true. */
    reportWhen: (what, accepts, timeoutMs) =>
      eventually(
        what,
        async () => {
          const current = await report();
          return accepts(current) && current;
        },
        timeoutMs,
      ),
    uplinks: async () =>
      (await (await get('api/uplinks')).text())
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
  };
}

/**
 * Runs the built `gateway` (or `demo`) with real Node-RED on free loopback ports, until the test ends.
 * Pass the `folder` of an earlier agent to start again on its data.
 */
export async function startAgent(t, options = {}) {
  const {
    command = 'gateway',
    devices,
    args = [],
    folder = scratchFolder(t),
    password,
    env,
    launcher = [process.execPath, cliPath],
  } = options;
  if (devices) writeFileSync(join(folder, 'devices.json'), JSON.stringify(devices));
  const ports = [
    '--udp-port',
    '0',
    '--http-port',
    '0',
    ...(args.includes('--mqtt') ? [] : ['--mqtt-port', '0']),
  ];
  const flags = [command, '--json', '--data', join(folder, 'data'), ...ports, ...args];
  const running = startProcess(t, launcher[0], [...launcher.slice(1), ...flags], {
    cwd: folder,
    env: { ...process.env, CHIRPMETER_PASSWORD: password ?? '', ...env },
  });
  const [line] = await Promise.race([
    once(createInterface({ input: running.child.stdout }), 'line'),
    running.exited,
  ]);
  if (typeof line !== 'string') throw new Error(`The agent ended with ${line}: ${running.stderr()}`);
  const addresses = JSON.parse(line);
  return { ...running, ...addresses, ...pageClient(addresses.page, password), folder };
}

/** Collects what is published, as `{ topic, payload, retain }` with the payload parsed. */
export async function watchMqtt(t, url, options = {}, filter = 'chirpmeter/#') {
  const client = await connectAsync(url, { reconnectPeriod: 0, ...options });
  t.teardown(() => client.endAsync(true));
  const messages = [];
  client.on('error', () => undefined);
  client.on('message', (topic, payload, { retain }) => {
    if (!topic.endsWith('/down')) messages.push({ topic, payload: JSON.parse(payload), retain });
  });
  await client.subscribeAsync(filter, { qos: 1 });
  const on = (ending) => messages.filter(({ topic }) => topic.endsWith(ending));
  return { client, messages, on };
}
