import type { JSX } from 'preact';
import { SPREADING_FACTORS } from '../../../domain/region';
import { count, distance, joined, percent } from '../format';
import { RUN_STATE_NAMES, type Site } from '../names';
import { VerdictLine } from '../parts/verdict';
import { linkTo } from '../route';

const BAR_PX = 20;

function DeliveryBars({ site }: { site: Site }): JSX.Element {
  const used = SPREADING_FACTORS.flatMap((sf) => {
    const { per } = site.sf[sf];
    return per === null ? [] : { sf, delivery: 1 - per, x: (sf - 7) * 18 };
  });
  const spoken = used.map(({ sf, delivery }) => `${percent(delivery)} at SF${sf}`).join(', ');
  return (
    <svg class="bars" width="105" height="33" role="img" aria-label={`Delivered: ${spoken}`}>
      {used.map(({ sf, delivery, x }) => (
        <g key={sf} class={sf === site.verdict.sf ? 'chosen' : undefined}>
          <rect class="track" x={x} width="15" height={BAR_PX} rx="2" />
          <rect class="fill" x={x} y={BAR_PX * (1 - delivery)} width="15" height={BAR_PX * delivery} rx="2" />
          <text x={x + 7.5} y="31.5">
            {sf}
          </text>
        </g>
      ))}
    </svg>
  );
}

export function SiteLink({ site }: { site: Site }): JSX.Element {
  return (
    <a href={linkTo('site', { key: site.key })}>
      <bdi>{site.title}</bdi>
    </a>
  );
}

export function SiteList({ sites }: { sites: Site[] }): JSX.Element {
  return (
    <ol class="site-list" aria-label="Verdict per site">
      {sites.map((site) => (
        <li key={site.key}>
          <span class={`pin ${site.verdict.status}`} aria-hidden="true">
            {site.site}
          </span>
          <span class="site-name">
            <SiteLink site={site} />
            <small>
              {joined(
                site.distanceM !== null && distance(site.distanceM),
                `${count(site.received)} of ${count(site.sent)} arrived`,
                site.state !== 'complete' && RUN_STATE_NAMES[site.state].toLowerCase(),
              )}
            </small>
          </span>
          <VerdictLine verdict={site.verdict} />
          <DeliveryBars site={site} />
        </li>
      ))}
    </ol>
  );
}
