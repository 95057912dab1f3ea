import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { packageRoot } from '../wasm/load';
import { send } from './respond';

export const bundleFolder: string = join(packageRoot, 'dist', 'web', 'bundle');

export function readBundled(name: string): Buffer {
  return readFileSync(join(bundleFolder, name));
}

type Sender = (req: IncomingMessage, res: ServerResponse) => void;

/** Serves bytes that never change while the agent runs. A browser that has them is told so. */
export function fixedFile(type: string, read: () => Buffer, readGzipped?: () => Buffer): Sender {
  let loaded: { plain: Buffer; gzipped: Buffer | undefined; etag: string } | undefined;
  return (req, res) => {
    if (loaded === undefined) {
      const plain = read();
      const etag = `W/"${createHash('sha256').update(plain).digest('base64url')}"`;
      loaded = { plain, gzipped: readGzipped?.(), etag };
    }
    res.setHeader('ETag', loaded.etag);
    res.setHeader('Cache-Control', 'no-cache');
    res.setHeader('Vary', 'Accept-Encoding');
    if (req.headers['if-none-match'] === loaded.etag) {
      res.writeHead(304).end();
    } else if (loaded.gzipped !== undefined && /\bgzip\b/.test(req.headers['accept-encoding'] ?? '')) {
      send(res.setHeader('Content-Encoding', 'gzip'), 200, type, loaded.gzipped);
    } else {
      send(res, 200, type, loaded.plain);
    }
  };
}

export function bundledFile(name: string, type: string): Sender {
  return fixedFile(
    `${type}; charset=utf-8`,
    () => readBundled(name),
    () => readBundled(`${name}.gz`),
  );
}
