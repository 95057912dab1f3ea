import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import type { HistoryPoint } from '../../../analysis/report';
import { decimal, percent } from '../format';
import { Card } from '../parts/card';
import { Chart, Legend } from './chart';
import { ACCENT, INK, MUTED } from './palette';
import { DELIVERY_AXIS, TARGET_LINE, targetRule } from './success';

export function History({ points, target }: { points: HistoryPoint[]; target: number }): JSX.Element | null {
  if (points.length < 2) return null;
  const timed = points.every(({ timeMs }) => timeMs !== null) && points[0]?.timeMs !== points.at(-1)?.timeMs;
  const x = (point: HistoryPoint): Date | number => (timed ? new Date(point.timeMs ?? 0) : point.sentSoFar);
  const axis = (width: number): Plot.ScaleOptions => ({
    ticks: width / 110,
    ...(timed ? { type: 'time', label: null } : { label: 'Frames sent' }),
  });
  const delivery = (width: number): Plot.PlotOptions => ({
    marginTop: 12,
    x: axis(width),
    y: DELIVERY_AXIS,
    marks: [
      targetRule(target),
      Plot.line(points, { x, y: 'predicted', stroke: ACCENT, strokeWidth: 2 }),
      Plot.dot(points, { x, y: 'measured', fill: INK, r: width < 500 ? 2 : 3 }),
    ],
  });
  const snr = (width: number): Plot.PlotOptions => ({
    height: 150,
    x: axis(width),
    y: { label: 'Mean SNR, dB', ticks: 3, grid: true, nice: true, tickFormat: (db: number) => decimal(db) },
    marks: [Plot.line(points, { x, y: 'snrMean', stroke: MUTED, strokeWidth: 1.5 })],
  });
  const deps = [JSON.stringify(points), target];
  const ends = `${percent(points[0]?.measured ?? null)} at first, ${percent(points.at(-1)?.measured ?? null)} at last`;
  return (
    <Card
      title="Measured against predicted over time"
      note="Each stretch of frames was predicted from those before it."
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
