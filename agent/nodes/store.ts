import type { NodeAPI } from 'node-red';
import { UserError } from '../domain/errors';
import type { Observation } from '../domain/observation';
import { deviceTopic, gatewayTopic, unverifiedTopic } from '../runtime/mqtt/topics';
import type { Folded } from '../runtime/replica';
import { readChirpmeter } from '../sources/messages/chirpmeter';
import { fieldsOf } from '../sources/values';
import {
  type Behaviour,
  type Message,
  type NodeContext,
  counted,
  registerAgentNode,
} from './support/agent-node';

interface Settings {
  /** Also pass on what other agents of the fleet stored. */
  fleet?: boolean;
}

function topicOf(observation: Observation): string | null {
  if (observation.kind === 'gateway') return gatewayTopic(observation.gatewayId);
  if (observation.kind === 'join') return deviceTopic(observation.id, 'join');
  if (observation.kind !== 'uplink' || observation.id === null) return null;
  return observation.trust === 'unverified'
    ? unverifiedTopic(observation.id)
    : deviceTopic(observation.id, 'up');
}

function create({ node, settings, agent }: NodeContext<Settings>): Behaviour {
  const { ledger } = agent;
  let stored = 0;

  const emit = ({ observation, sequence, isNew }: Folded, msg: Message): void => {
    const topic = isNew ? topicOf(observation) : null;
    if (topic === null) return;
    const vouched = observation.kind === 'uplink' && observation.trust !== 'unverified';
    // A copy, since the page still shows the stored value and the next node may change its own.
    Object.assign(msg, { topic, payload: { ...observation }, retain: false, sequence });
    if (vouched) stored++;
    node.send(vouched ? [msg, null] : [null, msg]);
  };
  const listener = (entry: Folded, origin: 'backlog' | 'fleet'): void => {
    if (origin === 'backlog' || settings.fleet) emit(entry, {});
  };
  ledger.listeners.add(listener);

  return {
    input(msg, _send, done) {
      // Checked again, since any node may have changed it and the log is replayed at every start.
      const [observation] =
        readChirpmeter(fieldsOf(msg.payload), { region: agent.settings.region, arrivalMs: null }) ?? [];
      if (observation === undefined)
        throw new UserError('Expected an observation; wire a decode node before this one.');
      ledger.record(observation, (fate) => {
        if (typeof fate === 'object') emit(fate, msg);
        done();
      });
    },
    status() {
      const { state, waiting } = ledger.status();
      if (state === 'down') return { ...counted(waiting, 'waiting'), fill: 'red', shape: 'ring' };
      return counted(stored, 'stored');
    },
    // What is parked comes back as backlog, through the store node of the next deploy.
    stopping() {
      ledger.listeners.delete(listener);
      void ledger.park();
    },
    close: () => ledger.park(),
  };
}

export = (RED: NodeAPI): void => registerAgentNode(RED, 'chirpmeter-store', create);
