import { AGENT, HOST, isPort, matching, optional, registerNode } from './dialog';

const portOrOff = optional((text) => text === 'off' || isPort(text), 'a port, or off');

registerNode('gateway', {
  icon: 'font-awesome/fa-wifi',
  inputs: 0,
  defaults: {
    agent: AGENT,
    host: HOST,
    udpPort: portOrOff,
    stationPort: portOrOff,
    subBand: matching(/^[1-8]$/, 'a sub-band from 1 to 8'),
    forward: matching(/^(\[[\da-f:.]+\]|[^\s:/]+):\d{1,5}$/i, 'HOST:PORT'),
    allowedGateways: matching(/^([\s,]*([\da-f]{2}[:-]?){8})+[\s,]*$/i, 'gateway EUIs of 16 hex digits'),
  },
});
