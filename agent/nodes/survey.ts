import type { NodeAPI } from 'node-red';
import { SURVEY_PORT } from '../domain/survey';
import { type Behaviour, type NodeContext, registerAgentNode } from './support/agent-node';
import { type ResultSettings, deviceResultNode } from './support/device-result';

/** Keeps the retained message small however long a test node is in use. */
const EARLIER_RUNS = 15;

function create(context: NodeContext<ResultSettings>): Behaviour {
  const { ledger } = context.agent;
  return deviceResultNode(context, {
    leaf: 'survey',
    concerns: (fPort) => fPort === SURVEY_PORT,
    resultOf(id) {
      const runs = ledger.analysis.surveys(id, ledger.nowMs());
      const latest = runs.pop();
      // A site where nothing arrived is learnt of during a later run, so it is never the latest.
      return latest === undefined ? null : { ...latest, earlier: runs.slice(-EARLIER_RUNS) };
    },
  });
}

export = (RED: NodeAPI): void => registerAgentNode(RED, 'chirpmeter-survey', create);
