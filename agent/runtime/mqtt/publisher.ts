// An agent's presence on MQTT: the embedded broker or a client of another, behind one outbox.
import { withoutCredentials } from '../../domain/url';
import type { ServiceStatus } from '../../web/status';
import type { Agent } from '../agent';
import type { BrokerClientOptions } from './broker-client';
import type { BrokerConnection, BrokerEvents, Message } from './connection';
import type { EmbeddedBrokerOptions } from './embedded-broker';
import { Outbox } from './outbox';
import { statusTopic } from './topics';

export type BrokerChoice =
  EmbeddedBrokerOptions | Pick<BrokerClientOptions, 'url' | 'caFile' | 'certFile' | 'keyFile'>;

const CLOSE_WAIT_MS = 1000;

export class Publisher {
  private readonly outbox: Outbox;
  private connection: BrokerConnection | null = null;
  private broker: { close(): Promise<void> } | null = null;
  private description = 'Embedded broker';

  constructor(
    private readonly agent: Agent,
    private readonly downlink: BrokerEvents['downlink'],
  ) {
    const { monitor } = agent;
    this.outbox = new Outbox(agent.ledger.spool, {
      shed(count) {
        monitor.counters.shed += count;
        monitor.notice(
          'outbox-full',
          'The queue for the broker is full; further results are stored but not published.',
        );
      },
      problem: (message) => monitor.warn('outbox', message),
    });
    monitor.broker = () => this.status();
  }

  /** Resolves with the port of an embedded broker. Another broker is not waited for. */
  async start(choice: BrokerChoice): Promise<number | void> {
    const { monitor, ledger } = this.agent;
    const events: BrokerEvents = {
      connected: (connection) => {
        this.connection = connection;
        monitor.warn('broker', null);
        connection.publish(this.presence(true), () => undefined);
        this.outbox.connect(connection);
      },
      lost: (reason) => {
        this.connection = null;
        monitor.warn('broker', `The broker ${this.description} is away: ${reason}. Results wait on disk.`);
        this.outbox.disconnect();
      },
      downlink: this.downlink,
    };
    // Only the one in use is loaded, which shortens the start and saves memory.
    if ('url' in choice) {
      const { connectToBroker } = require('./broker-client') as typeof import('./broker-client');
      const identity = {
        clientId: `chirpmeter-${ledger.spool.agentId.slice(0, 8)}`,
        will: this.presence(false),
      };
      this.description = withoutCredentials(choice.url);
      this.broker = connectToBroker({ ...choice, ...identity, sharedSubscription: ledger.isShared }, events);
      return;
    }
    const { startEmbeddedBroker } = require('./embedded-broker') as typeof import('./embedded-broker');
    const broker = await startEmbeddedBroker(choice, events);
    this.broker = broker;
    this.description = `Embedded broker on ${choice.host}:${broker.port}`;
    return broker.port;
  }

  publish(message: Message): void {
    this.agent.monitor.counters.published++;
    this.outbox.publish(message);
  }

  status(): ServiceStatus {
    const problem = this.agent.monitor.warning('broker');
    const away = problem === null ? 'connecting' : 'down';
    return {
      description: this.description,
      state: this.connection ? 'up' : away,
      problem,
      waiting: this.outbox.waiting,
    };
  }

  async close(): Promise<void> {
    // A broker acknowledges in order, so once it has the farewell it has all that went before.
    await new Promise<void>((resolve) => {
      if (this.connection === null) return resolve();
      setTimeout(resolve, CLOSE_WAIT_MS).unref();
      this.connection.publish(this.presence(false), resolve);
    });
    await this.broker?.close();
    this.outbox.disconnect();
    this.agent.monitor.broker = null;
    this.agent.monitor.warn('broker', null);
  }

  private presence(online: boolean): Message {
    const { name, region } = this.agent.settings;
    const payload = { name, region, online, startedMs: this.agent.monitor.startedMs };
    return { topic: statusTopic(name), payload: JSON.stringify(payload), retain: true };
  }
}
