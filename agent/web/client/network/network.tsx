// The channels and gateways that all devices share.
import type { JSX } from 'preact';
import type { ChannelLoad, GatewayReport, Outage, Overview } from '../../../analysis/report';
import { formatDuration } from '../../../domain/duration';
import { CapacityCurve } from '../charts/capacity';
import { useSource } from '../data/source';
import { UNKNOWN, coordinates, count, dateTime, decimal, megahertz, percent, plural } from '../format';
import { Card } from '../parts/card';
import { type Column, Pair, Table } from '../parts/table';
import { linkTo } from '../route';

function loadText(load: number | null): string {
  if (load === null) return UNKNOWN;
  return load > 0 && load < 0.0001 ? '<0.01%' : `${decimal(100 * load, 2)}%`;
}

const CHANNEL_COLUMNS: Column<ChannelLoad>[] = [
  { title: 'MHz', cell: ({ frequencyHz }) => megahertz(frequencyHz) },
  { title: 'Frames', cell: ({ frames }) => count(frames) },
  { title: 'Per hour', minor: true, cell: ({ framesPerHour }) => decimal(framesPerHour) },
  { title: 'Load', cell: ({ load }) => loadText(load) },
  { title: 'Collision loss', cell: ({ delivery }) => percent(delivery === null ? null : 1 - delivery) },
];

function GatewayName({ gateway: { gatewayId, position } }: { gateway: GatewayReport }): JSX.Element {
  const where = position && coordinates(position);
  return (
    <Pair
      main={
        <span class="id" title={gatewayId}>
          {gatewayId}
        </span>
      }
      sub={
        useSource().live ? (
          <a href={linkTo('place-gateway', { id: gatewayId })}>{where ?? 'Give its position'}</a>
        ) : (
          where
        )
      }
    />
  );
}

const GATEWAY_COLUMNS: Column<GatewayReport>[] = [
  { title: 'Gateway', cell: (gateway) => <GatewayName gateway={gateway} /> },
  { title: 'Frames', cell: ({ received }) => count(received) },
  { title: 'SNR, dB', cell: ({ snrMean }) => decimal(snrMean) },
  { title: 'RSSI, dBm', minor: true, cell: ({ rssiMean }) => decimal(rssiMean) },
  {
    title: 'Good CRC',
    minor: true,
    optional: true,
    cell: ({ heard, crcGood }) => percent(heard && crcGood !== null ? crcGood / heard : null),
  },
  { title: 'Downlinks', minor: true, optional: true, cell: ({ transmitted }) => count(transmitted) },
  { title: 'Last heard', minor: true, optional: true, cell: ({ lastSeenMs }) => dateTime(lastSeenMs) },
];

const OUTAGE_COLUMNS: Column<Outage>[] = [
  { title: 'From', cell: ({ fromMs }) => dateTime(fromMs) },
  { title: 'Lasted', cell: ({ fromMs, toMs }) => formatDuration(toMs - fromMs) },
  { title: 'Frames lost', cell: ({ lost }) => count(lost) },
];

function room({ load: { activeDevices, devicesAtTarget }, target }: Overview): string {
  if (devicesAtTarget === null) return 'There is too little timed traffic to say how many devices fit.';
  const heard = activeDevices === 1 ? 'the one heard' : `the ${count(activeDevices)} active ones`;
  return (
    `There is room for about ${plural(devicesAtTarget, 'device')} like ${heard}, ` +
    `before collisions alone take delivery below ${percent(target)}.`
  );
}

export function Network({ overview }: { overview: Overview }): JSX.Element {
  const { load, gateways, outages, target } = overview;
  return (
    <>
      {load.channels.length > 0 && (
        <div class="columns wide">
          <Card title="Load against capacity" note={room(overview)}>
            <CapacityCurve load={load} target={target} />
          </Card>
          <Card title="Channels" note={load.gatewayId && `As gateway ${load.gatewayId} hears them.`}>
            <Table atFirst={16} label="Channels" columns={CHANNEL_COLUMNS} rows={load.channels} />
          </Card>
        </div>
      )}
      {gateways.length > 0 && (
        <Card title="Gateways">
          <Table atFirst={8} label="Gateways" columns={GATEWAY_COLUMNS} rows={gateways} />
        </Card>
      )}
      {outages.length > 0 && (
        <Card
          title="Outages"
          note="Nothing was heard from any device. These losses are kept out of the verdicts. The worst comes first."
        >
          <Table
            atFirst={5}
            label="Outages"
            columns={OUTAGE_COLUMNS}
            rows={outages.toSorted((a, b) => b.lost - a.lost)}
          />
        </Card>
      )}
    </>
  );
}
