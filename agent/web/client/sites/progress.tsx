import type { JSX } from 'preact';
import type { PendingSite } from '../../../analysis/report';
import { formatDuration } from '../../../domain/duration';
import { coordinates, count, joined } from '../format';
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
            <b>{verdict.headline}</b> <small>Settled: you can move on</small>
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

export function PendingNotice({ pending }: { pending: PendingSite }): JSX.Element {
  const { name, position, site } = pending;
  return (
    <p class="notice" role="status">
      <b>
        <bdi>{name ?? (position ? coordinates(position) : `Site ${site}`)}</bdi> is ready.
      </b>{' '}
      Press button one on the test node. If nothing gets through from there, the site shows as soon as the
      node is heard again.
    </p>
  );
}
