import { readFileSync } from 'node:fs';
import { type IClientOptions, type MqttClient, connect } from 'mqtt';
import { fileError, messageOf } from '../../domain/errors';
import type { BrokerEvents, Message } from './connection';
import { DOWNLINK_TOPICS } from './topics';

export interface BrokerClientOptions {
  url: string;
  clientId: string;
  will: Message;
  /** In a fleet each downlink request must reach one agent only. */
  sharedSubscription: boolean;
  caFile: string | null;
  certFile: string | null;
  keyFile: string | null;
}

const RETRY_MS = 1000;

function readPem(path: string | null): Buffer | undefined {
  try {
    return path === null ? undefined : readFileSync(path);
  } catch (error) {
    throw fileError('read', path ?? '', error);
  }
}

/** Keeps a connection to another broker until closed. */
export function connectToBroker(
  options: BrokerClientOptions,
  events: BrokerEvents,
): { close(): Promise<void> } {
  const settings: IClientOptions = {
    clientId: options.clientId,
    will: { ...options.will, payload: Buffer.from(options.will.payload), qos: 1 },
    ca: readPem(options.caFile),
    cert: readPem(options.certFile),
    key: readPem(options.keyFile),
    keepalive: 20,
    writeCache: false,
    connectTimeout: 10_000,
    // Each attempt gets a new client, since the outbox resends from disk what an old one still holds.
    reconnectPeriod: 0,
  };
  let client: MqttClient;
  let retry: NodeJS.Timeout | undefined;
  let closed = false;

  const close = async (): Promise<void> => {
    closed = true;
    clearTimeout(retry);
    // A polite end waits for acknowledgements, which a stalled broker never sends.
    await client.endAsync(!client.connected || Object.keys(client.outgoing).length > 0);
  };

  const attempt = (): void => {
    const current = connect(options.url, { ...settings });
    client = current;
    let reason = 'the connection closed';
    current.on('error', (error) => {
      reason = messageOf(error) || 'the connection was refused';
      current.stream.destroy();
    });
    current.on('message', (topic, payload, packet) => packet.retain || events.downlink(topic, payload));
    current.once('connect', () => {
      current.subscribe(`${options.sharedSubscription ? '$share/chirpmeter/' : ''}${DOWNLINK_TOPICS}`, {
        qos: 1,
      });
      events.connected({
        publish: ({ topic, payload, retain }, accepted) =>
          current.publish(topic, payload, { qos: 1, retain }, (error) => error || accepted()),
        close,
      });
    });
    current.once('close', () => {
      if (closed) return;
      current.end(true);
      events.lost(reason);
      retry = setTimeout(attempt, RETRY_MS);
    });
  };
  attempt();
  return { close };
}
