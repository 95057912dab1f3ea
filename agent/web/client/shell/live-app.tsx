import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Overview } from '../../../analysis/report';
import type { Pulse } from '../../api';
import type { AgentStatus } from '../../status';
import { loadWasm } from '../data/agent';
import { useHeartbeat } from '../data/live-source';
import { useAnswer } from '../data/source';
import { DeviceList } from '../devices/device-list';
import { count, plural } from '../format';
import { titled } from '../names';
import { Network } from '../network/network';
import { Title, Waiting } from '../parts/title';
import { Planner } from '../planner';
import { type Route, linkTo, useRoute } from '../route';
import { CompareView } from '../views/compare';
import { DeviceView } from '../views/device';
import { PlaceGatewayView } from '../views/gateway-form';
import { OverviewView } from '../views/overview';
import { SiteView } from '../views/site';
import { EditSiteView, NewSiteView } from '../views/site-form';
import { StatusView } from '../views/status';
import { Brand, type ExportItem, ExportMenu, NotFound, SimulatedNotice } from './chrome';

const TABS = [
  { name: 'Overview', views: ['', 'site', 'new-site', 'edit-site', 'compare'] },
  { name: 'Devices', views: ['devices', 'device'] },
  { name: 'Network', views: ['network', 'place-gateway'] },
  { name: 'Planner', views: ['planner'] },
  { name: 'Status', views: ['status'] },
];

const EXPORTS: ExportItem[] = [
  { name: 'Report', use: 'One HTML file, to send or print', href: 'api/report.html', fileName: '' },
  { name: 'CSV', use: 'Each site and device, per SF', href: 'api/report.csv', fileName: '' },
  { name: 'GeoJSON', use: 'Sites and gateways, for a GIS', href: 'api/report.geojson', fileName: '' },
  { name: 'pcap', use: 'Stored frames, for Wireshark', href: 'api/uplinks.pcap', fileName: '' },
  { name: 'NDJSON', use: 'Stored frames, for chirpmeter report', href: 'api/uplinks', fileName: '' },
  { name: 'JSON', use: 'Every figure of the report', href: 'api/report', fileName: 'chirpmeter-report.json' },
];

function problemsOf({ warnings, broker, database }: AgentStatus): string[] {
  const down = Object.entries({ broker, database }).flatMap(([name, service]) =>
    service?.state === 'down' ? `The ${name} is down. ${service.problem ?? ''}` : [],
  );
  return [...new Set([...warnings, ...down])];
}

function NothingHeard(): JSX.Element {
  return (
    <p class="card">
      <span>
        Nothing has been heard yet. The <a href={linkTo('')}>overview</a> says how to connect a gateway.
      </span>
    </p>
  );
}

function View({ route, overview, pulse }: { route: Route; overview: Overview; pulse: Pulse }): JSX.Element {
  const { totals } = overview;
  const sites = titled(overview.surveys);
  const site = sites.find(({ key }) => key === route.params.get('key'));
  switch (route.view) {
    case '':
      return <OverviewView overview={overview} status={pulse.status} />;
    case 'site':
      return site ? <SiteView site={site} overview={overview} /> : <NotFound />;
    case 'new-site':
      return <NewSiteView overview={overview} />;
    case 'edit-site':
      return site ? <EditSiteView site={site} overview={overview} /> : <NotFound />;
    case 'compare':
      return <CompareView sites={sites} wanted={route.params.get('second')} />;
    case 'device':
      return (
        <DeviceView id={route.params.get('id') ?? ''} overview={overview} back={['devices', 'Devices']} />
      );
    case 'devices':
      return (
        <>
          <Title
            title={plural(totals.devices, 'device')}
            note={
              totals.unverifiedDevices > 0 &&
              `${count(totals.unverifiedDevices)} unverified: no key is known, so they are told apart by DevAddr alone.`
            }
          />
          {totals.devices > 0 ? <DeviceList /> : <NothingHeard />}
        </>
      );
    case 'network':
      return (
        <>
          <Title title="Network" note="How full the channels are, and what each gateway hears." />
          {totals.received === 0 && <NothingHeard />}
          <Network overview={overview} />
        </>
      );
    case 'place-gateway': {
      const gateway = overview.gateways.find(({ gatewayId }) => gatewayId === route.params.get('id'));
      return gateway ? <PlaceGatewayView gateway={gateway} overview={overview} /> : <NotFound />;
    }
    case 'planner':
      return (
        <>
          <Title
            title="Planner"
            note="How many devices one gateway can serve. The model runs in this browser."
          />
          <Planner loadWasm={loadWasm} region={pulse.region} survey={overview.pathLoss} />
        </>
      );
    case 'status':
      return <StatusView pulse={pulse} overview={overview} />;
    default:
      return <NotFound />;
  }
}

export function LiveApp(): JSX.Element {
  const main = useRef<HTMLElement>(null);
  const route = useRoute(main);
  const [paused, setPaused] = useState(false);
  const { pulse, connected } = useHeartbeat(paused);
  const { answer: overview, error } = useAnswer('overview', {});
  const state = paused ? 'Paused' : connected ? 'Live' : 'Offline';
  return (
    <>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="masthead">
        <Brand />
        <nav aria-label="Views">
          {TABS.map(({ name, views }) => (
            <a
              key={name}
              href={linkTo(views[0] ?? '')}
              aria-current={views.includes(route.view) ? 'page' : undefined}
            >
              {name}
            </a>
          ))}
        </nav>
        <div class="actions">
          <span class={`beat ${state.toLowerCase()}`}>{state}</span>
          <button type="button" onClick={() => setPaused(!paused)}>
            {paused ? 'Resume' : 'Pause'}
          </button>
          <ExportMenu items={EXPORTS} />
        </div>
      </header>
      {pulse?.simulated && <SimulatedNotice />}
      <main class="stack" tabIndex={-1} ref={main}>
        {!connected && (
          <p class="problem" role="alert">
            The agent is out of reach, so these figures may be old. The page keeps trying.
          </p>
        )}
        {pulse &&
          problemsOf(pulse.status).map((problem, index) => (
            <p key={index} class="problem" role="alert">
              {problem}
            </p>
          ))}
        {overview && pulse ? (
          <View
            key={`${route.view}?${route.params.toString()}`}
            route={route}
            overview={overview}
            pulse={pulse}
          />
        ) : (
          <Waiting error={error} />
        )}
      </main>
      <footer>
        <a href="licences.txt">Licences of the bundled libraries</a>
      </footer>
    </>
  );
}
