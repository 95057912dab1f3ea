import type { NodeAPI } from 'node-red';
import { UserError } from '../domain/errors';
import type { Observation } from '../domain/observation';
import { DEFAULT_WAIT_MS, Receiver } from '../runtime/receiver';
import { readMessage } from '../sources/message';
import { UNSUPPORTED_FORMAT } from '../sources/messages/unsupported';
import {
  type Behaviour,
  type Message,
  type NodeContext,
  counted,
  registerAgentNode,
} from './support/agent-node';
import { type Field, numberIn } from './support/settings';

interface Settings {
  waitMs: Field;
}

function create({ node, settings, agent }: NodeContext<Settings>): Behaviour {
  let frames = 0;
  let stopping = false;

  const emit = (observations: Observation[], msg: Message): void => {
    for (const observation of observations) {
      const vouched = observation.kind === 'uplink' && observation.trust !== 'unverified';
      const out = Object.assign(observations.length === 1 ? msg : { ...msg }, { payload: observation });
      if (vouched) frames++;
      if (stopping) agent.ledger.record(observation);
      else node.send(vouched ? [out, null] : [null, out]);
    }
  };
  const waitMs = numberIn(settings.waitMs, 'The wait for duplicates', 0, 800) ?? DEFAULT_WAIT_MS;
  const receiver = new Receiver(agent, waitMs, emit);

  return {
    input(msg, _send, done) {
      const topic = typeof msg.topic === 'string' ? msg.topic : undefined;
      const found = readMessage(msg.payload, { topic, region: agent.settings.region, arrivalMs: Date.now() });
      let error: Error | undefined;
      for (const observation of found) {
        const own = found.length === 1 ? msg : { ...msg };
        if (observation.kind === 'uplink') {
          receiver.add(observation, own);
        } else {
          // Other skips are routine and only counted; this one means that the flow is wired wrongly.
          const unread = observation.kind === 'skipped' && observation.reason === UNSUPPORTED_FORMAT;
          if (unread) error = new UserError(observation.detail);
          emit([observation], unread ? { ...own } : own);
        }
      }
      done(error);
    },
    status: () => counted(frames, 'decoded'),
    stopping: () => (stopping = true),
    close: () => receiver.close(),
  };
}

export = (RED: NodeAPI): void => registerAgentNode(RED, 'chirpmeter-decode', create);
