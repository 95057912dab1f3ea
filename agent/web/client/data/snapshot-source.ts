// Answers the views' questions from what a one-file report carries.
import { useMemo } from 'preact/hooks';
import type { DevicePage, DeviceQuery, DeviceRow } from '../../../analysis/report';
import type { Answer, Params, Question, Snapshot } from '../../api';
import type { Reply, Source } from './source';

/** Ascending. The snapshot's rows come sorted by name. */
const SORT_KEYS: Record<
  NonNullable<DeviceQuery['sort']>,
  (row: DeviceRow, index: number) => number | null
> = {
  name: (_row, index) => index,
  delivery: (row) => row.delivery,
  snr: (row) => row.snrMean,
  lastSeen: (row) => row.lastSeenMs && -row.lastSeenMs,
  received: (row) => -row.received,
};

function pageOf(rows: DeviceRow[], query: DeviceQuery): DevicePage {
  const { search = '', sort = 'name', reverse = false, offset = 0, limit = rows.length } = query;
  const wanted = search.trim().toLowerCase();
  const sign = reverse ? -1 : 1;
  const matches = rows
    .filter(({ id, name }) => `${id}\n${name ?? ''}`.toLowerCase().includes(wanted))
    .map((row, index) => ({ row, key: sign * (SORT_KEYS[sort](row, index) ?? sign * Number.MAX_VALUE) }))
    .sort((a, b) => a.key - b.key);
  return {
    total: matches.length,
    offset,
    devices: matches.slice(offset, offset + limit).map(({ row }) => row),
  };
}

type Lookups = { [Name in Question]?: (params: Params<Name>) => Answer<Name> | undefined };

export function snapshotSource(snapshot: Snapshot): Source {
  const lookups: Lookups = {
    devices: (query) => pageOf(snapshot.rows, query),
    device: ({ id }) => snapshot.details.find((device) => device.id === id),
    estimate: (params) =>
      snapshot.estimates.find(({ question }) => JSON.stringify(question) === JSON.stringify(params))?.answer,
    compare: ({ first, second }) =>
      snapshot.comparisons.find((pair) => pair.first === first && pair.second === second),
  };
  function useAnswer<Name extends Question>(name: Name, params: Params<Name>): Reply<Answer<Name>> {
    return useMemo(() => {
      const answer = lookups[name]?.(params) ?? null;
      return { answer, error: answer === null ? 'Left out of this file, to keep it small.' : null };
    }, [name, JSON.stringify(params)]);
  }
  return { live: false, useAnswer };
}
