// Runs the manual's `sh` and `js` blocks. Commands that need hardware or never end are checked against --help.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { PAGES, codeBlocks, readPage } from '../support/docs';
import { chirpmeter, cliPath, root, scratchFolder } from '../support/project';

const COMMANDS = [...chirpmeter(['--help']).stdout.matchAll(/^ {2}([a-z]+) /gm)]
  .map(([, name]) => name)
  .filter((name) => name !== 'help' && name !== 'chirpmeter');
const help = Object.fromEntries(COMMANDS.map((name) => [name, chirpmeter([name, '--help']).stdout]));
for (const action of ['add', 'list', 'keys', 'remove'])
  help.devices += chirpmeter(['devices', action, '--help']).stdout;

function anchorsOf(page) {
  const headings = [...readPage(page).matchAll(/^#+ (.+)$/gm)];
  return headings.map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function brokenLinks(page) {
  const links = [...readPage(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
  return links.filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
}

function unknownFlags(page) {
  const uses = readPage(page).matchAll(new RegExp(`chirpmeter (${COMMANDS.join('|')})\\b([^\`|\\n]*)`, 'g'));
  return [...uses].flatMap(([, command, rest]) =>
    (rest.match(/--[a-z][\w-]*/g) ?? [])
      .filter((flag) => !help[command].includes(`${flag} `))
      .map((flag) => `${command} ${flag}`),
  );
}

t.test('every command has an example in its help, and a row in the manual', async (t) => {
  t.equal(COMMANDS.length, readdirSync(join(root, 'agent/cli/commands')).length);
  for (const name of COMMANDS) {
    t.match(help[name], new RegExp(`Examples?:\\n +.*chirpmeter ${name}`), name);
    t.match(readPage('docs/commands.md'), `| \`${name}`);
  }
});

for (const page of PAGES) {
  t.test(page, async (t) => {
    t.same(brokenLinks(page), [], 'links');
    t.same(unknownFlags(page), [], 'flags');

    const installed = scratchFolder(t);
    const folder = join(installed, 'work');
    for (const name of ['bin', 'node_modules', 'work']) mkdirSync(join(installed, name));
    symlinkSync(cliPath, join(installed, 'bin/chirpmeter'));
    symlinkSync(root, join(installed, 'node_modules/chirpmeter'));
    const env = { ...process.env, PATH: `${join(installed, 'bin')}:${process.env.PATH}` };
    const run = (code, program, ...args) => {
      const { status, stderr } = spawnSync(program, args, {
        cwd: folder,
        env,
        encoding: 'utf8',
        timeout: 170_000,
        maxBuffer: 1 << 28,
      });
      t.equal(status, 0, code.split('\n')[0], { code, stderr });
    };
    for (const code of codeBlocks(page, 'sh')) run(code, 'bash', '-eo', 'pipefail', '-c', code);
    for (const code of codeBlocks(page, 'js')) {
      const file = code.includes('require(') ? 'example.cjs' : 'example.mjs';
      writeFileSync(join(folder, file), code);
      run(code, process.execPath, file);
    }
  });
}
