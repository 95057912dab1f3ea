import { AGENT, between, optional, registerNode } from './dialog';

registerNode('downlink', {
  icon: 'font-awesome/fa-reply',
  align: 'right',
  outputs: 0,
  defaults: { agent: AGENT, device: optional(), fPort: between(1, 223) },
});
