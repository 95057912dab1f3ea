import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import type { LoadReport } from '../../../analysis/report';
import { Chart, Legend } from './chart';
import { ACCENT, INK, MUTED, SURFACE } from './palette';
import { DELIVERY_AXIS, TARGET_LINE, targetRule } from './success';

const BOUND = { label: 'If several frames were decoded at once', color: MUTED, dash: '1,3' };

const DECADES = [1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6];

export function CapacityCurve({ load, target }: { load: LoadReport; target: number }): JSX.Element | null {
  const [idle, ...loaded] = load.capacity ?? [];
  if (idle === undefined || loaded.length < 2) return null;
  const channels = load.channels.filter((channel) => channel.load && channel.delivery !== null);
  // The axis has no zero, so the curve's first point stands left of the quietest channel.
  const least = Math.min(...[...loaded, ...channels].map((point) => point.load ?? Infinity));
  const curve = [{ ...idle, load: least / 2 }, ...loaded];
  // Real loads are often a thousandth of what fills a channel.
  const plot = (width: number): Plot.PlotOptions => ({
    marginTop: 12,
    x: {
      type: 'log',
      label: 'Load: airtime offered per unit of time',
      ticks: DECADES.filter((tick) => tick >= least / 2).filter(
        (_, index, all) => all.length < width / 70 || index % 2 === 0,
      ),
      tickFormat: (tick: number) => `${Number((100 * tick).toPrecision(1))}%`,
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
