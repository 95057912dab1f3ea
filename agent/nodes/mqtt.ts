import type { NodeAPI } from 'node-red';
import { UserError } from '../domain/errors';
import { isLoopback } from '../runtime/access';
import { DEFAULT_HOST, DEFAULT_MQTT_PORT, MQTT_SCHEMES } from '../runtime/host-settings';
import { type BrokerChoice, Publisher } from '../runtime/mqtt/publisher';
import { isPublishable } from '../runtime/mqtt/topics';
import { type Behaviour, type NodeContext, counted, registerAgentNode } from './support/agent-node';
import { type Field, port, serverUrl, text } from './support/settings';

interface Settings {
  url: Field;
  host: Field;
  port: Field;
  caFile: Field;
  certFile: Field;
  keyFile: Field;
}

function chooseBroker({ node, settings, host }: NodeContext<Settings>): BrokerChoice {
  const password = node.credentials?.['password'];
  const url = serverUrl(settings.url, password, 'MQTT', MQTT_SCHEMES) ?? host.mqtt;
  if (url) {
    return {
      url,
      caFile: text(settings.caFile) ?? host.mqttCa ?? null,
      certFile: text(settings.certFile) ?? host.mqttCert ?? null,
      keyFile: text(settings.keyFile) ?? host.mqttKey ?? null,
    };
  }
  const embedded = {
    host: text(settings.host) ?? host.host ?? DEFAULT_HOST,
    port: port(settings.port, 'The MQTT port') ?? host.mqttPort ?? DEFAULT_MQTT_PORT,
    password: password || (host.password ?? null),
  };
  if (embedded.password === null && !isLoopback(embedded.host)) {
    throw new UserError(`A broker on ${embedded.host} needs a password; set one in the node.`);
  }
  return embedded;
}

function create(context: NodeContext<Settings>): Behaviour {
  const { node, agent, start } = context;
  const choice = chooseBroker(context);
  const publisher = new Publisher(agent, (topic, payload) =>
    node.send({ topic, payload: payload.toString() }),
  );
  start('mqtt', publisher.start(choice));
  return {
    input(msg, _send, done) {
      const { topic, payload } = msg;
      if (!isPublishable(topic)) throw new UserError('msg.topic must be an MQTT topic without wildcards.');
      const body =
        typeof payload === 'string' || Buffer.isBuffer(payload)
          ? payload.toString()
          : JSON.stringify(payload ?? null);
      publisher.publish({ topic, payload: body, retain: msg['retain'] === true });
      done();
    },
    status() {
      const { state, waiting } = publisher.status();
      if (state === 'up' && waiting === 0) return { fill: 'green', shape: 'dot', text: 'connected' };
      return { ...counted(waiting, 'waiting'), fill: state === 'down' ? 'red' : 'yellow', shape: 'ring' };
    },
    close: () => publisher.close(),
  };
}

export = (RED: NodeAPI): void => registerAgentNode(RED, 'chirpmeter-mqtt', create, ['password']);
