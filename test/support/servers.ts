// Debian's Mosquitto and PostgreSQL on loopback, with TLS and passwords, for system tests.
import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';
import { freePort, startProcess } from './agent';
import { eventually, requireTool, scratchFolder } from './project';

export const SERVER_PASSWORD = 'p@ss/w0rd:42';
const LOGIN = `chirp:${encodeURIComponent(SERVER_PASSWORD)}`;

function makeCertificate(folder) {
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const flags =
    'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1';
  execFileSync(requireTool('openssl'), [...flags.split(' '), '-out', cert, '-keyout', key], {
    stdio: 'ignore',
  });
  chmodSync(key, 0o600);
  return { cert, key };
}

function accepts(port) {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(socket.destroy())).on('error', () =>
      resolve(false),
    );
  });
}

/** A server that can be stopped and started again on the same port. */
async function restartable(t, launch, answers, stopSignal) {
  let running;
  const start = async () => {
    running = launch();
    await eventually('the server', answers);
  };
  await start();
  const stop = () => running.stop(stopSignal);
  t.teardown(stop);
  return { start, stop };
}

export async function startMosquitto(t) {
  const folder = scratchFolder(t);
  const port = await freePort();
  const { cert, key } = makeCertificate(folder);
  const passwords = join(folder, 'passwords');
  execFileSync(requireTool('mosquitto_passwd'), ['-b', '-c', passwords, 'chirp', SERVER_PASSWORD]);
  const config = join(folder, 'mosquitto.conf');
  writeFileSync(
    config,
    [
      `user ${userInfo().username}`,
      `password_file ${passwords}`,
      // A subscriber with a lasting session then misses nothing across a restart of the broker.
      'persistence true',
      `persistence_location ${folder}/`,
      `listener ${port} 127.0.0.1`,
      `certfile ${cert}`,
      `keyfile ${key}`,
      '',
    ].join('\n'),
  );
  const launch = () => startProcess(t, requireTool('mosquitto'), ['-c', config]);
  const server = await restartable(t, launch, () => accepts(port), 'SIGTERM');
  return { ...server, cert, url: `mqtts://${LOGIN}@127.0.0.1:${port}` };
}

/** PostgreSQL refuses to run as root. */
function unprivileged() {
  if (process.getuid() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

export async function startPostgres(t) {
  const versions = existsSync('/usr/lib/postgresql') ? readdirSync('/usr/lib/postgresql') : [];
  const tool = (name) =>
    requireTool(
      name,
      versions.map((version) => `/usr/lib/postgresql/${version}/bin`),
    );
  const folder = scratchFolder(t);
  const port = await freePort();
  const { cert, key } = makeCertificate(folder);
  const [data, passwordFile] = [join(folder, 'data'), join(folder, 'password')];
  writeFileSync(passwordFile, SERVER_PASSWORD);
  const user = unprivileged();
  if (user.uid) for (const path of [folder, cert, key, passwordFile]) chownSync(path, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  execFileSync(
    tool('initdb'),
    [
      '-D',
      data,
      '-U',
      'chirp',
      '-A',
      'scram-sha-256',
      '-E',
      'UTF8',
      '--no-locale',
      '--no-sync',
      '--pwfile',
      passwordFile,
    ],
    options,
  );

  const urlOf = (name) =>
    `postgres://${LOGIN}@localhost:${port}/${name}?sslmode=verify-full&sslrootcert=${cert}`;
  const query = async (url, statement) => {
    const client = new Client(url).on('error', () => undefined);
    try {
      await client.connect();
      return (await client.query(statement)).rows;
    } finally {
      await client.end();
    }
  };
  const settings = [
    'listen_addresses=127.0.0.1',
    'unix_socket_directories=',
    'ssl=on',
    `ssl_cert_file=${cert}`,
    `ssl_key_file=${key}`,
  ];
  const launch = () =>
    startProcess(
      t,
      tool('postgres'),
      ['-D', data, '-p', port, ...settings.flatMap((setting) => ['-c', setting])],
      options,
    );
  const server = await restartable(
    t,
    launch,
    () => query(urlOf('postgres'), 'SELECT 1').catch(() => false),
    'SIGINT',
  );

  let databases = 0;
  const createDatabase = async () => {
    const name = `chirpmeter${++databases}`;
    await query(urlOf('postgres'), `CREATE DATABASE ${name}`);
    return urlOf(name);
  };
  return { ...server, createDatabase, query };
}
