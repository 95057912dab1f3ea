// Each folder of assembly/ with an asconfig.json becomes dist/wasm/<folder>.wasm.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { filesUnder, root, runTool, unlessFresh } from '../tools';

function importedFiles(file: string, found: Set<string>): Set<string> {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(join(root, file), 'utf8').matchAll(/from ['"](\.[^'"]+)['"]/g)) {
    const target = join(dirname(file), path ?? '');
    for (const next of filesUnder(`${target}.ts`, `${target}/index.ts`)) importedFiles(next, found);
  }
  return found;
}

export async function build(): Promise<void> {
  for (const config of filesUnder('assembly').filter((file) => basename(file) === 'asconfig.json')) {
    const entry = join(dirname(config), 'index.ts');
    const output = `dist/wasm/${basename(dirname(config))}.wasm`;
    await unlessFresh(output, ['asconfig.json', dirname(config), ...importedFiles(entry, new Set())], () =>
      runTool('assemblyscript/bin/asc.js', [entry, '--config', join(root, config), '--outFile', output]),
    );
  }
}
