import type { JSX } from 'preact';
import type { Overview } from '../../../analysis/report';
import { Arrivals } from '../charts/arrivals';
import { useSource } from '../data/source';
import { LinkPrediction, LinkRadio } from '../devices/link-evidence';
import { coordinates, count, dateTime, distance, joined, quantity } from '../format';
import { RUN_STATE_NAMES, type Site, nodeName } from '../names';
import { Card } from '../parts/card';
import { Facts } from '../parts/facts';
import { Title } from '../parts/title';
import { VerdictCard } from '../parts/verdict';
import { linkTo } from '../route';
import { RunProgress } from '../sites/progress';

export function SiteView({ site, overview }: { site: Site; overview: Overview }): JSX.Element {
  const { live } = useSource();
  const { key, plan, position, signal, charts } = site;
  return (
    <>
      <Title
        title={<bdi>{site.title}</bdi>}
        note={joined(
          `Site ${site.site}`,
          site.run !== null && `run ${site.run}`,
          site.distanceM !== null && `${distance(site.distanceM)} from the gateway`,
        )}
        back={['', 'Overview']}
      >
        {overview.surveys.length > 1 && (
          <a class="button" href={linkTo('compare', { second: key })}>
            Compare
          </a>
        )}
        {live && (
          <a class="button" href={linkTo('edit-site', { key })}>
            Name and place
          </a>
        )}
      </Title>
      {live && site.state === 'running' && <RunProgress site={site} />}
      <VerdictCard verdict={site.verdict}>
        {site.state === 'silent' && (
          <p class="note">
            The node fell silent during this run. Frames count as lost only once it says that it sent them.
          </p>
        )}
      </VerdictCard>
      <LinkPrediction link={site} target={overview.target} />
      {charts && <Arrivals arrivals={charts.arrivals} planned={plan?.framesPerSf ?? 0} />}
      <LinkRadio link={site} />
      <Card title="The run">
        <Facts
          small
          facts={[
            ['Test node', nodeName(site)],
            ['State', RUN_STATE_NAMES[site.state]],
            ['Received', `${count(site.received)} of ${count(site.sent)}`],
            plan && ['Plan', `${plan.framesPerSf} frames at each SF, ${plan.order}`],
            signal && ['Median SNR, lost frames too', quantity(signal.snrMedianDb, 'dB')],
            site.firstSeenMs !== null && ['First heard', dateTime(site.firstSeenMs)],
            site.lastSeenMs !== null && ['Last heard', dateTime(site.lastSeenMs)],
            position && ['Position', coordinates(position)],
          ]}
        />
      </Card>
    </>
  );
}
