// At its start Node-RED waits a fifth of a second for `npm -v`. Our nodes are loaded in that time.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { join } from 'node:path';
import { packageRoot } from '../../wasm/load';

function loadNodes(): void {
  const manifest = require(join(packageRoot, 'package.json')) as { 'node-red': { nodes: object } };
  try {
    for (const file of Object.values(manifest['node-red'].nodes)) require(join(packageRoot, String(file)));
  } catch {
    // Node-RED meets the same error, and reports it.
  }
}

export function preloadAtFirstSpawn(): void {
  const spawning = (): void => {
    setImmediate(() => {
      unsubscribe('child_process', spawning);
      loadNodes();
    });
  };
  subscribe('child_process', spawning);
}
