import { once } from 'node:events';
import { type AddressInfo, type Socket, createServer } from 'node:net';
import { listenError } from '../../domain/errors';
import { samePassword } from '../access';
import type { BrokerConnection, BrokerEvents } from './connection';
import { DOWNLINK_TOPICS } from './topics';

export interface EmbeddedBrokerOptions {
  host: string;
  port: number;
  /** With any user name. Null lets everybody in. */
  password: string | null;
}

const MAX_CLIENTS = 500;

/** A small Buffer is a slice of a shared pool, all of which a retained message would keep alive. */
function bytesOf(payload: string, retain: boolean): Buffer {
  return retain ? Buffer.alloc(Buffer.byteLength(payload), payload) : Buffer.from(payload);
}

export async function startEmbeddedBroker(
  { host, port, password }: EmbeddedBrokerOptions,
  events: BrokerEvents,
): Promise<{ port: number; close(): Promise<void> }> {
  const { Aedes } = await import('aedes');
  // Its table of all 65,536 packet ids would take 7 MB.
  (require('mqtt-packet') as typeof import('mqtt-packet')).writeToStream.cacheNumbers = false;
  const broker = await Aedes.createBroker({
    authenticate: (_client, _user, given, answer) =>
      answer(null, password === null || samePassword(given?.toString() ?? '', password)),
    // A subscriber that has stopped reading is dropped before it holds up the others for long.
    drainTimeout: 5000,
  });
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    broker.handle(socket);
  });
  server.maxConnections = MAX_CLIENTS;

  const connection: BrokerConnection = {
    publish: ({ topic, payload, retain }, accepted) =>
      broker.publish(
        { cmd: 'publish', topic, payload: bytesOf(payload, retain), qos: 1, retain, dup: false },
        accepted,
      ),
    async close() {
      server.close();
      await new Promise<void>((resolve) => broker.close(resolve));
      for (const socket of sockets) socket.destroy();
    },
  };

  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    await connection.close();
    throw listenError('MQTT port', host, port, '--mqtt-port', error);
  }
  await new Promise<void>((subscribed) =>
    broker.subscribe(
      DOWNLINK_TOPICS,
      (packet, next) => {
        events.downlink(packet.topic, Buffer.from(packet.payload));
        next();
      },
      subscribed,
    ),
  );
  events.connected(connection);
  return { port: (server.address() as AddressInfo).port, close: connection.close };
}
