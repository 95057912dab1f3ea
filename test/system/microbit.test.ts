import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { decodeSurveyFrame } from '../../agent/wasm/survey';
import { startAgent } from '../support/agent';
import { peerOpen } from '../support/lora-packet';
import { bootMicrobit, imageSizes } from '../support/microbit';
import { attachGateway, attachModem } from '../support/modem/live';
import { ModemRig } from '../support/modem/rig';
import { WALKER } from '../support/network';
import { chirpmeterJson, eventually, scratchFolder } from '../support/project';

const cwd = scratchFolder(t);
writeFileSync(join(cwd, 'devices.json'), JSON.stringify([WALKER]));
const flags = '--board microbit --out . --frames 1 --sf 7-9 --pacing budget --gap 0 --site 3'.split(' ');
const built = chirpmeterJson(['firmware', ...flags], { cwd });
const sizes = imageSizes(join(cwd, 'firmware.elf'));

function read({ data }) {
  const { fCnt, payload } = peerOpen(WALKER, data.toString('hex'));
  return { fCnt, ...decodeSurveyFrame(payload) };
}

t.test('the image with all regions fits 32 KB of flash and 4 KB of RAM', async (t) => {
  t.ok(sizes.flash <= 32_768, `${sizes.flash} bytes of flash`);
  t.ok(sizes.ram <= 4096, `${sizes.ram} bytes of RAM`);
  t.ok(sizes.stackWorst <= sizes.stackReserved, `the deepest chain of calls takes ${sizes.stackWorst} bytes`);
  t.match(built, { flashBytes: sizes.flash, ramBytes: sizes.ram }, 'the command says so');
});

t.test('firmware.hex in QEMU', async (t) => {
  const agent = await startAgent(t, { devices: [WALKER] });
  const board = await bootMicrobit(t, join(cwd, 'firmware.hex'));
  const modem = attachModem('wio-e5', board.uart);
  await attachGateway(t, modem, agent.udpPort, ({ sf }) => sf !== 8);
  const restart = async () => {
    modem.commands = [];
    await board.reset();
    await eventually('the modem to be probed', () => modem.commands.at(-1)?.includes('RFCFG'));
  };

  await t.test('button A runs a survey that reaches the agent', async (t) => {
    await restart();
    await board.press('A');
    await eventually('three probes and the end', () => modem.frames.length >= 4);
    const beforeDone = await board.savedState();
    const { surveys } = await agent.reportWhen('the end', ({ devices }) => devices[0]?.received >= 3);
    const [heard, lost] = [1, 0].map((received) => ({ sent: 1, received, per: 1 - received }));
    t.match(surveys, [{ device: WALKER.devAddr, site: 3, sf: { 7: heard, 8: lost, 9: heard } }]);

    const setup = {
      plan: { framesPerSf: 1, spreadingFactors: [7, 8, 9] },
      pacing: 'budget',
      gapS: 0,
      site: 3,
    };
    const inNode = new ModemRig('wio-e5', setup).powerUp().run('start').modem.frames;
    const onAir = (frames) =>
      frames.slice(0, 4).map(({ data, sf, powerDbm }) => [data.toString('hex'), sf, powerDbm]);
    t.same(onAir(modem.frames), onAir(inNode), 'with the frames of the same module in Node.js');

    await eventually('the run to be closed', async () => !beforeDone.equals(await board.savedState()));
    await sleep(300);
    t.ok(modem.frames.length < 6, "the agent's acknowledgement ended the announcements");
    const stackUsed = await board.stackUsed(sizes.stackReserved);
    t.ok(stackUsed > 100 && stackUsed <= sizes.stackWorst, `in ${stackUsed} bytes of stack`);
  });

  await t.test('with button A held at reset, the UART is the console', async (t) => {
    let said = '';
    board.uart.on('data', (bytes) => (said += bytes));
    modem.unplugged = true;
    await board.reset({ holding: 'A' });
    await eventually('the status', () => /EU868.*\r\n/.test(said));
    await board.hold('A', false);
    board.uart.write('site 40\r\nplan\r\n');
    await eventually('the plan', () => /site 40.*\r\n/.test(said));
    t.match(said, 'ok\r\nsite 40: 1 frames at SF7 SF8 SF9');
    modem.unplugged = false;
  });

  await t.test('button B sends a ping, with the counter, run and site that were in flash', async (t) => {
    const last = read(modem.frames.splice(0).at(-1));
    await restart();
    await board.press('B');
    const ping = await eventually('the ping', () => modem.frames[0]);
    t.match(
      { ...read(ping), sf: ping.sf },
      { kind: 'ping', sf: 7, fCnt: last.fCnt + 1, site: 40, lastRun: { run: 1 } },
    );
  });
});
