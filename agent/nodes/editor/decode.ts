import { AGENT, between, registerNode } from './dialog';

registerNode('decode', {
  icon: 'font-awesome/fa-unlock-alt',
  outputs: 2,
  outputLabels: ['frames of known devices', 'everything else'],
  defaults: { agent: AGENT, waitMs: between(0, 800) },
});
