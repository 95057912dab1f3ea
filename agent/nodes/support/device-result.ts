// The survey and estimate nodes: a stored frame asks for a fresh result soon, an id for one now.
import { UserError } from '../../domain/errors';
import { deviceTopic } from '../../runtime/mqtt/topics';
import { Refresher } from '../../runtime/refresher';
import { type Behaviour, type Message, type NodeContext, counted } from './agent-node';
import { type Field, numberIn } from './settings';

export interface ResultSettings {
  intervalS: Field;
  /** Send every known device's result at the start, for a broker that has forgotten them. */
  announce?: boolean;
}

export interface ResultKind {
  leaf: 'estimate' | 'survey';
  /** Whether a frame on this port can change the result. */
  concerns(fPort: unknown): boolean;
  /** Null when the device has none. */
  resultOf(id: string, msg: Message): object | null;
}

export function deviceResultNode(
  { node, settings, agent }: NodeContext<ResultSettings>,
  kind: ResultKind,
): Behaviour {
  let sent = 0;
  let closed = false;
  const fill = (id: string, msg: Message): boolean => {
    const payload = kind.resultOf(id, msg);
    if (payload === null) return false;
    Object.assign(msg, { topic: deviceTopic(id, kind.leaf), payload, retain: true });
    sent++;
    return true;
  };
  const roundMs = (numberIn(settings.intervalS, 'The interval', 0, 86_400) ?? 1) * 1000;
  const refresher = new Refresher<Message>(roundMs, (id, msg) => {
    try {
      if (fill(id, msg)) node.send(msg);
    } catch (error) {
      node.error(error, msg);
    }
  });
  if (settings.announce) {
    void agent.ledger.opened.then(() => {
      if (!closed) for (const id of agent.ledger.analysis.deviceIds()) refresher.request(id, {});
    });
  }

  return {
    input(msg, send, done) {
      const { payload } = msg;
      if (typeof payload === 'string') {
        if (!fill(payload, msg))
          throw new UserError(`There is no ${kind.leaf} for the device "${payload.slice(0, 64)}".`);
        // The answer to one question must not replace the device's standing result.
        msg['retain'] = false;
        send(msg);
        return done();
      }
      const { id, fPort } = (payload ?? {}) as { id?: unknown; fPort?: unknown };
      if (typeof id !== 'string' || msg['sequence'] === undefined) {
        throw new UserError("Expected a frame from a store node, or a device's id as text.");
      }
      // The frame is not needed while the message waits.
      msg.payload = null;
      if (kind.concerns(fPort)) refresher.request(id, msg);
      done();
    },
    status: () => counted(sent, 'sent'),
    close() {
      closed = true;
      refresher.close();
    },
  };
}
