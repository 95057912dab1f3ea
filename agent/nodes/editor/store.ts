import { AGENT, registerNode } from './dialog';

registerNode('store', {
  icon: 'font-awesome/fa-database',
  outputs: 2,
  outputLabels: ['new frames of known devices', 'joins, gateway reports, unverified frames'],
  defaults: { agent: AGENT, fleet: { value: false } },
});
