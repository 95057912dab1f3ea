// The module itself, for those who bring their own runtime and host.
import { type NodeSetup, setupText } from '../wasm/firmware';
import { wasmBytes } from '../wasm/load';
import { writeFiles } from './sources';

/** The module holds no keys. With a setup, setup.txt has the text that the host's `setupByte` serves. */
export function writePlainWasm(setup: NodeSetup | null, out: string): string[] {
  return writeFiles(out, [
    { name: 'firmware.wasm', content: wasmBytes('firmware') },
    ...(setup === null ? [] : [{ name: 'setup.txt', content: setupText(setup), holdsKeys: true }]),
  ]);
}
