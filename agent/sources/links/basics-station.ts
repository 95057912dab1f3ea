// The server side of Basics Station's LNS protocol. A station asks /router-info where to go, then connects there.
import { once } from 'node:events';
import { type IncomingMessage, type Server, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Downlink, GatewayLink } from '../../domain/downlink';
import { codeOf, listenError } from '../../domain/errors';
import { type Skipped, skipped } from '../../domain/observation';
import { stationEuiOf } from '../messages/basics-station';
import { type Fields, fieldsOf, parseJson } from '../values';
import {
  type Admission,
  type LinkHandlers,
  type LinkOptions,
  MAX_GATEWAYS,
  TOO_MANY_GATEWAYS,
  admissionFor,
} from './link';
import { routerConfig } from './station-config';
import { StationSession, digitsOf } from './station-session';

/** An uplink of the largest frame is under 1 KB. */
const MAX_MESSAGE_BYTES = 64 << 10;
const HANDSHAKE_MS = 10_000;
/** A station that has not answered one ping by the next is gone. */
const PING_MS = 30_000;

const TOO_LARGE = skipped('too-large', 'A message from a Basics Station is larger than 64 KB.');
const NO_EUI = skipped('malformed', 'A Basics Station did not give its EUI.');

/** Text, or the EUI as one number. */
function routerIn(json: string): string | null {
  const digits = digitsOf(json, 'router');
  if (digits === undefined) return stationEuiOf(fieldsOf(parseJson(json)).router);
  return BigInt.asUintN(64, BigInt(digits)).toString(16).padStart(16, '0');
}

/** The address by which the station reached us, also through NAT or a proxy that adds TLS. It needs a port. */
function originOf({ headers, socket }: IncomingMessage): string {
  const isSecure = /^(https|wss)$/.test(String(headers['x-forwarded-proto']));
  const [, host, port] =
    /^([\w.-]{1,80}|\[[\da-f:.]{2,45}\])(?::(\d{1,5}))?$/i.exec(headers.host ?? '') ?? [];
  const local = socket.localAddress?.includes(':') ? `[${socket.localAddress}]` : socket.localAddress;
  return `${isSecure ? 'wss' : 'ws'}://${host ?? local}:${port ?? (isSecure ? 443 : socket.localPort)}`;
}

/** Any web page may open a WebSocket to this machine. Browsers name the page, and stations name none. */
function isFromWebPage({ headers: { origin, host } }: IncomingMessage): boolean {
  return origin !== undefined && origin.replace(/^\w+:\/\//, '') !== host;
}

class BasicsStationLink implements GatewayLink {
  readonly port: number;
  private readonly sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  private readonly sessions = new Map<string, StationSession>();
  private readonly silent = new WeakSet<WebSocket>();
  private readonly pinger = setInterval(() => this.ping(), PING_MS).unref();
  private closing: Promise<void> | null = null;

  constructor(
    private readonly server: Server,
    private readonly admission: Admission,
    private readonly plan: Pick<LinkOptions, 'region'> & { config: Fields },
    private readonly handlers: LinkHandlers,
  ) {
    this.port = (server.address() as AddressInfo).port;
    server.on('upgrade', (request, stream, head) => this.upgrade(request, stream, head));
  }

  reaches(gatewayId: string): boolean {
    return this.sessions.has(gatewayId);
  }

  transmit(downlink: Downlink): void {
    const session = this.sessions.get(downlink.gatewayId);
    if (session === undefined) this.handlers.transmitted({ downlink, error: 'NO_PATH' });
    else session.transmit(downlink);
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    clearInterval(this.pinger);
    const closed = [new Promise((resolve) => this.server.close(resolve))];
    closed.push(new Promise((resolve) => this.sockets.close(resolve)));
    this.server.closeAllConnections();
    for (const socket of this.sockets.clients) socket.terminate();
    await Promise.all(closed);
  }

  private upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const refuse = (status: string): void => {
      stream
        .on('error', () => undefined)
        .end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => stream.destroy());
    };
    const accept = (serve: (socket: WebSocket) => void): void =>
      this.sockets.handleUpgrade(request, stream, head, (socket) => serve(this.watch(socket)));

    if (isFromWebPage(request)) return refuse('403 Forbidden');
    const lastSegment = request.url?.split('?')[0]?.split('/').findLast(Boolean);
    if (lastSegment === 'router-info') return accept((socket) => this.discover(socket, originOf(request)));
    const gatewayId = stationEuiOf(lastSegment);
    if (gatewayId === null) return refuse('404 Not Found');
    if (this.refusalOf(gatewayId) !== null) return refuse('403 Forbidden');
    accept((socket) => this.connect(socket, gatewayId));
  }

  /** Counts the refusal too. */
  private refusalOf(gatewayId: string | null): Skipped | null {
    const hasRoom = this.sessions.size < MAX_GATEWAYS || this.sessions.has(gatewayId ?? '');
    const refusal =
      gatewayId === null ? NO_EUI : (this.admission(gatewayId) ?? (hasRoom ? null : TOO_MANY_GATEWAYS));
    if (refusal !== null) this.handlers.observe(refusal);
    return refusal;
  }

  private discover(socket: WebSocket, origin: string): void {
    const timer = setTimeout(() => socket.terminate(), HANDSHAKE_MS);
    socket.on('close', () => clearTimeout(timer));
    socket.once('message', (data) => {
      const gatewayId = routerIn(data.toString());
      const refusal = this.refusalOf(gatewayId);
      const router = gatewayId?.replace(/(.{4})(?=.)/g, '$1:') ?? '::0';
      const answer = refusal
        ? { error: refusal.detail }
        : { muxs: '::0', uri: `${origin}/gateway/${gatewayId}` };
      socket.send(JSON.stringify({ router, ...answer }));
      socket.close(1000);
    });
  }

  private connect(socket: WebSocket, gatewayId: string): void {
    // A station that has lost its network calls again before its old connection is known to be dead.
    this.sessions.get(gatewayId)?.socket.terminate();
    const session = new StationSession(socket, gatewayId, this.plan, this.handlers);
    this.sessions.set(gatewayId, session);
    socket.on('close', () => this.sessions.get(gatewayId) === session && this.sessions.delete(gatewayId));
  }

  private watch(socket: WebSocket): WebSocket {
    const heard = (): void => void this.silent.delete(socket);
    return socket
      .on('pong', heard)
      .on('message', heard)
      .on('error', (error) => {
        const isTooLarge = codeOf(error) === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH';
        this.handlers.observe(
          isTooLarge ? TOO_LARGE : skipped('malformed', `Basics Station: ${error.message}.`),
        );
      });
  }

  private ping(): void {
    for (const socket of this.sockets.clients) {
      if (this.silent.has(socket)) socket.terminate();
      else socket.ping();
      this.silent.add(socket);
    }
  }
}

export async function listenBasicsStation(
  options: LinkOptions,
  handlers: LinkHandlers,
): Promise<GatewayLink> {
  const { host, port, region } = options;
  const admission = admissionFor(options.allowedGateways);
  const config = routerConfig(region, options.subBand);
  const server = createServer((_, response) => {
    response.writeHead(426, { 'Content-Type': 'text/plain', Upgrade: 'websocket' });
    response.end(
      "This is Chirpmeter's port for Basics Station. Give the gateway this address, starting with ws://\n",
    );
  });
  server.setTimeout(HANDSHAKE_MS);
  // Each gateway, and as many again that are only asking the way.
  server.maxConnections = 2 * MAX_GATEWAYS;
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw listenError('Basics Station port', host, port, '--station-port', error);
  }
  return new BasicsStationLink(server, admission, { region, config }, handlers);
}
