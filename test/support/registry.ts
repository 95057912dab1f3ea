// A package registry on loopback with the lock file's packages, served from npm's cache, which `npm ci` fills.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { root, scratchFolder } from './project';

function lockedVersions() {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  return Object.entries(packages)
    .filter(([, entry]) => entry.integrity)
    .map(([path, entry]) => ({ name: path.split('node_modules/').at(-1), ...entry }));
}

function cachedTarball(cache, integrity) {
  const [algorithm, digest] = integrity.split('-');
  const hex = Buffer.from(digest, 'base64').toString('hex');
  return join(cache, '_cacache/content-v2', algorithm, hex.slice(0, 2), hex.slice(2, 4), hex.slice(4));
}

/** The checkout's SQLite binding, packed like the prebuilt one that its installer would download. */
function prebuiltSqlite(t) {
  const folder = scratchFolder(t);
  const source = join(root, 'node_modules/better-sqlite3');
  const { version } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  execFileSync('tar', ['-czf', join(folder, name), '-C', source, 'build/Release/better_sqlite3.node']);
  return folder;
}

/** Returns the environment in which npm talks to this registry alone. */
export async function startRegistry(t) {
  const cache = execFileSync('npm', ['config', 'get', 'cache'], { encoding: 'utf8' }).trim();
  const locked = lockedVersions();
  const server = createServer((request, response) => {
    const [name, file] = decodeURIComponent(request.url.slice(1)).split('/-/');
    const known = locked.filter((entry) => entry.name === name);
    if (known.length === 0) return response.writeHead(404).end();
    if (file !== undefined) {
      const wanted = known.find(({ version }) => file.endsWith(`-${version}.tgz`));
      const path = wanted && cachedTarball(cache, wanted.integrity);
      return path && existsSync(path) ? response.end(readFileSync(path)) : response.writeHead(404).end();
    }
    const versions = known.map(({ integrity, ...manifest }) => {
      const tarball = `http://${request.headers.host}/${name}/-/${name.split('/').at(-1)}-${manifest.version}.tgz`;
      return [manifest.version, { ...manifest, dist: { tarball, integrity } }];
    });
    response.setHeader('Content-Type', 'application/json');
    return response.end(JSON.stringify({ name, 'dist-tags': {}, versions: Object.fromEntries(versions) }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());

  // What `npm run` and tap put into the environment would point npm back at the checkout.
  const inherited = Object.entries(process.env).filter(
    ([key]) => !/^(npm_|NODE_PATH$|_?TAP)|_proxy$/i.test(key),
  );
  return {
    ...Object.fromEntries(inherited),
    PATH: process.env.PATH.split(':')
      .filter((folder) => !folder.includes('node_modules'))
      .join(':'),
    npm_config_registry: `http://127.0.0.1:${server.address().port}/`,
    npm_config_cache: scratchFolder(t),
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
    npm_config_better_sqlite3_local_prebuilds: prebuiltSqlite(t),
  };
}
