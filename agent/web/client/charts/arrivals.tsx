import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import type { PerSf } from '../../../analysis/report';
import { SPREADING_FACTORS } from '../../../domain/region';
import { Card } from '../parts/card';
import { Chart } from './chart';
import { ACCENT, BAD } from './palette';

export function Arrivals({
  arrivals,
  planned,
}: {
  arrivals: PerSf<string>;
  planned: number;
}): JSX.Element | null {
  const used = SPREADING_FACTORS.filter((sf) => arrivals[sf] !== '');
  const frames = used.flatMap((sf) =>
    arrivals[sf].split('').map((mark, index) => ({ sf: `SF${sf}`, place: index + 1, arrived: mark === '1' })),
  );
  if (frames.length === 0) return null;
  const last = Math.max(planned, ...used.map((sf) => arrivals[sf].length));
  const bars = (arrived: boolean): Plot.Markish =>
    Plot.barX(
      frames.filter((frame) => frame.arrived === arrived),
      {
        x1: ({ place }: { place: number }) => place - 0.4,
        x2: ({ place }: { place: number }) => place + 0.4,
        y: 'sf',
        fill: arrived ? ACCENT : BAD,
        insetTop: arrived ? 0 : 15,
      },
    );
  const plot = (): Plot.PlotOptions => ({
    height: 46 + 23 * used.length,
    marginTop: 6,
    x: { label: 'Frame', domain: [0.5, last + 0.5], ticks: Math.min(last, 5), tickFormat: 'd' },
    y: { label: null, domain: used.map((sf) => `SF${sf}`), padding: 0.2, tickSize: 0 },
    marks: [bars(true), bars(false)],
  });
  return (
    <Card
      title="Frame by frame"
      note="A tall bar arrived, a flat one was lost. A gap through every SF points to something that passed by."
    >
      <Chart
        label="Which frames arrived, by SF and in order."
        plot={plot}
        deps={[JSON.stringify(arrivals)]}
      />
    </Card>
  );
}
