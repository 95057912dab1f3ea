import type { NodeAPI } from 'node-red';
import { UserError } from '../domain/errors';
import { deviceOfDownlinkTopic } from '../runtime/mqtt/topics';
import { readDownlinkRequest } from '../runtime/downlink-request';
import { type Behaviour, type NodeContext, counted, registerAgentNode } from './support/agent-node';
import { type Field, numberIn, text } from './support/settings';

interface Settings {
  device: Field;
  fPort: Field;
}

function create({ settings, agent }: NodeContext<Settings>): Behaviour {
  const fPort = numberIn(settings.fPort, 'The port', 1, 223) ?? 1;
  let queued = 0;
  return {
    input(msg, _send, done) {
      const device = text(settings.device) ?? msg['device'] ?? deviceOfDownlinkTopic(String(msg.topic));
      if (typeof device !== 'string') {
        throw new UserError(
          'Name the device in the node, in msg.device, or by the topic chirpmeter/device/<id>/down.',
        );
      }
      agent.queueDownlink(device, readDownlinkRequest(msg.payload, fPort)).then(() => {
        queued++;
        done();
      }, done);
    },
    status: () => counted(queued, 'queued'),
  };
}

export = (RED: NodeAPI): void => registerAgentNode(RED, 'chirpmeter-downlink', create);
