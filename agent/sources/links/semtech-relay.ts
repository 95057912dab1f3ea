// One gateway's connection to the server that it used before. To that server it looks like the gateway.
import { type Socket, createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import type { Endpoint } from '../../domain/endpoint';
import { codeOf, messageOf } from '../../domain/errors';
import { type Skipped, skipped } from '../../domain/observation';
import { DatagramType, readHeader } from '../messages/semtech-datagram';

const RETRY_MS = 5000;
/** A server answers every keep-alive. After this long a silence, its name may point elsewhere. */
const SILENCE_MS = 60_000;
const MAX_WAITING = 64;

export interface RelayHandlers {
  pullResp(datagram: Buffer, token: number): void;
  failed(skip: Skipped): void;
}

export class Relay {
  private socket: Socket | null = null;
  /** Datagrams held while a socket is being opened; null at other times. */
  private waiting: Buffer[] | null = null;
  private reopenAtMs = 0;
  private cause = 'it is still being looked up';
  private closed = false;

  constructor(
    private readonly server: Endpoint,
    private readonly handlers: RelayHandlers,
  ) {}

  send(datagram: Buffer): void {
    if (this.waiting === null && performance.now() >= this.reopenAtMs) void this.open();
    if (this.socket !== null) this.socket.send(datagram, (error) => error && this.fail(error));
    else if (this.waiting !== null && this.waiting.length < MAX_WAITING) this.waiting.push(datagram);
    else this.fail();
  }

  close(): void {
    this.closed = true;
    this.socket?.close();
    this.socket = null;
  }

  private async open(): Promise<void> {
    const waiting: Buffer[] = (this.waiting = []);
    try {
      const socket = await connect(this.server);
      if (this.closed) return void socket.close();
      socket.on('message', (datagram) => this.receive(datagram)).on('error', (error) => this.fail(error));
      this.socket?.close();
      this.socket = socket;
      this.reopenAtMs = performance.now() + SILENCE_MS;
    } catch (error) {
      this.cause = causeOf(error);
      this.reopenAtMs = performance.now() + RETRY_MS;
    }
    this.waiting = null;
    for (const datagram of waiting) this.send(datagram);
  }

  /** The gateway has had our acknowledgements already, so the server's stop here. */
  private receive(datagram: Buffer): void {
    this.reopenAtMs = performance.now() + SILENCE_MS;
    const header = readHeader(datagram);
    if (header?.type === DatagramType.PullResp) this.handlers.pullResp(datagram, header.token);
  }

  private fail(error?: unknown): void {
    if (this.closed) return;
    const { host, port } = this.server;
    const cause = error === undefined ? this.cause : causeOf(error);
    this.handlers.failed(
      skipped('not-forwarded', `Cannot forward to ${host}:${port}: ${cause}. Still trying.`),
    );
  }
}

function causeOf(error: unknown): string {
  const code = codeOf(error);
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return 'the name does not resolve';
  return code === 'ECONNREFUSED' ? 'nothing listens there' : messageOf(error);
}

/** A connected socket hears that server alone, so nobody else can make the gateway transmit. */
async function connect({ host, port }: Endpoint): Promise<Socket> {
  const { address, family } = await lookup(host, { verbatim: false });
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
  try {
    socket.connect(port, address);
    await once(socket, 'connect');
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}
