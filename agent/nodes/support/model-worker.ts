// The thread behind a model node. A plan takes long enough to make a network server miss its window.
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../domain/errors';
import { coverageCurve, evaluateModel, modelCurve, plan } from '../../planning';

export interface Question {
  call: string;
  parameters: object;
}

export type Answer = { result: unknown } | { error: string };

const CALLS = new Map<string, (parameters: object) => unknown>([
  ['plan', plan],
  ['model', evaluateModel],
  ['curve', modelCurve],
  ['coverage', coverageCurve],
]);

function answer({ call, parameters }: Question): Answer {
  const compute = CALLS.get(call);
  if (compute === undefined)
    return { error: `Unknown call "${call}"; choose from ${[...CALLS.keys()].join(', ')}.` };
  try {
    return { result: compute(parameters) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

parentPort?.on('message', (question: Question) => parentPort?.postMessage(answer(question)));
