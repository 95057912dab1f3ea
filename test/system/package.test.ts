// The package, installed outside the checkout by the README's own commands, and as Node-RED's palette does it.
import { execFile } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import t from 'tap';
import { freePort, pageClient, startAgent, startProcess, watchMqtt } from '../support/agent';
import { codeBlocks } from '../support/docs';
import { abpDevice, startForwarder, uplinkFrame } from '../support/forwarder';
import { eventually, root, scratchFolder } from '../support/project';
import { startRegistry } from '../support/registry';

const readmeCommands = codeBlocks('README.md', 'console').flatMap((block) => block.trim().split('\n'));
const readmeCommand = (pattern) => readmeCommands.find((line) => pattern.test(line)).slice(2);

async function seesSurvey(t, launcher, folder, env) {
  const demo = await startAgent(t, { command: 'demo', launcher, folder, env });
  const { surveys } = await demo.reportWhen('a surveyed site', (report) => report.surveys[0]?.received > 0);
  t.equal(surveys[0].site, 1);
  t.equal((await demo.get('live.js')).status, 200);
  t.equal(await demo.stop(), 0);
}

t.test('the package', async (t) => {
  const env = await startRegistry(t);
  const shell = async (command, cwd, more = {}) =>
    (
      await promisify(execFile)('bash', ['-ec', command], {
        cwd,
        env: { ...env, ...more },
        maxBuffer: 1 << 26,
      })
    ).stdout;
  const project = () => {
    const folder = scratchFolder(t);
    writeFileSync(join(folder, 'package.json'), '{ "private": true }');
    return folder;
  };

  const packed = scratchFolder(t);
  const [{ filename, files }] = JSON.parse(
    await shell(`npm pack --json --ignore-scripts --pack-destination ${packed}`, root),
  );
  const tarball = join(packed, filename);
  const prefix = scratchFolder(t);

  await t.test('holds what is built, and no tests', async (t) => {
    const paths = files.map(({ path }) => path);
    for (const wanted of [
      /firmware\.wasm$/,
      /model\.wasm$/,
      /firmware\.c$/,
      /\.ino$/,
      /^dist\/nodes\/.*\.html$/,
      /^examples\//,
      /^dist\/index\.d\.ts$/,
    ]) {
      t.ok(
        paths.some((path) => wanted.test(path)),
        String(wanted),
      );
    }
    t.same(
      paths.filter((path) => /^(test|assembly|scripts)\/|\.test\./.test(path)),
      [],
    );
  });

  await t.test('installs from the tarball, and runs the demo', async (t) => {
    await shell(readmeCommand(/install --global/), packed, { npm_config_prefix: prefix });
    await seesSurvey(t, [join(prefix, 'bin/chirpmeter')], scratchFolder(t), env);
  });

  await t.test('installs from a git URL, and runs the demo', async (t) => {
    const clone = scratchFolder(t);
    const tracked = (await shell('git ls-files --cached --others --exclude-standard', root)).split('\n');
    for (const file of tracked.filter((path) => path && existsSync(join(root, path))))
      cpSync(join(root, file), join(clone, file));
    await shell(
      'git init -q && git add . && git -c user.name=test -c user.email=test@localhost commit -qm all',
      clone,
    );
    const folder = project();
    await shell(readmeCommand(/git\+file/).replace('/path/to/chirpmeter', clone), folder);
    await seesSurvey(t, [join(folder, 'node_modules/.bin/chirpmeter')], folder, env);
  });

  const userDir = project();
  await t.test('installs as the palette does, and runs an example flow', async (t) => {
    await shell(
      `npm install --no-audit --no-update-notifier --no-fund --save --save-prefix=~ --omit=dev --engine-strict ${tarball}`,
      userDir,
    );
    t.same(
      ['node-red', 'assemblyscript'].filter((name) => existsSync(join(userDir, 'node_modules', name))),
      [],
    );

    const device = abpDevice(1);
    const [uiPort, udpPort, mqttPort] = [await freePort(), await freePort(), await freePort()];
    const chirpmeter = { udpPort, mqttPort, devicesFile: 'devices.json' };
    const settings = {
      uiHost: '127.0.0.1',
      uiPort,
      flowFile: 'flows.json',
      telemetry: { enabled: false },
      chirpmeter,
    };
    writeFileSync(join(userDir, 'settings.js'), `module.exports = ${JSON.stringify(settings)}`);
    writeFileSync(join(userDir, 'devices.json'), JSON.stringify([device]));
    copyFileSync(
      join(userDir, 'node_modules/chirpmeter/examples/standalone-pi.json'),
      join(userDir, 'flows.json'),
    );
    // The checkout's Node-RED would find the checkout's package.
    const nodeRed = startProcess(t, join(prefix, 'bin/node-red'), ['--userDir', userDir], {
      cwd: userDir,
      env,
    });
    nodeRed.child.stdout.resume();

    const page = pageClient(`http://127.0.0.1:${uiPort}/chirpmeter/`);
    await eventually('the flow', async () => (await page.get('health').catch(() => null))?.ok);
    const mqtt = await watchMqtt(t, `mqtt://127.0.0.1:${mqttPort}`);
    (await startForwarder(t, udpPort)).send(uplinkFrame(device, 0));
    t.match(await eventually('an estimate', () => mqtt.on('/estimate')[0]), {
      payload: { id: device.devAddr },
    });
  });

  await t.test('without Node-RED, the demo names the command that installs it', async (t) => {
    const failure = await shell('node_modules/.bin/chirpmeter demo', userDir, {
      npm_config_prefix: scratchFolder(t),
    }).catch((error) => error);
    t.match(failure, { code: 1, stderr: /^chirpmeter: .*npm install --global node-red@4\n$/ });
  });

  await t.test('has typed exports for ESM and CommonJS', async (t) => {
    const example = codeBlocks('docs/library.md', 'js')[0];
    const misuse = `import { plan as typed } from 'chirpmeter';\n// @ts-expect-error\nexport const wrong = () => typed({ devices: 'many' });`;
    for (const name of ['use.mts', 'use.cts']) writeFileSync(join(userDir, name), `${example}\n${misuse}\n`);
    mkdirSync(join(userDir, 'node_modules/@types'), { recursive: true });
    if (!existsSync(join(userDir, 'node_modules/@types/node')))
      symlinkSync(join(root, 'node_modules/@types/node'), join(userDir, 'node_modules/@types/node'));
    await shell(
      `node ${join(root, 'node_modules/typescript/bin/tsc')} --strict --module node20 --types node use.mts use.cts`,
      userDir,
    );
    t.match(readFileSync(join(userDir, 'use.cjs'), 'utf8'), /require\(.chirpmeter.\)/);
    const printed = await shell('node use.mjs', userDir);
    t.match(printed, /\d/);
    t.equal(await shell('node use.cjs', userDir), printed);
  });
});
