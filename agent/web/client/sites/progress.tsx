import type { JSX } from 'preact';
import type { PendingSite } from '../../../analysis/report';
import { formatDuration } from '../../../domain/duration';
import { coordinates, count, joined, prose } from '../format';
import type { Site } from '../names';
import { Signed } from '../parts/sign';
import { SiteLink } from './site-list';

export function RunProgress({ site }: { site: Site }): JSX.Element {
  const { sent, planned, remainingS, verdict } = site;
  return (
    <section class="card run" aria-label="Survey under way">
      <p>
        <b>
          Surveying <SiteLink site={site} />
        </b>
        <small>
          {joined(
            `${count(sent)} of ${count(planned)} frames sent`,
            remainingS !== null && `${formatDuration(remainingS * 1000)} left`,
          )}
        </small>
      </p>
      <progress value={site.progress} aria-label="Frames sent" />
      <p role="status">
        {verdict.settled ? (
          <Signed tone={verdict.status}>
            <b>{prose(verdict.headline)}</b> <small>Settled: you can move on</small>
          </Signed>
        ) : (
          <Signed tone="unsure">
            <b>Not settled yet</b> <small>Keep the node where it is</small>
          </Signed>
        )}
      </p>
    </section>
  );
}

function pendingName({ name, position, site }: PendingSite): string {
  return name ?? (position ? coordinates(position) : `Site ${site}`);
}

/** Sites that were started from the page and wait for their run. */
export function ReadySites({ pending }: { pending: PendingSite[] }): JSX.Element {
  const ready = pending.filter(({ site }) => site === null);
  return (
    <>
      {ready.map((site) => (
        <p key={`${site.device} ${site.timeMs}`} class="notice" role="status">
          <b>
            <bdi>{pendingName(site)}</bdi> is ready.
          </b>{' '}
          Press button one on the test node. If nothing gets through from there, the site shows as soon as the
          node is heard again.
        </p>
      ))}
    </>
  );
}

/** Sites that were named ahead, by their numbers. */
export function SitesToCome({ pending }: { pending: PendingSite[] }): JSX.Element | null {
  const names = pending.filter(({ site }) => site !== null).map(pendingName);
  return names.length === 0 ? null : <p class="note to-come">Not heard yet: {joined(...names)}</p>;
}
