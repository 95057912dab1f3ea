import { AGENT, between, registerNode } from './dialog';

registerNode('estimate', {
  icon: 'font-awesome/fa-signal',
  defaults: { agent: AGENT, intervalS: between(0, 86_400), announce: { value: false } },
});
