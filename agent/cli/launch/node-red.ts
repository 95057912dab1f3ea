// Runs Node-RED inside this process, with the default flow and only this package's extra nodes.
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Express, RequestHandler } from 'express';
import { UserError, fileError, listenError } from '../../domain/errors';
import { admitByPassword, isLocalRequest, refuse, samePassword } from '../../runtime/access';
import type { HostSettings } from '../../runtime/host-settings';
import { packageRoot } from '../../wasm/load';
import { warn } from '../output';
import { DEFAULT_FLOW, findNodeRed } from './find-node-red';
import { preloadAtFirstSpawn } from './preload';

export type LaunchSettings = HostSettings & { dataFolder: string; host: string; httpPort: number };

export interface RunningNodeRed {
  /** By part: http, udp, station, mqtt. A flow that lacks a node lacks its port. */
  ports: Record<string, number>;
  stop(): Promise<void>;
}

interface NodeRed {
  init(server: unknown, settings: object): void;
  start(): Promise<void>;
  stop(): Promise<void>;
  httpAdmin: RequestHandler;
  httpNode: RequestHandler;
  events: NodeJS.EventEmitter;
}

/** The user's edits in the editor are kept, so the default flow is copied only once. */
function prepareUserFolder(dataFolder: string): string {
  const userDir = join(dataFolder, 'node-red');
  const flows = join(userDir, 'flows.json');
  try {
    mkdirSync(userDir, { recursive: true, mode: 0o700 });
    if (!existsSync(flows)) {
      writeFileSync(`${flows}.new`, readFileSync(DEFAULT_FLOW), { flush: true });
      renameSync(`${flows}.new`, flows);
    }
  } catch (error) {
    throw fileError('write', dataFolder, error);
  }
  return userDir;
}

function editorLogin(password: string): object {
  const admin = { username: 'admin', permissions: '*' };
  return {
    type: 'credentials',
    users: async (name: string) => (name === admin.username ? admin : null),
    authenticate: async (name: string, given: string) =>
      name === admin.username && samePassword(given, password) ? admin : null,
  };
}

function nodeRedSettings(settings: LaunchSettings, log: (line: string) => void): object {
  const { password } = settings;
  return {
    userDir: prepareUserFolder(settings.dataFolder),
    flowFile: 'flows.json',
    flowFilePretty: true,
    nodesDir: packageRoot,
    httpAdminRoot: '/',
    httpNodeRoot: '/',
    uiHost: settings.host,
    uiPort: settings.httpPort,
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false, projects: { enabled: false } },
    ...(password === undefined ? {} : { adminAuth: editorLogin(password) }),
    logging: {
      console: { level: 'off' },
      chirpmeter: {
        level: 'warn',
        handler: () => (entry: { msg: unknown }) => log(String(entry.msg).trim()),
      },
    },
    chirpmeter: settings,
  };
}

/** Resolves once the flows run. Node-RED's own start resolves earlier, and also when they cannot. */
function flowsStarted(RED: NodeRed, flowFile: string): Promise<void> {
  return new Promise((resolve, reject) => {
    RED.events.once('flows:started', () => resolve());
    RED.events.on('runtime-event', ({ id, payload }: { id: string; payload?: { error?: string } }) => {
      if (id !== 'runtime-state' || payload?.error === undefined) return;
      reject(
        new UserError(
          `Node-RED cannot run ${flowFile} (${payload.error}); mend it, or move it away for the default.`,
        ),
      );
    });
  });
}

export async function startNodeRed(settings: LaunchSettings): Promise<RunningNodeRed> {
  const load = findNodeRed();
  const RED = load('node-red') as NodeRed;
  const app = (load('express') as () => Express)().disable('x-powered-by');
  const server = createServer(app);
  const { host, httpPort, password } = settings;

  const parts = new Map<string, Promise<number | void>>();
  // Until the start is known to have worked, a failure is told once, by the caller.
  let early: string[] | null = [];
  const log = (line: string): void => {
    if (early !== null) early.push(line);
    else warn(line.replace(/\s*\n\s*/g, ' '));
  };

  if (password === undefined) {
    // An open editor is a remote shell, also for a web page that makes the user's browser call it.
    app.use((request, response, next) =>
      isLocalRequest(request)
        ? next()
        : refuse(response, 403, 'Without a password only local pages may ask.'),
    );
    server.on('upgrade', (request, socket) => isLocalRequest(request) || socket.destroy());
  }
  RED.init(
    server,
    nodeRedSettings({ ...settings, watchStart: (part, started) => parts.set(part, started) }, log),
  );
  app.use(RED.httpAdmin);
  if (password !== undefined)
    app.use((request, response, next) => admitByPassword(request, response, password) && next());
  app.use(RED.httpNode);
  app.use('/chirpmeter', (_request, response) =>
    refuse(response, early === null ? 404 : 503, early === null ? 'Not found.' : 'Chirpmeter is starting.'),
  );

  await once(server.listen(httpPort, host), 'listening').catch((error: unknown) => {
    throw listenError('HTTP port', host, httpPort, '--http-port', error);
  });
  const stop = async (): Promise<void> => {
    server.close();
    await RED.stop();
    server.closeAllConnections();
  };
  const ports: Record<string, number> = { http: (server.address() as AddressInfo).port };
  preloadAtFirstSpawn();
  try {
    await Promise.all([flowsStarted(RED, join(settings.dataFolder, 'node-red', 'flows.json')), RED.start()]);
    for (const [part, started] of parts) {
      const port = await started;
      if (typeof port === 'number') ports[part] = port;
    }
  } catch (error) {
    await stop();
    throw error;
  }
  const lines = early;
  early = null;
  // Node-RED's advice on its credentials key and on projects is for those who write its settings file.
  for (const line of lines)
    if (!/system-generated key|credentials not found|Projects disabled/.test(line)) log(line);
  return { ports, stop };
}
