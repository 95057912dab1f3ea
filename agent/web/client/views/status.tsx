import type { JSX } from 'preact';
import type { Overview } from '../../../analysis/report';
import { formatDuration } from '../../../domain/duration';
import type { LoggedFrame, Pulse } from '../../api';
import type { GatewayStatus, ServiceStatus } from '../../status';
import { useAnswer } from '../data/source';
import { UNKNOWN, ago, count, decimal, joined, megahertz, plural, timeOfDay } from '../format';
import { Downlinks } from '../network/downlinks';
import { Skipped } from '../network/skipped';
import { Card } from '../parts/card';
import { Facts } from '../parts/facts';
import { Signed } from '../parts/sign';
import { type Column, Pair, Table } from '../parts/table';
import { Title } from '../parts/title';

const SERVICE_STATES = {
  up: ['works', 'Up'],
  connecting: ['unsure', 'Connecting'],
  down: ['fails', 'Down'],
} as const;

/** Gateways call in every 10 to 30 seconds. */
const GATEWAY_QUIET_MS = 120_000;

function Service({ title, service }: { title: string; service: ServiceStatus | null }): JSX.Element {
  if (service === null) return <Card title={title}>This flow uses none.</Card>;
  const [tone, word] = SERVICE_STATES[service.state];
  return (
    <Card title={title}>
      <Signed tone={tone}>
        <b>{word}</b> <small>{service.description}</small>
      </Signed>
      {service.problem && <p>{service.problem}</p>}
      {service.waiting > 0 && <p>{plural(service.waiting, 'result')} waiting on disk.</p>}
    </Card>
  );
}

function Gateways({ pulse: { status, clockMs } }: { pulse: Pulse }): JSX.Element {
  const state = ({ lastSeenMs, reachable }: GatewayStatus): JSX.Element => {
    if (clockMs - lastSeenMs > GATEWAY_QUIET_MS) return <Signed tone="fails">Silent</Signed>;
    return reachable ? <Signed tone="works">Connected</Signed> : <Signed tone="unsure">Uplinks only</Signed>;
  };
  const columns: Column<GatewayStatus>[] = [
    {
      title: 'Gateway',
      cell: ({ id, protocol }) => <Pair main={<span class="id">{id}</span>} sub={protocol} />,
    },
    { title: 'State', text: true, cell: state },
    { title: 'Last heard', cell: ({ lastSeenMs }) => ago(lastSeenMs, clockMs) },
  ];
  return (
    <Card title="Gateways">
      {status.gateways.length > 0 ? (
        <Table atFirst={10} label="Connected gateways" columns={columns} rows={status.gateways} />
      ) : (
        <p>None talks to this agent directly. Behind a network server that is as it should be.</p>
      )}
    </Card>
  );
}

const FRAME_COLUMNS: Column<LoggedFrame>[] = [
  { title: 'Time', cell: ({ timeMs }) => timeOfDay(timeMs) },
  {
    title: 'Device',
    text: true,
    cell: ({ id, name, trust }) => (
      <bdi>{joined(name || (id ?? UNKNOWN), trust === 'unverified' && 'unverified')}</bdi>
    ),
  },
  { title: 'Counter', cell: ({ fCnt }) => fCnt ?? UNKNOWN },
  { title: 'Port', minor: true, cell: ({ fPort }) => fPort ?? UNKNOWN },
  { title: 'SF', cell: ({ sf }) => sf ?? UNKNOWN },
  { title: 'MHz', minor: true, cell: ({ frequencyHz }) => megahertz(frequencyHz) },
  { title: 'SNR, dB', cell: ({ snrDb }) => decimal(snrDb) },
  { title: 'RSSI, dBm', minor: true, cell: ({ rssiDbm }) => decimal(rssiDbm, 0) },
  { title: 'Whole frame, bytes', minor: true, cell: ({ sizeBytes }) => count(sizeBytes) },
  { title: 'Gateways', minor: true, cell: ({ gateways }) => count(gateways) },
];

function FrameLog(): JSX.Element {
  const frames = useAnswer('frames', {}).answer ?? [];
  return (
    <Card title="Frame log" note="Newest first. Pause the page to read it.">
      {frames.length > 0 ? (
        <Table atFirst={15} label="Frame log" columns={FRAME_COLUMNS} rows={frames} />
      ) : (
        <p>No frame has come since the agent started. Press button two on a test node to send one.</p>
      )}
    </Card>
  );
}

export function StatusView({ pulse, overview }: { pulse: Pulse; overview: Overview }): JSX.Element {
  const { name, startedMs, accepting, listeners, broker, database, counters, network } = pulse.status;
  return (
    <>
      <Title
        title="Status"
        note={joined(name, pulse.region, `running for ${formatDuration(pulse.clockMs - startedMs)}`)}
      >
        <a class="button" href="health">
          Health
        </a>
        <a class="button" href="metrics">
          Metrics
        </a>
      </Title>
      <div class="columns three">
        <Card title="Uplinks">
          <Signed tone={accepting ? 'works' : 'fails'}>
            <b>{accepting ? 'Accepted' : 'Not accepted'}</b>
            {listeners.map((listener) => (
              <small key={listener}>{listener}</small>
            ))}
          </Signed>
        </Card>
        <Service title="Broker" service={broker} />
        <Service title="Database" service={database} />
      </div>
      <Card title="Since the start">
        <Facts
          facts={[
            ['Receptions', count(counters.receptions)],
            ['Frames stored', count(counters.uplinks)],
            ['Shed under overload', count(counters.shed)],
            ['Held: restart or replay?', count(network.held)],
            ['MQTT messages', count(counters.published)],
          ]}
        />
      </Card>
      <Gateways pulse={pulse} />
      <Downlinks pulse={pulse} />
      <Skipped overview={overview} />
      <FrameLog />
    </>
  );
}
