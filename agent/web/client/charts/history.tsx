import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import type { HistoryPoint } from '../../../analysis/report';
import { decimal, percent } from '../format';
import { Card } from '../parts/card';
import { Chart, Legend } from './chart';
import { ACCENT, INK, MUTED } from './palette';
import { DELIVERY_AXIS, TARGET_LINE, targetRule } from './success';

const DAY_MS = 86_400_000;

function timeFormat(spanMs: number): Intl.DateTimeFormatOptions {
  if (spanMs < 600_000) return { timeStyle: 'medium' };
  if (spanMs < DAY_MS) return { timeStyle: 'short' };
  if (spanMs < 10 * DAY_MS) return { weekday: 'short', hour: '2-digit', minute: '2-digit' };
  return spanMs < 365 * DAY_MS ? { day: 'numeric', month: 'short' } : { month: 'short', year: 'numeric' };
}

interface HistoryProps {
  points: HistoryPoint[];
  /** Of the link's first frame. */
  startMs: number | null;
  target: number;
}

export function History({ points, startMs, target }: HistoryProps): JSX.Element | null {
  if (points.length < 2) return null;
  const spanMs = (points.at(-1)?.timeMs ?? 0) - (startMs ?? Infinity);
  const timed = spanMs > 0 && points.every(({ timeMs }) => timeMs !== null);
  const edges = timed
    ? [startMs, ...points.map(({ timeMs }) => timeMs)]
    : [0, ...points.map(({ sentSoFar }) => sentSoFar)];
  // Older stretches are longer, so each is drawn over the span that it covers.
  const stretches = points.map((point, index) => {
    const [from, to] = [edges[index] ?? 0, edges[index + 1] ?? 0];
    return { ...point, from, to, middle: (from + to) / 2 };
  });
  const tickFormat = (time: Date): string => time.toLocaleString('en-GB', timeFormat(spanMs));
  const axis = (width: number): Plot.ScaleOptions => ({
    domain: [edges[0], edges.at(-1)],
    ticks: Math.max(3, width / 120),
    ...(timed ? { type: 'time', label: null, tickFormat } : { label: 'Frames sent' }),
  });
  const layout = { marginBottom: timed ? 26 : 40 };
  const delivery = (width: number): Plot.PlotOptions => ({
    ...layout,
    marginTop: 12,
    x: axis(width),
    y: DELIVERY_AXIS,
    marks: [
      targetRule(target),
      Plot.ruleY(stretches, { x1: 'from', x2: 'to', y: 'measured', stroke: INK }),
      Plot.line(stretches, { x: 'middle', y: 'predicted', stroke: ACCENT, strokeWidth: 2 }),
      Plot.dot(stretches, { x: 'middle', y: 'measured', fill: INK, r: width < 500 ? 2 : 3 }),
    ],
  });
  const snr = (width: number): Plot.PlotOptions => ({
    ...layout,
    height: 140,
    x: axis(width),
    y: { label: 'Mean SNR, dB', ticks: 3, grid: true, nice: true, tickFormat: (db: number) => decimal(db) },
    marks: [Plot.line(stretches, { x: 'middle', y: 'snrMean', stroke: MUTED, strokeWidth: 1.5 })],
  });
  const deps = [JSON.stringify(points), target];
  const ends = `${percent(points[0]?.measured ?? null)} at first, ${percent(points.at(-1)?.measured ?? null)} at last`;
  return (
    <Card
      title="Measured against predicted over time"
      note="Delivery in each stretch of frames, and what was predicted from those before it."
    >
      <Chart label={`Delivery over time: ${ends}.`} plot={delivery} deps={deps} />
      <Legend
        items={[
          { label: 'Measured', color: INK, shape: 'dot' },
          { label: 'Predicted', color: ACCENT },
          TARGET_LINE,
        ]}
      />
      {points.some(({ snrMean }) => snrMean !== null) && (
        <Chart label="Mean SNR over time." plot={snr} deps={deps} />
      )}
    </Card>
  );
}
