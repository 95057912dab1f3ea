import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import type { DeviceSf, PerSf, SurveySf } from '../../../analysis/report';
import { SPREADING_FACTORS } from '../../../domain/region';
import { percent } from '../format';
import { Chart, Legend } from './chart';
import { ACCENT, INK, MUTED, SURFACE } from './palette';

export type SfCount = SurveySf | DeviceSf;

export const DELIVERY_AXIS: Plot.ScaleOptions = {
  label: null,
  domain: [0, 1],
  ticks: [0, 0.25, 0.5, 0.75, 1],
  tickFormat: percent,
  grid: true,
};

export const TARGET_LINE = { label: 'Target', color: MUTED, dash: '4,3' };

export function targetRule(target: number): Plot.Markish {
  return Plot.ruleY([target], { stroke: TARGET_LINE.color, strokeDasharray: TARGET_LINE.dash });
}

interface SuccessProps {
  bySf: PerSf<SfCount>;
  target: number;
  /** One of many, side by side. */
  small?: boolean;
}

/** The probability of success at each SF, measured and predicted. */
export function SuccessPlot({ bySf, target, small }: SuccessProps): JSX.Element {
  const predicted = SPREADING_FACTORS.flatMap((sf) =>
    bySf[sf].predicted ? { sf, ...bySf[sf].predicted } : [],
  );
  const measured = SPREADING_FACTORS.flatMap((sf) => {
    const { sent, received, perLow, perHigh } = bySf[sf];
    if (!sent) return [];
    const delivery = received / sent;
    return {
      sf,
      delivery,
      low: perHigh === null ? delivery : 1 - perHigh,
      high: perLow === null ? delivery : 1 - perLow,
    };
  });
  const plot = (width: number): Plot.PlotOptions => ({
    height: small ? 150 : Math.min(350, Math.max(230, 0.65 * width)),
    marginTop: 12,
    marginBottom: 26,
    marginRight: 8,
    x: {
      label: null,
      domain: [6.7, 12.3],
      ticks: [...SPREADING_FACTORS],
      tickFormat: (sf: number) => `SF${sf}`,
    },
    y: DELIVERY_AXIS,
    marks: [
      targetRule(target),
      Plot.areaY(predicted, { x: 'sf', y1: 'low', y2: 'high', fill: ACCENT, fillOpacity: 0.18 }),
      Plot.line(predicted, { x: 'sf', y: 'delivery', stroke: ACCENT, strokeWidth: 2 }),
      Plot.ruleX(measured, { x: 'sf', y1: 'low', y2: 'high', stroke: INK, strokeWidth: 1.5 }),
      Plot.dot(measured, { x: 'sf', y: 'delivery', fill: INK, stroke: SURFACE, strokeWidth: 1, r: 4 }),
    ],
  });
  const spoken = measured.map(({ sf, delivery }) => `${percent(delivery)} at SF${sf}`).join(', ');
  return (
    <Chart
      label={`Delivery by SF. Measured: ${spoken || 'none'}.`}
      plot={plot}
      deps={[JSON.stringify(bySf), target]}
    />
  );
}

export function SuccessLegend(): JSX.Element {
  return (
    <Legend
      items={[
        { label: 'Measured', color: INK, shape: 'dot' },
        { label: 'Predicted', color: ACCENT },
        { label: '90% interval', color: ACCENT, shape: 'band' },
        TARGET_LINE,
      ]}
    />
  );
}
