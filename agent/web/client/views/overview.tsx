import type { JSX } from 'preact';
import type { Overview } from '../../../analysis/report';
import type { AgentStatus } from '../../status';
import { Densities } from '../charts/densities';
import { useAnswer } from '../data/source';
import { DeviceTable } from '../devices/device-table';
import { count, plural } from '../format';
import { titled } from '../names';
import { Skipped } from '../network/skipped';
import { Card } from '../parts/card';
import { Signed } from '../parts/sign';
import { Title } from '../parts/title';
import { linkTo } from '../route';
import { ReadySites, RunProgress } from '../sites/progress';
import { Survey } from '../sites/survey';
import { Summary, Totals } from './summary';

/** Up to this many devices are listed and their verdicts counted; of more, those that deliver least. */
const DEVICES_LISTED = 20;

const START_A_SITE = (
  <a class="button primary" href={linkTo('new-site')}>
    Start a site
  </a>
);

function FirstSteps({ status: { gateways, listeners } }: { status: AgentStatus }): JSX.Element {
  return (
    <section class="card" aria-label="First steps">
      <ol class="steps">
        <li>
          <h2>Connect a gateway</h2>
          {gateways.length > 0 ? (
            <Signed tone="works">{plural(gateways.length, 'gateway')} connected</Signed>
          ) : (
            <p>
              {listeners.length > 0
                ? `Point its packet forwarder here: ${listeners.join('; ')}. `
                : 'Wire your network server’s messages into the decode node. '}
              {listeners.some((listener) => listener.includes('127.0.0.1')) && (
                <>
                  For a gateway on another machine, start with <code>--host 0.0.0.0</code>.
                </>
              )}
            </p>
          )}
        </li>
        <li>
          <h2>Set up a test node</h2>
          <p>
            <code>chirpmeter devices add</code> makes its keys, and <code>chirpmeter firmware</code> its
            firmware. Ordinary devices need neither: they show up as soon as they are heard.
          </p>
        </li>
        <li>
          <h2>Walk to the spot and press button one</h2>
          <p>The node tries every spreading factor, and the verdict appears here while it does.</p>
        </li>
      </ol>
      <p class="note">
        No hardware yet? <code>chirpmeter demo</code> simulates a survey, and the{' '}
        <a href={linkTo('planner')}>planner</a> works without any.
      </p>
    </section>
  );
}

export function OverviewView({ overview, status }: { overview: Overview; status: AgentStatus }): JSX.Element {
  const { totals, surveys, pendingSites } = overview;
  const rows = useAnswer('devices', { sort: 'delivery', limit: DEVICES_LISTED }).answer?.devices ?? [];
  const sites = titled(surveys);
  if (totals.devices === 0 && sites.length === 0) {
    return (
      <>
        <Title title="Waiting for the first frame" note="This page updates by itself.">
          {START_A_SITE}
        </Title>
        <ReadySites pending={pendingSites} />
        <FirstSteps status={status} />
        <Skipped overview={overview} />
      </>
    );
  }
  const isAll = totals.devices <= DEVICES_LISTED;
  return (
    <>
      <Summary overview={overview} rows={rows}>
        {sites.length > 1 && (
          <a class="button" href={linkTo('compare')}>
            Compare runs
          </a>
        )}
        {START_A_SITE}
      </Summary>
      <ReadySites pending={pendingSites} />
      {sites.flatMap((site) => (site.state === 'running' ? <RunProgress key={site.key} site={site} /> : []))}
      {sites.length > 0 && <Survey overview={overview} sites={sites} />}
      <Totals overview={overview} />
      {rows.length > 0 && (
        <Card
          title={isAll ? 'Devices' : 'Devices that deliver least'}
          note={!isAll && <a href={linkTo('devices')}>See all {count(totals.devices)}</a>}
        >
          <DeviceTable rows={rows} />
        </Card>
      )}
      <Densities charts={overview.charts} />
      <Skipped overview={overview} />
    </>
  );
}
