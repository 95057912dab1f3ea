import { type Socket, createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import type { Endpoint } from '../../domain/endpoint';
import { UserError, messageOf } from '../../domain/errors';
import { Datagram, type TransmitRequest, decodeDatagram, encodeDatagram, parseTxpk } from './semtech';

const ACK_WAIT_MS = 1000;
const FIRST_TRIES = 3;
/** Enough for a server that has answered before to restart. */
const LATER_TRIES = 15;

/** Gives the error for TX_ACK, or null when the frame is queued. */
export type DownlinkHandler = (request: TransmitRequest) => string | null;

/** One virtual gateway's socket. Unlike a real forwarder, it repeats a datagram until it is acknowledged. */
export class Connection {
  private socket: Socket | null = null;
  private serverName = '';
  private token = 0;
  private answered = false;
  private closed = false;
  private awaited: { token: number; settle(acknowledged: boolean): void } | null = null;

  constructor(
    private readonly gatewayId: string,
    private readonly onDownlink: DownlinkHandler,
  ) {}

  async open({ host, port }: Endpoint): Promise<void> {
    const { address, family } = await resolve(host);
    if (this.closed) return;
    this.serverName = `${host.includes(':') ? `[${host}]` : host}:${port}`;
    const socket = createSocket(family === 6 ? 'udp6' : 'udp4', (bytes) => this.receive(bytes));
    // A closed port shows as a missing acknowledgement, and is reported as one.
    socket.on('error', () => {});
    try {
      socket.connect(port, address);
      await once(socket, 'connect');
    } catch (error) {
      socket.close();
      throw new UserError(`Cannot send to ${this.serverName}: ${messageOf(error)}; check the address.`);
    }
    if (this.closed) socket.close();
    else this.socket = socket;
  }

  /** Opens the way for downlinks, or keeps it open. */
  pull(): void {
    this.send(encodeDatagram(Datagram.PullData, this.nextToken(), this.gatewayId));
  }

  /** Resolves once the server has the datagram, or the connection is closed. One at a time. */
  async push(body: object): Promise<void> {
    const token = this.nextToken();
    const datagram = encodeDatagram(Datagram.PushData, token, this.gatewayId, body);
    for (let tries = this.answered ? LATER_TRIES : FIRST_TRIES; tries > 0; tries--) {
      this.send(datagram);
      if (this.closed || (await this.acknowledged(token))) return;
      // A server that has restarted no longer knows where to send downlinks.
      this.pull();
    }
    throw new UserError(
      this.answered
        ? `The server at ${this.serverName} stopped answering; start it again and repeat the run.`
        : `Nobody answers at ${this.serverName}; start a Semtech UDP server there, such as \`chirpmeter gateway\`, and let it accept gateway ${this.gatewayId}.`,
    );
  }

  close(): void {
    this.closed = true;
    this.awaited?.settle(true);
    this.socket?.close();
    this.socket = null;
  }

  private acknowledged(token: number): Promise<boolean> {
    return new Promise((resolve) => {
      const settle = (acknowledged: boolean): void => {
        clearTimeout(timer);
        this.awaited = null;
        resolve(acknowledged);
      };
      const timer = setTimeout(settle, ACK_WAIT_MS, false);
      this.awaited = { token, settle };
    });
  }

  private receive(bytes: Buffer): void {
    const datagram = decodeDatagram(bytes);
    if (datagram?.type === Datagram.PushAck && datagram.token === this.awaited?.token) {
      this.answered = true;
      this.awaited.settle(true);
    } else if (datagram?.type === Datagram.PullResp) {
      const request = parseTxpk(datagram.body);
      const error = request ? (this.onDownlink(request) ?? 'NONE') : 'UNKNOWN';
      this.send(encodeDatagram(Datagram.TxAck, datagram.token, this.gatewayId, { txpk_ack: { error } }));
    }
  }

  private send(datagram: Buffer): void {
    this.socket?.send(datagram);
  }

  private nextToken(): number {
    return (this.token = (this.token + 1) & 0xffff);
  }
}

/** Prefers IPv4, since servers on "localhost" mostly listen there alone. */
async function resolve(host: string): Promise<{ address: string; family: number }> {
  try {
    const found = await lookup(host, { all: true });
    return found.find(({ family }) => family === 4) ?? found[0]!;
  } catch {
    throw new UserError(`The host name "${host}" is unknown; check its spelling.`);
  }
}
