// Runs the steps in build/ in the order of their numbers. Arguments pick steps by name.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

interface Step {
  build(): void | Promise<void>;
}

async function main(wanted: string[]): Promise<void> {
  const folder = join(__dirname, 'build');
  for (const file of readdirSync(folder).sort()) {
    const name = /^\d+-(.+)\.ts$/.exec(file)?.[1];
    if (name === undefined || (wanted.length > 0 && !wanted.includes(name))) continue;
    await (require(join(folder, file)) as Step).build();
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
