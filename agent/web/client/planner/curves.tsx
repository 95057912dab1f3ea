import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import type { Plan } from '../../../planning/plan-result';
import { Chart, Legend } from '../charts/chart';
import { ACCENT, CAUTION, INK, MUTED } from '../charts/palette';
import { count, distance, percent } from '../format';
import { Card } from '../parts/card';

interface Stroke {
  label: string;
  color: string;
  dash?: string;
}

const DELIVERY: Stroke = { label: 'Delivered', color: ACCENT };
const EDGE: Stroke = { label: 'At the edge', color: CAUTION, dash: '6,3' };
const BOUND: Stroke = { label: 'Multi-capture bound', color: MUTED, dash: '2,3' };
const TARGET: Stroke = { label: 'Target', color: INK, dash: '10,3,2,3' };

function line(points: object[], x: string, y: string, { color, dash }: Stroke): Plot.Markish {
  return Plot.line(points, {
    x,
    y,
    stroke: color,
    strokeDasharray: dash,
    strokeWidth: 2,
    strokeLinecap: 'butt',
  });
}

/** The axis starts at a round value below all that it shows, so that the differences can be seen. */
function deliveryPlot(
  { settings }: Plan,
  shown: number[],
  x: Plot.ScaleOptions,
  marks: Plot.Markish[],
): Plot.PlotOptions {
  const lowest = Math.max(0, Math.floor(10 * Math.min(settings.target, ...shown) - 0.2) / 10);
  return {
    x: { ...x, ticks: 5 },
    y: { label: 'Delivery', domain: [lowest, 1], tickFormat: percent, ticks: 5, grid: true },
    marks: [Plot.ruleY([settings.target], { stroke: TARGET.color, strokeDasharray: TARGET.dash }), ...marks],
  };
}

export function DeliveryByDevices({ plan }: { plan: Plan }): JSX.Element {
  const { byDevices: points, settings, delivery, capacity } = plan;
  const plot = (): Plot.PlotOptions =>
    deliveryPlot(
      plan,
      points.flatMap((point) => [point.delivery, point.edge]),
      { label: 'Devices', tickFormat: '~s' },
      [
        line(points, 'devices', 'bound', BOUND),
        line(points, 'devices', 'edge', EDGE),
        line(points, 'devices', 'delivery', DELIVERY),
        Plot.dot([[settings.devices, delivery]], { fill: ACCENT, r: 4.5 }),
      ],
    );
  return (
    <Card title="As devices are added">
      <Chart
        label={`Delivery by number of devices. ${count(capacity.devices)} meet the target.`}
        plot={plot}
        deps={[plan]}
      />
      <Legend items={[DELIVERY, EDGE, BOUND, TARGET, { label: 'Your plan', color: ACCENT, shape: 'dot' }]} />
    </Card>
  );
}

export function DeliveryByDistance({ plan }: { plan: Plan }): JSX.Element {
  const { byDistance: points, edge } = plan;
  const plot = (): Plot.PlotOptions =>
    deliveryPlot(
      plan,
      points.map((point) => point.delivery),
      { label: 'Distance, m', zero: true },
      [line(points, 'distanceM', 'bound', BOUND), line(points, 'distanceM', 'delivery', DELIVERY)],
    );
  return (
    <Card title="By distance from the gateway">
      <Chart
        label={`Delivery by distance: ${percent(edge.delivery)} at ${distance(edge.distanceM)}.`}
        plot={plot}
        deps={[plan]}
      />
      <Legend items={[DELIVERY, BOUND, TARGET]} />
    </Card>
  );
}
