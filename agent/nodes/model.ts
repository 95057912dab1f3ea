import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import { UserError } from '../domain/errors';
import { isFields, parseJson } from '../sources/values';
import { counted, onInput } from './support/agent-node';
import type { Answer, Question } from './support/model-worker';
import { type Field, text } from './support/settings';

interface Settings extends NodeDef {
  call: Field;
  /** A JSON object. */
  parameters: Field;
}

const MAX_WAITING = 1000;

/** JSON from an `mqtt in` node may still be text. Any other payload, such as a timestamp, only triggers. */
function parametersIn(payload: unknown): object {
  const written = typeof payload === 'string' || Buffer.isBuffer(payload) ? payload.toString().trim() : '';
  if (!written.startsWith('{')) return isFields(payload) && !Buffer.isBuffer(payload) ? payload : {};
  const parsed = parseJson(written);
  if (!isFields(parsed)) throw new UserError('The parameters are not valid JSON.');
  return parsed;
}

export = function register(RED: NodeAPI): void {
  function Model(this: Node, settings: Settings): void {
    RED.nodes.createNode(this, settings);
    const waiting: ((answer: Answer) => void)[] = [];
    let worker: Worker | null = null;
    let computed = 0;

    const startWorker = (): Worker =>
      new Worker(join(__dirname, 'support', 'model-worker.js'))
        .on('message', (answer: Answer) => waiting.shift()?.(answer))
        .on('error', ({ message }) => {
          worker = null;
          for (const settle of waiting.splice(0)) settle({ error: message });
        });

    onInput(this, (msg, send, done) => {
      if (waiting.length >= MAX_WAITING)
        throw new UserError(`${MAX_WAITING} questions wait already; ask more slowly.`);
      const parameters = { ...parametersIn(settings.parameters), ...parametersIn(msg.payload) };
      (worker ??= startWorker()).postMessage({
        call: text(settings.call) ?? 'plan',
        parameters,
      } satisfies Question);
      waiting.push((answer) => {
        if ('error' in answer) {
          this.status({ fill: 'red', shape: 'ring', text: 'refused' });
          return done(new UserError(answer.error));
        }
        this.status(counted(++computed, 'computed'));
        msg.payload = answer.result;
        send(msg);
        done();
      });
    });
    this.on('close', (done: () => void) => void Promise.resolve(worker?.terminate()).finally(done));
  }
  RED.nodes.registerType('chirpmeter-model', Model);
};
