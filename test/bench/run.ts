// Runs each benchmark in a process of its own, so that one's heap and JIT do not colour the next.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';

const all = readdirSync(__dirname)
  .filter((file) => file.endsWith('.bench.ts'))
  .map((file) => file.split('.')[0]);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = wanted.find((name) => !all.includes(name));
if (unknown !== undefined) {
  console.error(`No benchmark is called ${unknown}; choose from ${all.join(', ')}.`);
  process.exit(2);
}

console.log(`Node.js ${process.version}, ${cpus().length} cores, ${cpus()[0].model}`);
for (const name of wanted) {
  console.log(`\n== ${name}`);
  const args = ['--expose-gc', '--import=tsx', join(__dirname, `${name}.bench.ts`)];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
