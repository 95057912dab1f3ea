// All the sites together: the verdicts, then the evidence.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Overview } from '../../../analysis/report';
import { PathLoss } from '../charts/path-loss';
import { SuccessLegend, SuccessPlot } from '../charts/success';
import { useSource } from '../data/source';
import { count, prose } from '../format';
import { SiteMap } from '../map/map';
import { gatewayPlaces, sitePlaces } from '../map/places';
import type { Site } from '../names';
import { Card } from '../parts/card';
import { Signed } from '../parts/sign';
import { linkTo } from '../route';
import { LossMatrix, SignalMatrices } from './matrices';
import { SitesToCome } from './progress';
import { SiteLink, SiteList } from './site-list';

/** The live page redraws with every frame, so it starts with this many runs. */
const RUNS_AT_FIRST = 30;

function SuccessPlots({ sites, target }: { sites: Site[]; target: number }): JSX.Element {
  return (
    <Card
      title="Site by site"
      note="The share of frames that arrive at each SF, and the reason for each verdict."
    >
      <SuccessLegend />
      <div class="multiples">
        {sites.map((site) => (
          <article key={site.key}>
            <h3>
              <SiteLink site={site} />
              <Signed tone={site.verdict.status}>{prose(site.verdict.headline)}</Signed>
            </h3>
            <SuccessPlot bySf={site.sf} target={target} small />
            <p class="note">{prose(site.verdict.why)}</p>
          </article>
        ))}
      </div>
    </Card>
  );
}

export function Survey({ overview, sites }: { overview: Overview; sites: Site[] }): JSX.Element {
  const { target, gateways, pathLoss } = overview;
  const { live } = useSource();
  const [showsAll, setShowsAll] = useState(!live);
  const shown = showsAll ? sites : sites.slice(-RUNS_AT_FIRST);
  const places = sitePlaces(shown);
  const unplaced = gateways.some(({ position }) => position !== null) ? undefined : gateways[0];
  return (
    <>
      {live && unplaced && places.length > 0 && (
        <p class="notice">
          <a href={linkTo('place-gateway', { id: unplaced.gatewayId })}>Give the gateway’s position</a> to see
          how far each site is from it.
        </p>
      )}
      <div class={places.length > 0 ? 'beside-map' : undefined}>
        <section class="card">
          <header class="split">
            <h2>Sites</h2>
            <p class="note">Delivered at each SF</p>
          </header>
          <SiteList sites={shown} />
          <SitesToCome pending={overview.pendingSites} />
          {shown.length < sites.length && (
            <button type="button" onClick={() => setShowsAll(true)}>
              Show all {count(sites.length)} runs
            </button>
          )}
        </section>
        {places.length > 0 && (
          <section class="card map-card" aria-label="Map of the sites">
            <SiteMap places={[...gatewayPlaces(gateways), ...places]} />
          </section>
        )}
      </div>
      <LossMatrix sites={shown} target={target} />
      <SignalMatrices sites={shown} />
      <SuccessPlots sites={shown} target={target} />
      {pathLoss && <PathLoss fit={pathLoss} sites={sites} />}
    </>
  );
}
