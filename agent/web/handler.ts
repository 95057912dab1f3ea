import type { IncomingMessage, ServerResponse } from 'node:http';
import { UsageError, UserError, messageOf } from '../domain/errors';
import { wasmBytes } from '../wasm/load';
import { bundledFile, fixedFile } from './assets';
import type { PageBackend } from './backend';
import { LIVE_PAGE, securityPolicy } from './document';
import { DOWNLOADS } from './downloads';
import { METRICS_TYPE, renderMetrics } from './metrics';
import { readGatewayPosition, readSiteNote } from './notes';
import { ANSWERERS } from './questions';
import { HttpError, send, sendJson, sendPieces } from './respond';

/** `req.url` is relative to where the handler is mounted. Unknown paths go to `next`. */
export type PageHandler = (req: IncomingMessage, res: ServerResponse, next: () => void) => void;

interface Route {
  method: 'GET' | 'POST';
  serve(req: IncomingMessage, res: ServerResponse, query: URLSearchParams): void | Promise<void>;
}

const HEADERS = new Map([
  [
    'Content-Security-Policy',
    securityPolicy(
      "script-src 'self' 'wasm-unsafe-eval'",
      "style-src 'self'",
      "connect-src 'self'",
      "frame-ancestors 'self'",
    ),
  ],
  ['X-Content-Type-Options', 'nosniff'],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  // The tile server refuses requests that name no origin.
  ['Referrer-Policy', 'origin'],
  ['Cache-Control', 'no-store'],
]);

const get = (serve: Route['serve']): Route => ({ method: 'GET', serve });

/** The page's links are relative, so they work under any mount or proxy, but only from behind a slash. */
function servePage(req: IncomingMessage & { originalUrl?: string }, res: ServerResponse): void {
  const [path = '/'] = (req.originalUrl ?? '/').split('?');
  if (path.endsWith('/')) send(res, 200, 'text/html; charset=utf-8', LIVE_PAGE);
  else res.writeHead(302, { Location: `./${path.split('/').at(-1)}/` }).end();
}

function serveHealth(backend: PageBackend, res: ServerResponse): void {
  const { accepting, warnings, broker, database } = backend.status();
  const troubled =
    warnings.length > 0 || [broker, database].some((service) => service && service.state !== 'up');
  const running = troubled ? 'degraded' : 'ok';
  const health = {
    status: accepting ? running : 'unavailable',
    broker: broker?.state ?? null,
    database: database?.state ?? null,
    warnings,
  };
  sendJson(res, health, accepting ? 200 : 503);
}

function createRoutes(backend: PageBackend): Map<string, Route> {
  const routes = new Map<string, Route>([
    ['/', get(servePage)],
    ['/live.js', get(bundledFile('live.js', 'text/javascript'))],
    ['/style.css', get(bundledFile('style.css', 'text/css'))],
    ['/licences.txt', get(bundledFile('licences.txt', 'text/plain'))],
    ['/model.wasm', get(fixedFile('application/wasm', () => wasmBytes('model')))],
    ['/health', get((_req, res) => serveHealth(backend, res))],
  ]);
  routes.set(
    '/metrics',
    get((_req, res) => {
      const overview = backend.analysis.overview(backend.nowMs(), { charts: false });
      send(res, 200, METRICS_TYPE, renderMetrics(backend.status(), overview));
    }),
  );
  routes.set('/api/sites', {
    method: 'POST',
    serve: async (req, res) => {
      const note = await readSiteNote(req, backend.nowMs());
      await backend.noteSite(note);
      sendJson(res, note);
    },
  });
  routes.set('/api/gateways', {
    method: 'POST',
    serve: async (req, res) => {
      const note = await readGatewayPosition(req);
      const { gateways } = backend.analysis.overview(backend.nowMs(), { charts: false });
      if (!gateways.some(({ gatewayId }) => gatewayId === note.gatewayId)) {
        throw new HttpError(404, 'No such gateway has been heard.');
      }
      await backend.noteSite(note);
      sendJson(res, { gatewayId: note.gatewayId, position: note.position });
    },
  });
  for (const [name, answer] of Object.entries(ANSWERERS)) {
    routes.set(
      `/api/${name}`,
      get((_req, res, query) => sendJson(res, answer(backend, query))),
    );
  }
  for (const [name, { type, fileName, pieces }] of Object.entries(DOWNLOADS)) {
    const headers = {
      'Content-Type': type,
      ...(fileName && { 'Content-Disposition': `attachment; filename="${fileName}"` }),
    };
    routes.set(
      `/api/${name}`,
      get((_req, res) => sendPieces(res, headers, pieces(backend))),
    );
  }
  return routes;
}

function statusOf(error: unknown): number {
  if (error instanceof HttpError) return error.status;
  if (error instanceof UsageError) return 400;
  return error instanceof UserError ? 503 : 500;
}

async function answerRequest(
  route: Route,
  req: IncomingMessage,
  res: ServerResponse,
  query: string,
): Promise<void> {
  try {
    res.setHeaders(HEADERS);
    if (route.method !== (req.method === 'HEAD' ? 'GET' : req.method)) {
      res.setHeader('Allow', route.method === 'GET' ? 'GET, HEAD' : route.method);
      throw new HttpError(405, `Use ${route.method} here.`);
    }
    await route.serve(req, res, new URLSearchParams(query));
  } catch (error) {
    if (res.headersSent) {
      res.destroy();
      return;
    }
    // A body that was refused unread is not worth waiting for.
    if (req.method === 'POST' && !req.readableEnded) res.setHeader('Connection', 'close');
    sendJson(res, { error: messageOf(error) }, statusOf(error));
  }
}

/** The page and its routes. It holds no timer and no socket, so there is nothing to close. */
export function createPageHandler(backend: PageBackend): PageHandler {
  const routes = createRoutes(backend);
  return (req, res, next) => {
    const [path, ...query] = (req.url ?? '').split('?');
    const route = routes.get(path || '/');
    if (route === undefined) next();
    else void answerRequest(route, req, res, query.join('?'));
  };
}
