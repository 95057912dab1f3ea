// Prometheus' text format. There is no series per device: 10,000 devices would swamp a small server.
import type { Overview } from '../analysis/report';
import type { AgentStatus } from './status';

export const METRICS_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

type Sample = [labels: Record<string, string | number>, value: number | boolean | null];

function labelText(labels: Sample[0]): string {
  const pairs = Object.entries(labels).map(
    ([name, value]) => `${name}="${String(value).replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`,
  );
  return pairs.length === 0 ? '' : `{${pairs.join(',')}}`;
}

/** A sample whose value is unknown is left out. */
function family(name: string, help: string, samples: Sample[] | Sample[1]): string {
  const fullName = `chirpmeter_${name}`;
  const lines = (Array.isArray(samples) ? samples : [[{}, samples] satisfies Sample])
    .filter(([, value]) => value !== null)
    .map(([labels, value]) => `${fullName}${labelText(labels)} ${Number(value)}\n`);
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  return `# HELP ${fullName} ${help}\n# TYPE ${fullName} ${type}\n${lines.join('')}`;
}

function agentMetrics(status: AgentStatus): string[] {
  const { counters, broker, database } = status;
  const services = Object.entries({ broker, database });
  return [
    family('accepting', 'Whether uplinks are accepted.', status.accepting),
    family('start_time_seconds', 'When the agent started.', status.startedMs / 1000),
    family('warnings', 'Conditions that need attention, such as a full disk.', status.warnings.length),
    family('receptions_total', 'Copies of frames that came in since the start.', counters.receptions),
    family('uplinks_total', 'Frames stored and counted since the start.', counters.uplinks),
    family('shed_total', 'Input dropped under overload since the start.', counters.shed),
    family('downlinks_total', 'Downlinks handed to gateways since the start.', counters.downlinks),
    family('published_total', 'MQTT messages published since the start.', counters.published),
    family(
      'downlink_errors_total',
      'Downlinks that a gateway refused.',
      status.downlinkErrors.map(({ gatewayId, error, count }) => [{ gateway: gatewayId, error }, count]),
    ),
    family(
      'service_up',
      'Whether the broker or database is reachable.',
      services.map(([service, state]) => [{ service }, state && state.state === 'up']),
    ),
    family(
      'service_waiting',
      'Results that wait on disk for the broker or database.',
      services.map(([service, state]) => [{ service }, state && state.waiting]),
    ),
    family(
      'gateway_last_seen_seconds',
      'When a gateway last spoke to this agent.',
      status.gateways.map(({ id, protocol, lastSeenMs }) => [{ gateway: id, protocol }, lastSeenMs / 1000]),
    ),
    family('resident_memory_bytes', 'Memory of the process.', process.memoryUsage.rss()),
  ];
}

function serverMetrics({ network }: AgentStatus): string[] {
  return [
    family('queue_waiting', 'Application downlinks that wait for an uplink.', network.queued),
    family('queue_sent_total', 'Transmissions of application downlinks.', network.sent),
    family(
      'queue_acknowledged_total',
      'Application downlinks that a device acknowledged.',
      network.acknowledged,
    ),
    family('queue_abandoned_total', 'Application downlinks that were given up.', network.abandoned),
    family('frames_held', 'Frames that wait to be shown a restart or a replay.', network.held),
    family(
      'unanswered_total',
      'Frames that called for an answer and got none.',
      Object.entries(network.unanswered).map(([cause, count]) => [{ cause }, count]),
    ),
  ];
}

function reportMetrics({ totals, skipped, gateways, load }: Overview): string[] {
  return [
    family('devices', 'Devices heard.', totals.devices),
    family('surveys', 'Survey runs heard of.', totals.surveys),
    family('frames_received_total', 'Frames received, each counted once.', totals.received),
    family('frames_sent', 'Frames that devices sent, by their counters.', totals.sent),
    family('delivery_ratio', 'The share of sent frames that arrived.', totals.delivery),
    family(
      'skipped_total',
      'Input that gave no uplink.',
      Object.entries(skipped).map(([reason, count]) => [{ reason }, count]),
    ),
    family(
      'gateway_frames_total',
      'Frames that a gateway brought.',
      gateways.map(({ gatewayId, received }) => [{ gateway: gatewayId }, received]),
    ),
    family(
      'channel_load',
      'Airtime offered per unit of time.',
      load.channels.map((channel) => [{ frequency_hz: channel.frequencyHz }, channel.load]),
    ),
  ];
}

export function renderMetrics(status: AgentStatus, overview: Overview): string {
  return [...agentMetrics(status), ...serverMetrics(status), ...reportMetrics(overview)].join('');
}
