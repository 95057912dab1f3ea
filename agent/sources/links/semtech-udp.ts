// The server side of Semtech's UDP protocol, versions 1 and 2.
import { type RemoteInfo, type Socket, createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import type { Downlink, GatewayLink } from '../../domain/downlink';
import { UsageError, listenError } from '../../domain/errors';
import { skipped } from '../../domain/observation';
import {
  DatagramType,
  type Header,
  bodyOf,
  gatewayIdIn,
  readHeader,
  readPush,
  serverDatagram,
  withToken,
} from '../messages/semtech-datagram';
import {
  type Admission,
  type LinkHandlers,
  type LinkOptions,
  MAX_GATEWAYS,
  TOO_MANY_GATEWAYS,
  admissionFor,
} from './link';
import { replyContextOf, txAckError, txpkJson } from './semtech-downlink';
import { Relay } from './semtech-relay';

/** Holds a few seconds of traffic while the agent is busy. The kernel may grant less. */
const RECEIVE_BUFFER_BYTES = 8 << 20;
/** Forwarders send a keep-alive every 5 or 10 s. */
const GATEWAY_IDLE_MS = 90_000;
const TX_ACK_WAIT_MS = 5000;
const SWEEP_MS = 1000;

const NOT_A_DATAGRAM = skipped('malformed', 'A datagram is not of the Semtech UDP protocol, version 1 or 2.');

/** A PULL_RESP that awaits its TX_ACK: ours, or the other server's under a token of ours. */
type Pending = { sentMs: number } & ({ downlink: Downlink } | { serverToken: number });

interface Gateway {
  id: string;
  heardMs: number;
  /** Where the latest PULL_DATA came from. */
  path: { remote: RemoteInfo; version: 1 | 2; openedMs: number } | null;
  lastToken: number;
  pending: Map<number, Pending>;
  relay: Relay | null;
}

class SemtechUdpLink implements GatewayLink {
  readonly port: number;
  private readonly gateways = new Map<string, Gateway>();
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_MS).unref();
  private closing: Promise<void> | null = null;

  constructor(
    private readonly socket: Socket,
    private readonly admission: Admission,
    private readonly options: LinkOptions,
    private readonly handlers: LinkHandlers,
  ) {
    this.port = socket.address().port;
    socket.on('message', (datagram, remote) => this.receive(datagram, remote));
    // Some systems report here that an earlier answer found nobody. The gateway will call again.
    socket.on('error', () => undefined);
  }

  reaches(gatewayId: string): boolean {
    return Boolean(this.gateways.get(gatewayId)?.path);
  }

  transmit(downlink: Downlink): void {
    const gateway = this.gateways.get(downlink.gatewayId);
    const json = txpkJson(downlink);
    if (!gateway?.path || json === null) return this.handlers.transmitted({ downlink, error: 'NO_PATH' });
    const { version, remote } = gateway.path;
    const token = version === 1 ? 0 : this.expectTxAck(gateway, { sentMs: performance.now(), downlink });
    this.send(serverDatagram({ version, token }, DatagramType.PullResp, json), remote);
    // Version 1 has no TX_ACK.
    if (version === 1) this.handlers.transmitted({ downlink, error: null });
  }

  close(): Promise<void> {
    clearInterval(this.sweeper);
    for (const gateway of this.gateways.values()) gateway.relay?.close();
    this.gateways.clear();
    return (this.closing ??= new Promise((resolve) => this.socket.close(resolve)));
  }

  private receive(datagram: Buffer, remote: RemoteInfo): void {
    const header = readHeader(datagram);
    const gatewayId = header && gatewayIdIn(datagram, header);
    if (!header || !gatewayId) return this.handlers.observe(NOT_A_DATAGRAM);
    const gateway = this.gateways.get(gatewayId) ?? this.admit(gatewayId);
    if (gateway === null) return;
    gateway.heardMs = performance.now();
    this.handlers.seen(gatewayId);
    if (header.type === DatagramType.TxAck) return this.receiveTxAck(gateway, header, datagram);

    const isPull = header.type === DatagramType.PullData;
    this.send(serverDatagram(header, isPull ? DatagramType.PullAck : DatagramType.PushAck), remote);
    gateway.relay?.send(datagram);
    if (isPull) gateway.path = { remote, version: header.version, openedMs: gateway.heardMs };
    else this.receivePush(gatewayId, datagram);
  }

  private receivePush(gatewayId: string, datagram: Buffer): void {
    const origin = { gatewayId, arrivalMs: Date.now(), replyContext: replyContextOf };
    for (const observation of readPush(datagram, origin)) this.handlers.observe(observation);
  }

  private receiveTxAck(gateway: Gateway, header: Header, datagram: Buffer): void {
    // Some forwarders answer with token 0, which we never use. They answer in order.
    const token = header.token || (gateway.pending.keys().next().value ?? 0);
    const pending = gateway.pending.get(token);
    if (pending === undefined) return;
    gateway.pending.delete(token);
    if ('serverToken' in pending) gateway.relay?.send(withToken(datagram, pending.serverToken));
    else this.handlers.transmitted({ downlink: pending.downlink, error: txAckError(bodyOf(datagram)) });
  }

  private admit(id: string): Gateway | null {
    const refusal = this.admission(id) ?? (this.gateways.size < MAX_GATEWAYS ? null : TOO_MANY_GATEWAYS);
    if (refusal !== null) {
      this.handlers.observe(refusal);
      return null;
    }
    const gateway: Gateway = { id, heardMs: 0, path: null, lastToken: 0, pending: new Map(), relay: null };
    if (this.options.forward) {
      gateway.relay = new Relay(this.options.forward, {
        pullResp: (datagram, token) => this.relayDownlink(gateway, datagram, token),
        failed: (skip) => this.handlers.observe(skip),
      });
    }
    this.gateways.set(id, gateway);
    return gateway;
  }

  private relayDownlink(gateway: Gateway, datagram: Buffer, serverToken: number): void {
    if (gateway.path === null) {
      const detail = `Gateway ${gateway.id} sends no keep-alive, so the other server's downlink has no path.`;
      return this.handlers.observe(skipped('not-forwarded', detail));
    }
    const { version, remote } = gateway.path;
    const token =
      version === 1 ? serverToken : this.expectTxAck(gateway, { sentMs: performance.now(), serverToken });
    this.send(withToken(datagram, token), remote);
  }

  /** Both servers' downlinks draw on one series of tokens, so that their TX_ACKs cannot be confused. */
  private expectTxAck(gateway: Gateway, pending: Pending): number {
    gateway.lastToken = (gateway.lastToken % 0xffff) + 1;
    gateway.pending.set(gateway.lastToken, pending);
    return gateway.lastToken;
  }

  private send(datagram: Buffer, { port, address }: RemoteInfo): void {
    // A forged datagram can claim port 0, to which sending throws.
    if (port !== 0) this.socket.send(datagram, port, address);
  }

  private sweep(): void {
    const nowMs = performance.now();
    for (const gateway of this.gateways.values()) {
      for (const [token, pending] of gateway.pending) {
        if (nowMs - pending.sentMs < TX_ACK_WAIT_MS) break;
        gateway.pending.delete(token);
        if ('downlink' in pending)
          this.handlers.transmitted({ downlink: pending.downlink, error: 'NO_TX_ACK' });
      }
      if (gateway.path && nowMs - gateway.path.openedMs > GATEWAY_IDLE_MS) gateway.path = null;
      if (nowMs - gateway.heardMs > GATEWAY_IDLE_MS) {
        gateway.relay?.close();
        this.gateways.delete(gateway.id);
      }
    }
  }
}

function refuseLoop({ host, port, forward }: LinkOptions): void {
  const thisMachine = [host, 'localhost', '127.0.0.1', '::1', '0.0.0.0'];
  if (forward?.port === port && thisMachine.includes(forward.host)) {
    throw new UsageError(
      `Forwarding to ${forward.host}:${port} would feed the agent to itself; name the other server.`,
    );
  }
}

export async function listenSemtechUdp(options: LinkOptions, handlers: LinkHandlers): Promise<GatewayLink> {
  const { host, port } = options;
  const admission = admissionFor(options.allowedGateways);
  refuseLoop(options);
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  try {
    await once(socket.bind(port, host), 'listening');
  } catch (error) {
    socket.close();
    throw listenError('UDP port', host, port, '--udp-port', error);
  }
  try {
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch {
    // Linux grants what it can; macOS refuses outright, and its default will do.
  }
  return new SemtechUdpLink(socket, admission, options, handlers);
}
