import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useAnswer } from '../data/source';
import { count } from '../format';
import { Waiting } from '../parts/title';
import { DeviceTable, type Order } from './device-table';

const PAGE_ROWS = 50;

type Query = Order & { search: string; offset: number };

/** Outlives the list, so that coming back from a device finds it as it was left. */
let lastQuery: Query = { search: '', sort: 'delivery', reverse: false, offset: 0 };

/** Every device, a page at a time. */
export function DeviceList(): JSX.Element {
  const [query, setQuery] = useState(lastQuery);
  const { answer: page, error } = useAnswer('devices', { ...query, limit: PAGE_ROWS });
  const change = (changed: Partial<Query>): void => {
    lastQuery = { ...query, offset: 0, ...changed };
    setQuery(lastQuery);
  };
  const turn = (label: string, offset: number): JSX.Element => {
    const exists = offset >= 0 && offset < (page?.total ?? 0);
    // A disabled button would drop the focus on the last page.
    return (
      <button type="button" aria-disabled={!exists} onClick={() => exists && change({ offset })}>
        {label}
      </button>
    );
  };
  return (
    <section class="card" aria-label="All devices">
      <div class="toolbar">
        <input
          type="search"
          aria-label="Search devices"
          placeholder="Search by name or id"
          value={query.search}
          onInput={(event) => change({ search: event.currentTarget.value })}
        />
        {page && page.total > 0 && (
          <p class="note">
            {count(page.offset + 1)}–{count(page.offset + page.devices.length)} of {count(page.total)}
          </p>
        )}
        {page && page.total > PAGE_ROWS && (
          <div class="actions">
            {turn('Previous', query.offset - PAGE_ROWS)}
            {turn('Next', query.offset + PAGE_ROWS)}
          </div>
        )}
      </div>
      {page === null && <Waiting error={error} />}
      {page?.total === 0 && <p role="status">No device matches. Try a shorter part of its name or id.</p>}
      {page && page.total > 0 && (
        <DeviceTable rows={page.devices} sorting={{ order: query, onOrder: change }} />
      )}
    </section>
  );
}
