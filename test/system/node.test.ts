// `chirpmeter node` over a pseudo-terminal, with the modem emulator at its other end.
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { decodeSurveyFrame } from '../../agent/wasm/survey';
import { startAgent, startProcess } from '../support/agent';
import { peerOpen } from '../support/lora-packet';
import { attachGateway, attachModem } from '../support/modem/live';
import { ROOF, WALKER } from '../support/network';
import { cliPath, eventually, requireTool, scratchFolder } from '../support/project';

const NMEA = '$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n';
const QUICK = '--frames 1 --pacing budget --gap 0'.split(' ');

function read({ data }) {
  const { fCnt, payload } = peerOpen(WALKER, data.toString('hex'));
  return { fCnt, ...decodeSurveyFrame(payload) };
}

async function pseudoTerminal(t) {
  const path = join(scratchFolder(t), 'tty');
  const socat = startProcess(t, requireTool('socat'), [`pty,link=${path},rawer`, 'stdio'], { stdio: 'pipe' });
  await eventually('the pseudo-terminal', () => existsSync(path));
  return { ...socat, path };
}

/** A computer with a devices file and a USB modem. */
async function plugIn(t, dialect, device) {
  const cwd = scratchFolder(t);
  writeFileSync(join(cwd, 'devices.json'), JSON.stringify([device]));
  const port = await pseudoTerminal(t);
  const start = (args, path = port.path) => {
    const node = startProcess(t, process.execPath, [cliPath, 'node', '--serial', path, ...args], {
      cwd,
      stdio: 'pipe',
    });
    let stdout = '';
    node.child.stdout.on('data', (bytes) => (stdout += bytes));
    return {
      ...node,
      type: (line) => node.child.stdin.write(`${line}\n`),
      said: (pattern) => eventually(pattern, () => pattern.test(stdout)),
      ended: node.exited.then(([status]) => ({ status, stdout, stderr: node.stderr() })),
    };
  };
  return { port, start, modem: attachModem(dialect, port.child.stdout, port.child.stdin) };
}

// These wait for the air far more than they compute.
t.jobs = 4;
const agentReady = startAgent(t, { devices: [WALKER, ROOF] });
const surveyOf = async (id) => {
  const isOurs = ({ device }) => device === id;
  return (await (await agentReady).report()).surveys.find(isOurs);
};

t.test('a Wio-E5 joins the agent and runs a survey', async (t) => {
  const { modem, start } = await plugIn(t, 'wio-e5', ROOF);
  await attachGateway(t, modem, (await agentReady).udpPort);
  const { status, stdout } = await start([
    ...QUICK,
    ...'--sf 7,8 --confirmed --site 5 --start --json'.split(' '),
  ]).ended;
  t.equal(status, 0);
  const summary = JSON.parse(stdout);
  t.match(summary, { device: 'roof', modem: 'raw', runs: [{ run: 1, sent: 2 }] });
  const heard = { sent: 1, received: 1 };
  t.match(await surveyOf(ROOF.devEui), { site: 5, sf: { 7: heard, 8: heard } });
});

t.test("an RHF76's own stack runs a survey, placed by a GPS", async (t) => {
  const { modem, start } = await plugIn(t, 'rhf76-2.0', WALKER);
  const gps = await pseudoTerminal(t);
  await attachGateway(t, modem, (await agentReady).udpPort, ({ sf }) => sf !== 7);
  const node = start([...QUICK, '--sf', '7,8', '--gps', gps.path]);
  await node.said(/^modem: its own ABP stack/m);
  gps.child.stdin.write(NMEA);
  node.type('1');
  node.child.stdin.end();
  const { status, stdout, stderr } = await node.ended;
  t.equal(status, 0);
  t.match(stdout, /^probe 2\/2 SF8.*\ndone: run 1, probes 2\n$/m);
  t.notMatch((stdout + stderr).replaceAll(' ', '').toLowerCase(), /0405060708|1415161718/, 'no key is shown');
  const survey = await surveyOf(WALKER.devAddr);
  t.match(survey, { site: 1, sf: { 7: { sent: 1, received: 0 }, 8: { sent: 1, received: 1 } } });
  t.match(JSON.stringify(survey), '48.117');
});

t.test('a node that is killed or unplugged goes on with fresh counters', async (t) => {
  const { modem, port, start } = await plugIn(t, 'wio-e5', WALKER);
  const killed = start([...QUICK, '--start']);
  await eventually('a probe', () => modem.frames[0]);
  const twin = await start([], (await pseudoTerminal(t)).path).ended;
  t.match(twin, { status: 1, stderr: /^[^\n]*Another node is running on [^\n]*\n$/ });
  await killed.stop('SIGKILL');

  const next = start(QUICK);
  const end = await eventually('the end', () => modem.frames.map(read).find(({ kind }) => kind === 'end'));
  t.match(end, { run: 1, outcome: 'power-cut' });
  t.equal(new Set(modem.frames.map((frame) => read(frame).fCnt)).size, modem.frames.length);
  await port.stop('SIGTERM');
  t.match(await next.ended, { status: 1, stderr: /tty is gone; plug it in/ });
});

t.test('a port with no modem on it is given up, and the state is private', async (t) => {
  const { modem, start } = await plugIn(t, 'wio-e5', WALKER);
  modem.unplugged = true;
  const state = join(scratchFolder(t), 'node.db');
  const ended = await start(['--start', '--state', state]).ended;
  t.match(ended, { status: 1, stderr: /No AT modem answers on \S+ at 9600 baud/ });
  t.equal(statSync(state).mode & 0o777, 0o600);
});
