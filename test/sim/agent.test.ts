// The simulator as the gateway of the real agent, which has no path of its own for it.
import t from 'tap';
import { scenarioDevices, simulate } from '../../agent/sim';
import { startAgent } from '../support/agent';
import { AIRTIME_S, atSnr, near, offering } from './support';

t.test('a fast-forwarded run gives the agent the true counts, duty and load', async (t) => {
  const placement = { type: 'disc', radiusM: 1000 };
  const scenario = { duration: '1h', nodes: [offering(0.3, 9, { count: 100, placement })] };
  const agent = await startAgent(t, { devices: scenarioDevices(scenario) });
  const result = await simulate(scenario, { udp: { host: '127.0.0.1', port: agent.udpPort } });
  const { totals, load, skipped } = await agent.reportWhen(
    'every frame',
    (report) => report.totals.received >= result.received,
  );

  t.equal(totals.received, result.received);
  t.same(skipped, {});
  near(t, totals.delivery, result.delivery, 0.01, 'delivery');
  near(t, (totals.lastSeenMs - totals.firstSeenMs) / 1000, 3600, 10, 'seconds');
  t.equal(load.channels.length, 3);
  const mean = (field) => load.channels.reduce((sum, channel) => sum + channel[field], 0) / 3;
  near(t, mean('duty'), (result.received * AIRTIME_S[9]) / 3600 / 3, 0.005, 'duty');
  near(t, mean('load'), (result.sent * AIRTIME_S[9]) / 3600 / 3, 0.008, 'load');
});

t.test('the agent lets nodes join, and acknowledges their frames', async (t) => {
  const scenario = {
    region: 'US915',
    propagation: { fading: 'none' },
    duration: '30m',
    gateways: [{ at: [0, 0] }, { at: [300, 0] }],
    nodes: [{ count: 3, activation: 'otaa', confirmed: true, placement: atSnr(10) }],
  };
  const agent = await startAgent(t, { devices: scenarioDevices(scenario), args: ['--region', 'US915'] });
  const result = await simulate(scenario, { udp: { host: '127.0.0.1', port: agent.udpPort } });
  t.match(result, { joins: { joined: 3 }, confirmed: { sent: 9, acknowledged: 9 } });
  const { devices } = await agent.reportWhen('every frame', ({ totals }) => totals.received >= 9);
  t.same(
    devices.map(({ received, joins, gateways }) => [received, joins, gateways.length]),
    Array(3).fill([3, 1, 2]),
  );
});
