import type { NodeAPI } from 'node-red';
import type { WhatIf } from '../analysis/report';
import { type Behaviour, type NodeContext, registerAgentNode } from './support/agent-node';
import { type ResultSettings, deviceResultNode } from './support/device-result';

function create(context: NodeContext<ResultSettings>): Behaviour {
  return deviceResultNode(context, {
    leaf: 'estimate',
    concerns: () => true,
    resultOf: (id, msg) =>
      context.agent.ledger.analysis.estimate(id, (msg['whatIf'] ?? undefined) as WhatIf | undefined),
  });
}

export = (RED: NodeAPI): void => registerAgentNode(RED, 'chirpmeter-estimate', create);
