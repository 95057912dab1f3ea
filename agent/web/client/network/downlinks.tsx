import type { JSX } from 'preact';
import type { UnansweredCause } from '../../../domain/downlink';
import type { Pulse } from '../../api';
import { ago, count, joined } from '../format';
import { Card } from '../parts/card';
import { Facts } from '../parts/facts';
import { type Column, Pair, Table } from '../parts/table';

const TX_ERROR_HINTS = new Map(
  Object.entries({
    TOO_LATE: 'It reached the gateway after its receive window. Check the delay between agent and gateway.',
    TOO_EARLY: 'It was timed too far ahead. The gateway may have restarted.',
    COLLISION_PACKET: 'Another downlink was already booked for that time.',
    COLLISION_BEACON: 'A beacon was booked for that time.',
    TX_FREQ: 'The gateway cannot send on that frequency. Check that both use the same region.',
    TX_POWER: 'The gateway cannot send at that power. Check its power table.',
    GPS_UNLOCKED: 'The gateway has no GPS time.',
  }),
);

const UNANSWERED_HINTS: Record<UnansweredCause, string> = {
  'no-gateway': 'No gateway that heard the frame could take a downlink, or the database was away.',
  'outside-region': 'The frame came on a frequency outside the region. Check --region.',
  'duty-cycle': 'The gateway had no airtime left. Ask for fewer acknowledgements.',
  'too-large': 'The answer did not fit the data rate of either receive window.',
  'counter-used-up': 'The downlink counter ran out. Give the device new keys.',
  'gateway-refused': 'The gateway refused it, and no receive window was left.',
  'not-claimed': 'Another agent answered first, or the counter could not be stored.',
};

interface Failure {
  name: string;
  where: string;
  times: number;
  hint: string | undefined;
}

const COLUMNS: Column<Failure>[] = [
  { title: 'Failure', cell: ({ name, where }) => <Pair main={<span class="id">{name}</span>} sub={where} /> },
  { title: 'Count', cell: ({ times }) => count(times) },
  { title: 'Meaning', text: true, cell: ({ hint }) => hint },
];

export function Downlinks({ pulse: { status, clockMs } }: { pulse: Pulse }): JSX.Element {
  const { network, counters, downlinkErrors } = status;
  const failures: Failure[] = [
    ...downlinkErrors.map(({ error, gatewayId, count: times, lastMs }) => ({
      name: error,
      where: joined(`TX_ACK of ${gatewayId}`, ago(lastMs, clockMs)),
      times,
      hint: TX_ERROR_HINTS.get(error),
    })),
    ...Object.entries(network.unanswered).map(([cause, times]) => ({
      name: cause,
      where: 'A frame went unanswered',
      times,
      hint: UNANSWERED_HINTS[cause as UnansweredCause],
    })),
  ].filter(({ times }) => times > 0);
  return (
    <Card title="Downlinks">
      <Facts
        facts={[
          ['Handed to gateways', count(counters.downlinks)],
          ['Queued', count(network.queued)],
          ['Sent from the queue', count(network.sent)],
          ['Acknowledged', count(network.acknowledged)],
          ['Given up', count(network.abandoned)],
        ]}
      />
      {failures.length > 0 && (
        <Table class="wordy" label="Failed downlinks" columns={COLUMNS} rows={failures} />
      )}
    </Card>
  );
}
