import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import type { LoadReport } from '../../../analysis/report';
import { Chart, Legend } from './chart';
import { ACCENT, INK, MUTED, SURFACE } from './palette';
import { DELIVERY_AXIS, TARGET_LINE, targetRule } from './success';

const BOUND = { label: 'If several frames were decoded at once', color: MUTED, dash: '1,3' };

export function CapacityCurve({ load, target }: { load: LoadReport; target: number }): JSX.Element | null {
  const curve = (load.capacity ?? []).filter((point) => point.load > 0);
  if (curve.length < 2) return null;
  const channels = load.channels.filter((channel) => channel.load && channel.delivery !== null);
  // Real loads are often a thousandth of what fills a channel.
  const plot = (width: number): Plot.PlotOptions => ({
    marginTop: 12,
    x: {
      type: 'log',
      label: 'Load: airtime offered per unit of time',
      ticks: width / 130,
      tickFormat: '~%',
    },
    y: DELIVERY_AXIS,
    marks: [
      targetRule(target),
      Plot.line(curve, {
        x: 'load',
        y: 'multiCaptureDelivery',
        stroke: BOUND.color,
        strokeDasharray: BOUND.dash,
        strokeWidth: 2,
      }),
      Plot.line(curve, { x: 'load', y: 'delivery', stroke: ACCENT, strokeWidth: 2 }),
      Plot.dot(channels, { x: 'load', y: 'delivery', fill: INK, stroke: SURFACE, strokeWidth: 1, r: 4.5 }),
    ],
  });
  return (
    <>
      <Chart
        label="The share of frames that survive collisions as load grows, with each channel's load now."
        plot={plot}
        deps={[JSON.stringify(load), target]}
      />
      <Legend
        items={[
          { label: 'A channel now', color: INK, shape: 'dot' },
          { label: 'Survive collisions', color: ACCENT },
          BOUND,
          TARGET_LINE,
        ]}
      />
    </>
  );
}
