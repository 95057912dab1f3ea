// The answer in one line, and the totals behind it.
import type { ComponentChildren, JSX } from 'preact';
import type { DeviceRow, Overview, Verdict } from '../../../analysis/report';
import { count, percent, plural, prose } from '../format';
import { deviceName, needsHigherSf } from '../names';
import { Facts } from '../parts/facts';
import { Title } from '../parts/title';

function tally(verdicts: Verdict[], noun: string): [headline: string, rest: string] {
  const having = (status: Verdict['status']): number =>
    verdicts.filter((verdict) => verdict.status === status).length;
  const [works, fails, unsure] = [having('works'), having('fails'), having('unsure')];
  const all = plural(verdicts.length, noun);
  if (unsure === verdicts.length) return [`No verdict yet on ${all}`, ''];
  const rest = [
    fails > 0 && `${count(fails)} ${fails === 1 ? 'fails' : 'fail'} at every SF. `,
    unsure > 0 && `${count(unsure)} ${unsure === 1 ? 'is' : 'are'} undecided. `,
  ];
  const headline =
    works === verdicts.length
      ? `${works === 2 ? `Both ${noun}s` : `All ${all}`} work`
      : `${count(works)} of ${all} ${works === 1 ? 'works' : 'work'}`;
  return [headline, rest.filter(Boolean).join('')];
}

function conclusion({ surveys, totals }: Overview, rows: DeviceRow[]): [headline: string, rest: string] {
  const [site] = surveys;
  if (site && surveys.length === 1)
    return [`${site.name || `Site ${site.site}`}: ${prose(site.verdict.headline)}`, ''];
  if (site) {
    const places = new Set(surveys.map((survey) => `${survey.device} ${survey.site}`));
    return tally(
      surveys.map(({ verdict }) => verdict),
      places.size === surveys.length ? 'site' : 'run',
    );
  }
  const [device] = rows;
  if (device && totals.devices === 1) return [`${deviceName(device)}: ${prose(device.verdict.headline)}`, ''];
  if (rows.length === totals.devices) {
    const [headline, rest] = tally(
      rows.map(({ verdict }) => verdict),
      'device',
    );
    const tooLow = rows.filter(needsHigherSf).length;
    const advice = `${count(tooLow)} of them must be set to a higher SF first. `;
    return [headline, tooLow > 0 ? advice + rest : rest];
  }
  const devices = plural(totals.devices, 'device');
  return [
    totals.delivery === null
      ? `${devices} heard`
      : `${devices}, ${percent(totals.delivery)} of frames delivered`,
    '',
  ];
}

interface SummaryProps {
  overview: Overview;
  /** Verdicts are counted when these are all the devices. */
  rows: DeviceRow[];
  /** Buttons. */
  children?: ComponentChildren;
}

export function Summary({ overview, rows, children }: SummaryProps): JSX.Element {
  const [headline, rest] = conclusion(overview, rows);
  return (
    <Title
      title={headline}
      note={`${rest}A link works when at least ${percent(overview.target)} of its frames arrive.`}
    >
      {children}
    </Title>
  );
}

export function Totals({ overview }: { overview: Overview }): JSX.Element {
  const { totals, gateways, skipped, load } = overview;
  return (
    <section class="card totals" aria-label="Totals">
      <Facts
        facts={[
          ['Frames received', count(totals.received)],
          ['Delivered', percent(totals.delivery)],
          totals.devices > 0 && ['Devices', count(totals.devices)],
          gateways.length > 0 && ['Gateways', count(gateways.length)],
          load.devicesAtTarget !== null && ['Devices that would fit', count(load.devicesAtTarget)],
          ['Input skipped', count(Object.values(skipped).reduce((sum, times) => sum + times, 0))],
        ]}
      />
    </section>
  );
}
