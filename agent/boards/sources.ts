// The C sources that every board shares: the firmware as wasm2c wrote it, its runtime, and the settings.
import { chmodSync, closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileError } from '../domain/errors';
import { REGIONS } from '../domain/region';
import { type NodeSetup, setupText } from '../wasm/firmware';
import { packageRoot } from '../wasm/load';

export interface BuildRequest {
  setup: NodeSetup;
  /** Every power-up or reset starts a survey. */
  startAtPowerUp: boolean;
  /** Leaves out the other regions, so that the console can no longer choose them. */
  oneRegion: boolean;
}

export interface OutputFile {
  name: string;
  content: string | Buffer;
  holdsKeys?: boolean;
}

export function packagedFile(...path: string[]): OutputFile {
  const full = join(packageRoot, ...path);
  return { name: basename(full), content: readFileSync(full) };
}

function settingsHeader({ setup, startAtPowerUp }: BuildRequest): string {
  const lines = setupText(setup).match(/.+\n/g) ?? [];
  return [
    "// Written by `chirpmeter firmware`. It holds the device's keys: do not publish it.",
    '',
    '// Console commands, carried out at the first start and again whenever they have been changed here.',
    'static const char SETUP_LINES[] =',
    `${lines.map((line) => `    ${JSON.stringify(line)}`).join('\n')};`,
    '',
    '// 1 starts a survey at every power-up or reset.',
    `#define START_AT_POWER_UP ${Number(startAtPowerUp)}`,
    '',
  ].join('\n');
}

export function sharedSources(request: BuildRequest): OutputFile[] {
  const { oneRegion, setup } = request;
  const folder = join('dist/firmware-c', oneRegion ? 'one-region' : 'all-regions');
  const region = oneRegion
    ? `#define ONLY_REGION ${REGIONS.indexOf(setup.region)}u  // ${setup.region}\n`
    : '';
  return [
    { name: 'firmware.c', content: `${region}${packagedFile(folder, 'firmware.c').content.toString()}` },
    packagedFile(folder, 'firmware.h'),
    packagedFile('boards/runtime/wasm-rt.h'),
    packagedFile('boards/runtime/wasm-ops.h'),
    { name: 'settings.h', content: settingsHeader(request), holdsKeys: true },
  ];
}

/** Returns the paths written. Only its owner may read a file with keys, even one that was there before. */
export function writeFiles(folder: string, files: OutputFile[]): string[] {
  return files.map(({ name, content, holdsKeys }) => {
    const path = join(folder, name);
    try {
      mkdirSync(folder, { recursive: true });
      if (holdsKeys) {
        closeSync(openSync(path, 'w', 0o600));
        chmodSync(path, 0o600);
      }
      writeFileSync(path, content);
    } catch (error) {
      throw fileError('write', path, error);
    }
    return path;
  });
}
