import { readFileSync } from 'node:fs';
import { join } from 'node:path';

type Loader = typeof import('@assemblyscript/loader', { with: { 'resolution-mode': 'import' } });
const loader = require('@assemblyscript/loader') as Loader;

export type WasmName = 'firmware' | 'lorawan' | 'model';

/** This file is two levels below the package's root, both as source and once built. */
export const packageRoot: string = join(__dirname, '..', '..');

export function wasmBytes(name: WasmName): Buffer {
  return readFileSync(join(packageRoot, 'dist', 'wasm', `${name}.wasm`));
}

export function instantiate<Exports>(name: WasmName, imports: Record<string, object> = {}): Exports {
  return loader.instantiateSync(wasmBytes(name), imports as never).exports as Exports;
}
