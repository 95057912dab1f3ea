// firmware.wasm as C for microcontrollers, in dist/firmware-c/<variant>/, so that users need neither the
// AssemblyScript compiler nor wabt. "all-regions" is the very module that Node.js runs; "one-region" is
// smaller, and takes its region from the macro ONLY_REGION.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, runTool, unlessFresh } from '../tools';

const FIRMWARE = 'dist/wasm/firmware.wasm';
const ONE_REGION_FIRMWARE = '.cache/one-region.wasm';
const OUTPUT = 'dist/firmware-c';
/** State starts as zeros, and no block of it is shorter than this. Text never has so many in a row. */
const STATE_ZEROS = 4;
const BYTES_PER_LINE = 24;

interface Memory {
  image: Uint8Array;
  writableStart: number;
  writableEnd: number;
}

/** The module's memory before its first event, and the one stretch of it that holds all the state. */
function memoryOf(wasmPath: string): Memory {
  const module = new WebAssembly.Module(readFileSync(join(root, wasmPath)));
  const host = new Proxy({}, { get: () => () => 0 });
  const { memory, memoryBytes } = new WebAssembly.Instance(module, { host, chosen: { region: 0 } })
    .exports as {
    memory: WebAssembly.Memory;
    memoryBytes(): number;
  };
  const image = Buffer.from(memory.buffer, 0, memoryBytes());
  const zeros = Buffer.alloc(STATE_ZEROS);
  const firstUsed = image.findIndex((byte) => byte !== 0);
  const lastUsed = image.findLastIndex((byte) => byte !== 0);
  return {
    image,
    writableStart: image.indexOf(zeros, firstUsed) & ~3,
    writableEnd: image.lastIndexOf(zeros, lastUsed) + STATE_ZEROS,
  };
}

function byteArray(name: string, bytes: Uint8Array): string {
  const lines = Array.from(
    { length: Math.ceil(bytes.length / BYTES_PER_LINE) },
    (_, line) => `  ${bytes.subarray(line * BYTES_PER_LINE, (line + 1) * BYTES_PER_LINE).join(', ')},\n`,
  );
  return `static const u8 ${name}[] = {\n${lines.join('')}};`;
}

/** The module's own part of wasm2c's output, without what only serves modules that are linked or freed. */
function moduleCode(generated: string): string {
  const start = generated.search(/^static \w+ w2c_firmware_\w+\(w2c_firmware\*/m);
  if (start < 0) throw new Error('The output of wasm2c has a layout that this build does not know.');
  return generated
    .slice(start)
    .replace(/^FUNC_TYPE_T.*\n/gm, '')
    .replace(/^.* wasm2c_firmware_(free|get_func_type)\(.*\{\n[^]*?^\}\n/gm, '')
    .replace(/^ {2}assert\(wasm_rt_is_initialized\(\)\);\n/m, '')
    .replace(/^#if WASM_RT_USE_SEGUE_FOR_THIS_MODULE\n[^]*?write_base.*\n#endif\n/gm, '')
    .replace(/^#if WASM_RT_USE_SEGUE_FOR_THIS_MODULE &&.*\n.*\n#endif\n/gm, '');
}

/** Turns the import of assembly/firmware/chosen.ts into a macro. */
function withRegionAsMacro(source: string): string {
  return source
    .replaceAll('(*instance->w2c_chosen_region)', 'ONLY_REGION')
    .replace(/(struct w2c_chosen\* ?)?w2c_chosen_instance, |struct w2c_chosen\*, /g, '')
    .replace(/^.*chosen.*\n/gm, '');
}

function translate(wasmPath: string, variant: string): void {
  const folder = join(root, OUTPUT, variant);
  const [cPath, headerPath] = [join(folder, 'firmware.c'), join(folder, 'firmware.h')];
  mkdirSync(folder, { recursive: true });
  runTool('wabt/bin/wasm2c', [wasmPath, '--module-name', 'firmware', '--output', cPath]);
  const { image, writableStart, writableEnd } = memoryOf(wasmPath);
  const parts = [
    '// Made from firmware.wasm by wasm2c. The source is assembly/firmware in Chirpmeter.',
    '#include "firmware.h"',
    `#define WRITABLE_START ${writableStart}u\n#define WRITABLE_END ${writableEnd}u`,
    byteArray('constants_below', image.subarray(0, writableStart)),
    byteArray('constants_above', image.subarray(writableEnd)),
    '#include "wasm-ops.h"',
    withRegionAsMacro(moduleCode(readFileSync(cPath, 'utf8'))),
  ];
  writeFileSync(cPath, parts.join('\n\n'));
  writeFileSync(headerPath, withRegionAsMacro(readFileSync(headerPath, 'utf8')));
}

function compileForOneRegion(): void {
  runTool('assemblyscript/bin/asc.js', [
    'assembly/firmware/index.ts',
    'assembly/firmware/chosen.ts',
    '--config',
    join(root, 'assembly/firmware/asconfig.json'),
    '--use',
    'ONLY_REGION=assembly/firmware/chosen/region',
    '--outFile',
    ONE_REGION_FIRMWARE,
  ]);
}

export async function build(): Promise<void> {
  await unlessFresh(OUTPUT, [FIRMWARE, 'scripts/build/30-boards.ts'], () => {
    rmSync(join(root, OUTPUT), { recursive: true, force: true });
    translate(FIRMWARE, 'all-regions');
    compileForOneRegion();
    translate(ONE_REGION_FIRMWARE, 'one-region');
  });
}
