import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Comparison, Difference } from '../../../analysis/report';
import { SPREADING_FACTORS, type SpreadingFactor } from '../../../domain/region';
import { Chart } from '../charts/chart';
import { ACCENT, INK } from '../charts/palette';
import { useAnswer } from '../data/source';
import { UNKNOWN, count, percent, prose, signed } from '../format';
import type { Site } from '../names';
import { Card } from '../parts/card';
import { Facts } from '../parts/facts';
import { type Column, Pair, Table } from '../parts/table';
import { Title, Waiting } from '../parts/title';
import { VerdictLine } from '../parts/verdict';
import { Select } from '../planner/inputs';

function differenceCell(of: Difference | null, unit: 'points' | 'dB'): JSX.Element | string {
  if (of === null) return UNKNOWN;
  const show = (value: number): string => (unit === 'dB' ? signed(value) : signed(100 * value, 0));
  return <Pair main={`${show(of.difference)}\u00a0${unit}`} sub={`${show(of.low)} to ${show(of.high)}`} />;
}

function DifferencePlot({ comparison }: { comparison: Comparison }): JSX.Element {
  const rows = [
    ...SPREADING_FACTORS.map((sf) => [`SF${sf}`, comparison.sf[sf]] as const),
    ['All', comparison.overall] as const,
  ].flatMap(([name, difference]) => (difference ? { name, ...difference } : []));
  const reach = Math.max(0.1, ...rows.flatMap(({ low, high }) => [-low, high]));
  const plot = (): Plot.PlotOptions => ({
    height: 300,
    marginTop: 8,
    x: {
      label: 'A is better  ·  points  ·  B is better',
      labelAnchor: 'center',
      domain: [-reach, reach],
      nice: true,
      ticks: 5,
      grid: true,
      tickFormat: (value: number) => signed(100 * value, 0),
    },
    y: { label: null, domain: rows.map(({ name }) => name) },
    marks: [
      Plot.ruleX([0], { stroke: INK }),
      Plot.ruleY(rows, { y: 'name', x1: 'low', x2: 'high', stroke: ACCENT, strokeWidth: 2 }),
      Plot.dot(rows, { y: 'name', x: 'difference', fill: ACCENT, r: 4.5 }),
    ],
  });
  return (
    <Chart
      label="The difference in delivery at each SF, as in the table."
      plot={plot}
      deps={[JSON.stringify(rows)]}
    />
  );
}

function Result({ first, second }: { first: Site; second: Site }): JSX.Element {
  const { answer: comparison, error } = useAnswer('compare', { first: first.key, second: second.key });
  if (comparison === null) return <Waiting error={error} />;
  const delivered = (title: string, site: Site): Column<SpreadingFactor> => ({
    title,
    cell: (sf) => {
      const { per, received, sent } = site.sf[sf];
      return per === null ? (
        UNKNOWN
      ) : (
        <Pair main={percent(1 - per)} sub={`${count(received)} of ${count(sent)}`} />
      );
    },
  });
  const columns: Column<SpreadingFactor>[] = [
    { title: 'SF', cell: (sf) => `SF${sf}` },
    delivered('A', first),
    delivered('B', second),
    { title: 'B less A', cell: (sf) => differenceCell(comparison.sf[sf], 'points') },
  ];
  const winner =
    comparison.better && { first: `A, ${first.title},`, second: `B, ${second.title},` }[comparison.better];
  return (
    <>
      <section class="card verdict" aria-label="Result">
        <h2>{winner ? `${winner} is better` : 'No clear difference'}</h2>
        {comparison.overall || comparison.snrDb ? (
          <p>
            {winner
              ? 'The difference is more than chance.'
              : 'What differs may be chance. Longer runs narrow the intervals.'}{' '}
            Ranges are 90% intervals.
          </p>
        ) : (
          <p>{prose(comparison.summary)}</p>
        )}
        <Facts
          facts={[
            ['Delivery, B less A', differenceCell(comparison.overall, 'points')],
            comparison.snrDb && ['Median SNR, B less A', differenceCell(comparison.snrDb, 'dB')],
            comparison.rssiDb ? ['Mean RSSI, B less A', differenceCell(comparison.rssiDb, 'dB')] : null,
          ]}
        />
      </section>
      <div class="columns">
        <Card title="Difference in delivery" note="A 90% interval that crosses zero may be chance.">
          <DifferencePlot comparison={comparison} />
        </Card>
        <Card title="Delivered at each SF">
          <Table label="Delivered at each SF" columns={columns} rows={SPREADING_FACTORS} />
        </Card>
      </div>
    </>
  );
}

/** Starts with the run asked for, or the latest, against the one before it. */
export function CompareView({ sites, wanted }: { sites: Site[]; wanted: string | null }): JSX.Element {
  const [keys, setKeys] = useState(() => {
    const index = sites.findIndex(({ key }) => key === wanted);
    const second = index < 0 ? sites.length - 1 : Math.max(index, 1);
    return [second - 1, second].map((place) => sites[place]?.key);
  });
  const [first, second] = [0, 1].map((side) => sites.find(({ key }) => key === keys[side]) ?? sites[side]);
  const title = (
    <Title
      title="Compare two runs"
      note="Such as one antenna against another, at the same spot."
      back={['', 'Overview']}
    />
  );
  if (first === undefined || second === undefined) {
    return (
      <>
        {title}
        <p class="card">
          There is nothing to compare yet. Run one survey, change the antenna, and run another.
        </p>
      </>
    );
  }
  return (
    <>
      {title}
      <div class="columns">
        {[first, second].map((site, side) => (
          <div key={side} class="card">
            <Select
              label={side === 0 ? 'Run A' : 'Run B'}
              options={sites.map(({ key, title: text }) => [key, text] as const)}
              value={site.key}
              onChange={(key) => setKeys([first.key, second.key].with(side, key))}
            />
            <VerdictLine verdict={site.verdict} />
          </div>
        ))}
      </div>
      {first === second ? (
        <p class="notice">Choose two different runs.</p>
      ) : (
        <Result key={`${first.key} ${second.key}`} first={first} second={second} />
      )}
    </>
  );
}
