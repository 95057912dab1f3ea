import { MQTT_SCHEMES } from '../../runtime/host-settings';
import { AGENT, HOST, PASSWORD, isPort, optional, registerNode, serverUrl } from './dialog';

registerNode('mqtt', {
  icon: 'bridge.svg',
  outputLabels: ['downlink requests'],
  defaults: {
    agent: AGENT,
    url: serverUrl(MQTT_SCHEMES),
    host: HOST,
    port: optional(isPort, 'a port'),
    caFile: optional(),
    certFile: optional(),
    keyFile: optional(),
  },
  credentials: PASSWORD,
});
