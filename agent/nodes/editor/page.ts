import { AGENT, PASSWORD, matching, registerNode } from './dialog';

registerNode('page', {
  icon: 'font-awesome/fa-bar-chart',
  inputs: 0,
  outputs: 0,
  defaults: { agent: AGENT, path: matching(/^\/?[\w-]+(\/[\w-]+)*\/?$/, 'a path such as /chirpmeter') },
  credentials: PASSWORD,
});
