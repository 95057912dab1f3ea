import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { DeviceQuery, DeviceRow } from '../../../analysis/report';
import { count, dateTime, decimal, joined, percent } from '../format';
import { deviceName } from '../names';
import { type Column, Pair, Table } from '../parts/table';
import { VerdictLine } from '../parts/verdict';
import { linkTo } from '../route';

export type Order = Required<Pick<DeviceQuery, 'sort' | 'reverse'>>;

function nameCell(row: DeviceRow): JSX.Element {
  const link = (
    <a href={linkTo('device', { id: row.id })}>
      <bdi>{deviceName(row)}</bdi>
    </a>
  );
  return (
    <Pair
      main={link}
      sub={joined(deviceName(row) !== row.id && row.id, row.trust === 'unverified' && 'unverified')}
    />
  );
}

const COLUMNS: (Column<DeviceRow> & { sort?: Order['sort'] })[] = [
  { title: 'Device', sort: 'name', cell: nameCell },
  { title: 'Verdict', text: true, cell: ({ verdict }) => <VerdictLine verdict={verdict} /> },
  {
    title: 'Delivered',
    sort: 'delivery',
    cell: ({ delivery, lastSf }) => (
      <Pair main={percent(delivery)} sub={lastSf !== null && `uses SF${lastSf}`} />
    ),
  },
  {
    title: 'Frames',
    sort: 'received',
    minor: true,
    cell: ({ received, sent }) => <Pair main={count(received)} sub={sent !== null && `of ${count(sent)}`} />,
  },
  { title: 'SNR, dB', sort: 'snr', minor: true, cell: ({ snrMean }) => decimal(snrMean) },
  { title: 'RSSI, dBm', minor: true, cell: ({ rssiMean }) => decimal(rssiMean) },
  { title: 'Last heard', sort: 'lastSeen', minor: true, cell: ({ lastSeenMs }) => dateTime(lastSeenMs) },
];

function sortable(order: Order, onOrder: (order: Order) => void): Column<DeviceRow>[] {
  return COLUMNS.map(({ sort, ...column }) => {
    if (sort === undefined) return column;
    const isCurrent = sort === order.sort;
    const highestFirst = (sort === 'lastSeen' || sort === 'received') !== order.reverse;
    return {
      ...column,
      sorted: isCurrent ? (highestFirst ? 'descending' : 'ascending') : undefined,
      heading: (
        <button
          type="button"
          class="sort"
          onClick={() => onOrder({ sort, reverse: isCurrent && !order.reverse })}
        >
          {column.title}
        </button>
      ),
    };
  });
}

interface DeviceTableProps {
  rows: DeviceRow[];
  sorting?: { order: Order; onOrder: (order: Order) => void };
}

export function DeviceTable({ rows, sorting }: DeviceTableProps): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const shown = useRef(rows);
  // While a row has the focus, figures change but no row moves or leaves.
  const isHeld = Boolean(holder.current?.querySelector('tbody:focus-within'));
  shown.current = isHeld ? shown.current.map((old) => rows.find(({ id }) => id === old.id) ?? old) : rows;
  const columns = sorting ? sortable(sorting.order, sorting.onOrder) : COLUMNS;
  return (
    <div ref={holder}>
      <Table class="devices" label="Devices" columns={columns} rows={shown.current} keyOf={({ id }) => id} />
    </div>
  );
}
