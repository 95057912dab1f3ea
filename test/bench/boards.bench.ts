// Flash and RAM of the micro:bit image. The stack is measured in QEMU, over the start of a survey.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { REGIONS } from '../../agent/domain/region';
import { bootMicrobit, imageSizes } from '../support/microbit';
import { attachModem } from '../support/modem/live';
import { WALKER } from '../support/network';
import { chirpmeterJson, eventually, scratchFolder } from '../support/project';

const cleanups = [];
const scope = { teardown: (cleanup) => cleanups.unshift(cleanup) };

async function measure(title, flags) {
  const cwd = scratchFolder(scope);
  writeFileSync(join(cwd, 'devices.json'), JSON.stringify([WALKER]));
  chirpmeterJson(['firmware', '--board', 'microbit', '--out', '.', '--start-at-power-up', ...flags], { cwd });
  const { flash, ram, stackReserved, stackWorst } = imageSizes(join(cwd, 'firmware.elf'));
  const board = await bootMicrobit(scope, join(cwd, 'firmware.hex'));
  const modem = attachModem('wio-e5', board.uart);
  await eventually('two frames', () => modem.frames.length >= 2);
  const stackUsed = await board.stackUsed(stackReserved);
  console.log(
    `${title.padEnd(12)} flash ${flash} B, RAM ${ram} B, of it ${stackReserved} B of stack ` +
      `(${stackUsed} B used, ${stackWorst} B on the deepest call chain)`,
  );
}

async function main() {
  console.log(
    "Limits: 32768 B and 4096 B; with one region 20480 B and 3072 B. Semtech's stack states 40 KB and 6 KB.",
  );
  const builds = [
    ['all regions', []],
    ...REGIONS.map((region) => [region, ['--one-region', '--region', region]]),
  ];
  for (const [title, flags] of builds) {
    try {
      await measure(title, flags);
    } finally {
      for (const cleanup of cleanups.splice(0)) await cleanup();
    }
  }
}

void main();
