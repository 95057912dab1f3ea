import { AGENT, between, registerNode } from './dialog';

registerNode('survey', {
  icon: 'font-awesome/fa-map-marker',
  defaults: { agent: AGENT, intervalS: between(0, 86_400), announce: { value: false } },
});
