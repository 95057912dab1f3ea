import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import type { PathLossFit } from '../../../analysis/report';
import { decimal, distance, percent, prose, quantity } from '../format';
import type { Site } from '../names';
import { Card } from '../parts/card';
import { Facts } from '../parts/facts';
import { Chart, Legend, type LegendItem } from './chart';
import { ACCENT, INK } from './palette';

const DEAD_SITE: LegendItem = { label: 'Nothing heard: at most this', color: INK, shape: 'ring' };

export function PathLoss({ fit, sites }: { fit: PathLossFit; sites: Site[] }): JSX.Element {
  const numbers = new Map(sites.map(({ key, site }) => [key, site]));
  const points = fit.points.map((point) => ({ ...point, site: numbers.get(point.key) }));
  const distances = points.map(({ distanceM }) => distanceM);
  const ends = [Math.min(...distances) / 1.3, Math.max(...distances) * 1.3];
  const line = ends.map((distanceM) => {
    const snrDb = fit.snrAt1KmDb - 10 * fit.exponent * Math.log10(distanceM / 1000);
    return { distanceM, snrDb, low: snrDb - fit.shadowingDb, high: snrDb + fit.shadowingDb };
  });
  const at = { x: 'distanceM', y: 'snrDb' };
  const ticks = (steps: number[]): number[] =>
    [1, 10, 100, 1000, 10_000, 100_000].flatMap((decade) => steps.map((step) => step * decade));
  const plot = (width: number): Plot.PlotOptions => ({
    x: {
      type: 'log',
      label: 'Distance',
      ticks: ticks(width < 500 ? [1, 3] : [1, 2, 5]).filter(
        (tick) => tick >= (ends[0] ?? 0) && tick <= (ends[1] ?? 0),
      ),
      tickFormat: (metres: number) => distance(metres).replace('.0', ''),
    },
    y: {
      label: 'Median SNR, dB',
      grid: true,
      ticks: 5,
      nice: true,
      tickFormat: (db: number) => decimal(db, 0),
    },
    marks: [
      Plot.areaY(line, { x: 'distanceM', y1: 'low', y2: 'high', fill: ACCENT, fillOpacity: 0.18 }),
      Plot.line(line, { ...at, stroke: ACCENT, strokeWidth: 2 }),
      Plot.dot(points, {
        ...at,
        stroke: INK,
        fill: ({ dead }: { dead: boolean }) => (dead ? 'none' : INK),
        r: 4,
      }),
      Plot.text(points, { ...at, text: 'site', dy: -12, fill: INK }),
    ],
  });
  return (
    <Card title="Signal against distance" note={prose(fit.summary)}>
      <Chart
        label="Each site's median SNR by its distance, with the fitted path loss."
        plot={plot}
        deps={[JSON.stringify(fit)]}
      />
      <Legend
        items={[
          { label: 'Site', color: INK, shape: 'dot' },
          ...(fit.deadSites > 0 ? [DEAD_SITE] : []),
          { label: 'Fit', color: ACCENT },
          { label: 'Shadowing', color: ACCENT, shape: 'band' },
        ]}
      />
      <Facts
        facts={[
          [
            'Path loss exponent',
            <>
              {decimal(fit.exponent)}{' '}
              <small>{`${decimal(fit.exponentLow)} to ${decimal(fit.exponentHigh)}`}</small>
            </>,
          ],
          ['Shadowing', quantity(fit.shadowingDb, 'dB')],
          ['Explained by distance', percent(fit.explained)],
        ]}
      />
    </Card>
  );
}
