// The one-file report: the live page's views as one document that reads, and prints, from top to bottom.
import type { JSX } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import type { Snapshot } from '../../api';
import { Densities } from '../charts/densities';
import { snapshotSource } from '../data/snapshot-source';
import { SourceContext } from '../data/source';
import { DeviceList } from '../devices/device-list';
import { DeviceTable } from '../devices/device-table';
import { dateTime, joined, percent } from '../format';
import { deviceName, titled } from '../names';
import { Network } from '../network/network';
import { Skipped } from '../network/skipped';
import { Card } from '../parts/card';
import { Title } from '../parts/title';
import { type Route, linkTo, useRoute } from '../route';
import { Survey } from '../sites/survey';
import { CompareView } from '../views/compare';
import { DeviceDetail, DeviceView } from '../views/device';
import { SiteView } from '../views/site';
import { Summary, Totals } from '../views/summary';
import { Brand, type ExportItem, ExportMenu, NotFound, SimulatedNotice } from './chrome';

/** So few devices are set out in full, and so many in one table with no search. */
const DEVICES_IN_FULL = 3;
const DEVICES_IN_ONE_TABLE = 20;

function Method({ target }: { target: number }): JSX.Element {
  return (
    <Card title="How to read this report">
      <dl class="glossary">
        <dt>Verdict</dt>
        <dd>
          The lowest spreading factor at which at least {percent(target)} of frames are expected to arrive,
          and the probability that this is so. It holds for the spot, antenna and traffic that were measured.
        </dd>
        <dt>Spreading factor (SF)</dt>
        <dd>
          From SF7 to SF12. Each step reaches further, and about doubles the airtime and energy of a frame.
        </dd>
        <dt>Measured and predicted</dt>
        <dd>
          Measured loss is counted from the numbers that frames carry. Predicted loss comes from a model of
          the link that is fitted to both received and lost frames, so it also covers SFs that were not tried.
        </dd>
        <dt>Interval</dt>
        <dd>
          A range such as 82–95% is meant to hold the true value nine times in ten. More frames narrow it.
        </dd>
        <dt>SNR, RSSI and margin</dt>
        <dd>
          SNR is the signal against the noise; LoRa works well below 0 dB. RSSI is the power received. The
          margin is how far the usual SNR lies above the least that the SF needs.
        </dd>
      </dl>
    </Card>
  );
}

function Devices({ snapshot: { overview, rows, details } }: { snapshot: Snapshot }): JSX.Element {
  const inFull = rows.length <= DEVICES_IN_FULL ? details.filter(({ site }) => site === null) : [];
  const isAlone = rows.length === 1 && overview.surveys.length === 0;
  return (
    <>
      {!isAlone && rows.length > 0 && rows.length <= DEVICES_IN_ONE_TABLE && (
        <Card title="Devices" note="Those that deliver least come first.">
          <DeviceTable rows={rows.toSorted((a, b) => (a.delivery ?? 2) - (b.delivery ?? 2))} />
        </Card>
      )}
      {rows.length > DEVICES_IN_ONE_TABLE && <DeviceList />}
      {inFull.map((device) => (
        <div key={device.id} class="stack">
          {!isAlone && (
            <h2 class="chapter">
              <bdi>{deviceName(device)}</bdi>
            </h2>
          )}
          <DeviceDetail device={device} overview={overview} />
        </div>
      ))}
      {inFull.length === 0 && <Densities charts={overview.charts} />}
    </>
  );
}

function Document({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const { overview, rows, title, sources } = snapshot;
  const { firstSeenMs, lastSeenMs } = overview.totals;
  const sites = titled(overview.surveys);
  return (
    <>
      <p class="cover">
        <b>{title ?? 'LoRaWAN link report'}</b>{' '}
        <small>
          {joined(
            firstSeenMs !== null && `${dateTime(firstSeenMs)} to ${dateTime(lastSeenMs)}`,
            overview.region,
            sources.join(', '),
          )}
        </small>
      </p>
      {rows.length + sites.length === 0 ? (
        <Title title="No frames were found" note="Make the report again from a log that holds uplinks." />
      ) : (
        <Summary overview={overview} rows={rows}>
          {sites.length > 1 && (
            <a class="button" href={linkTo('compare')}>
              Compare runs
            </a>
          )}
        </Summary>
      )}
      {sites.length > 0 && <Survey overview={overview} sites={sites} />}
      {rows.length > 1 && <Totals overview={overview} />}
      <Devices snapshot={snapshot} />
      <Network overview={overview} />
      <Skipped overview={overview} />
      <Method target={overview.target} />
    </>
  );
}

function View({ route, snapshot }: { route: Route; snapshot: Snapshot }): JSX.Element {
  const { overview } = snapshot;
  const sites = titled(overview.surveys);
  const site = sites.find(({ key }) => key === route.params.get('key'));
  switch (route.view) {
    case '':
      return <Document snapshot={snapshot} />;
    case 'site':
      return site ? <SiteView site={site} overview={overview} /> : <NotFound />;
    case 'compare':
      return <CompareView sites={sites} wanted={route.params.get('second')} />;
    case 'device':
      return <DeviceView id={route.params.get('id') ?? ''} overview={overview} back={['', 'Overview']} />;
    default:
      return <NotFound />;
  }
}

export function ReportApp({ snapshot, exports }: { snapshot: Snapshot; exports: ExportItem[] }): JSX.Element {
  const main = useRef<HTMLElement>(null);
  const route = useRoute(main);
  const source = useMemo(() => snapshotSource(snapshot), [snapshot]);
  return (
    <SourceContext.Provider value={source}>
      <header class="masthead">
        <Brand />
        <div class="actions">
          <button type="button" onClick={() => print()}>
            Print
          </button>
          {exports.length > 0 && <ExportMenu items={exports} />}
        </div>
      </header>
      {snapshot.simulated && <SimulatedNotice />}
      <main class="stack" tabIndex={-1} ref={main}>
        <View key={`${route.view}?${route.params.toString()}`} route={route} snapshot={snapshot} />
      </main>
      <footer>
        Made with Chirpmeter on {dateTime(snapshot.createdMs)}. Time zone:{' '}
        {Intl.DateTimeFormat().resolvedOptions().timeZone}.
      </footer>
    </SourceContext.Provider>
  );
}
