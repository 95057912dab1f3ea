// Checks every TypeScript project of the source. AssemblyScript is checked by its own compiler.
import { basename } from 'node:path';
import { build as compileAssemblyScript } from './build/10-wasm';
import { filesUnder, runTool } from './tools';

async function main(): Promise<void> {
  const nested = filesUnder('agent', 'scripts').filter((file) => basename(file) === 'tsconfig.json');
  for (const project of ['tsconfig.json', ...nested])
    runTool('typescript/bin/tsc', ['--project', project, '--noEmit']);
  await compileAssemblyScript();
}

main().catch(() => {
  process.exitCode = 1;
});
