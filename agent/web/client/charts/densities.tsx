import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import type { Histogram, LinkCharts } from '../../../analysis/report';
import { decimal, percent, plural } from '../format';
import { Card } from '../parts/card';
import { Chart } from './chart';
import { ACCENT, MUTED } from './palette';

const framesIn = ({ counts }: Histogram): number => counts.reduce((sum, count) => sum + count, 0);

function Density({
  name,
  unit,
  histogram,
}: {
  name: string;
  unit: string;
  histogram: Histogram;
}): JSX.Element {
  const { from, step, counts } = histogram;
  const frames = framesIn(histogram);
  const bins = counts
    .map((count, index) => ({
      from: from + index * step,
      to: from + (index + 1) * step,
      share: count / frames,
    }))
    .filter(({ share }) => share > 0);
  const [lowest, highest] = [(bins[0]?.from ?? 0) + step / 2, (bins.at(-1)?.from ?? 0) + step / 2];
  const belowNoise = bins.reduce(
    (sum, bin) => sum + bin.share * Math.min(1, Math.max(0, -bin.from / step)),
    0,
  );
  const isSnr = name === 'SNR';
  const plot = (width: number): Plot.PlotOptions => ({
    height: 200,
    x: {
      label: `${name}, ${unit}`,
      domain: [lowest - 2 * step, highest + 2 * step],
      ticks: Math.min(width / 70, (highest - lowest) / step + 4),
      tickFormat: (value: number) => decimal(value, Number.isInteger(value) ? 0 : 1),
    },
    y: { label: 'Share of frames', tickFormat: '~%', ticks: 4, grid: true, nice: true },
    marks: [
      Plot.rectY(bins, { x1: 'from', x2: 'to', y: 'share', fill: ACCENT, insetLeft: 0.5, insetRight: 0.5 }),
      isSnr && lowest < 0 && highest > 0 ? Plot.ruleX([0], { stroke: MUTED, strokeDasharray: '4,3' }) : null,
    ],
  });
  const range = `${plural(frames, 'received frame')}, from ${decimal(lowest, 0)} to ${decimal(highest, 0)} ${unit}.`;
  return (
    <Card
      title={`${name} density`}
      note={isSnr ? `${range} Below the noise: ${percent(belowNoise)}.` : range}
    >
      <Chart label={`${name} of ${range}`} plot={plot} deps={[JSON.stringify(histogram)]} />
    </Card>
  );
}

export function Densities({ charts }: { charts: LinkCharts | undefined }): JSX.Element | null {
  if (charts === undefined || framesIn(charts.snr) + framesIn(charts.rssi) === 0) return null;
  return (
    <div class="columns">
      {framesIn(charts.snr) > 0 && <Density name="SNR" unit="dB" histogram={charts.snr} />}
      {framesIn(charts.rssi) > 0 && <Density name="RSSI" unit="dBm" histogram={charts.rssi} />}
    </div>
  );
}
