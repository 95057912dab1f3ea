// The bare-metal image for a BBC micro:bit v1, built with the user's Arm toolchain.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError, codeOf } from '../domain/errors';
import { type BuildRequest, packagedFile, sharedSources, writeFiles } from './sources';

export interface Image {
  /** firmware.elf and firmware.hex. */
  files: string[];
  /** Without the two pages that hold the saved state. */
  flashBytes: number;
  /** With the stack. */
  ramBytes: number;
}

const BOARD_FILES = ['main.c', 'board.c', 'startup.c', 'board.h', 'nrf51.h', 'microbit.ld'];
const COMPILER_FLAGS = [
  ...['-mcpu=cortex-m0', '-mthumb', '-std=gnu11', '-Os', '-flto'],
  ...['-ffreestanding', '-nostdlib', '-Tmicrobit.ld', '-Wl,--gc-sections'],
];

function runTool(name: string, args: string[], cwd: string): string {
  const program = `arm-none-eabi-${name}`;
  const { error, status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: 'utf8' });
  if (codeOf(error) === 'ENOENT') {
    throw new UserError(
      `${program} is not installed, and the micro:bit image needs it; install the Arm GNU Toolchain ` +
        '(Debian, Ubuntu, Raspberry Pi OS: sudo apt install gcc-arm-none-eabi; macOS: brew install gcc-arm-embedded).',
    );
  }
  if (status === 0) return stdout;
  // Only the diagnosis: the compiler also quotes source lines, and those of settings.h hold the keys.
  const cause =
    error?.message ?? /^\S.*(error|undefined|cannot).*$/im.exec(stderr)?.[0] ?? `status ${status}`;
  throw new UserError(`${program} failed (${cause}); check that the toolchain is complete.`);
}

export function buildMicrobitImage(request: BuildRequest, out: string): Image {
  const work = mkdtempSync(join(tmpdir(), 'chirpmeter-'));
  try {
    const sources = [
      ...BOARD_FILES.map((name) => packagedFile('boards/microbit', name)),
      ...sharedSources(request),
    ];
    writeFiles(work, sources);
    const units = sources.map(({ name }) => name).filter((name) => name.endsWith('.c'));
    runTool('gcc', [...COMPILER_FLAGS, ...units, '-lgcc', '-o', 'firmware.elf'], work);
    runTool('objcopy', ['-O', 'ihex', 'firmware.elf', 'firmware.hex'], work);
    const [text = 0, data = 0, bss = 0] =
      runTool('size', ['firmware.elf'], work).match(/\d+/g)?.map(Number) ?? [];
    const built = ['firmware.elf', 'firmware.hex'].map((name) => ({
      name,
      content: readFileSync(join(work, name)),
      holdsKeys: true,
    }));
    return { files: writeFiles(out, built), flashBytes: text + data, ramBytes: data + bss };
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
