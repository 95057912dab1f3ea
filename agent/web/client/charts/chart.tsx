import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { aroundPrinting } from '../paper';

interface ChartProps {
  /** What the chart shows, for those who cannot see it. */
  label: string;
  plot: (width: number) => Plot.PlotOptions;
  /** The chart is drawn again when one of these changes. */
  deps: readonly unknown[];
}

const LAYOUT = { height: 240, marginTop: 28, marginBottom: 40, marginLeft: 44 };
const AXIS: Plot.ScaleOptions = { labelArrow: 'none', tickSize: 4 };

/** Inside a card on A4, alone or beside another. */
const PAPER_WIDTH_PX = { full: 656, half: 306 };

function draw(holder: HTMLElement, plot: ChartProps['plot'], width: number): void {
  const { x, y, ...options } = plot(width);
  const figure = Plot.plot({
    ...LAYOUT,
    width,
    x: { ...AXIS, ...x },
    y: { ...AXIS, tickSize: 0, ...y },
    ...options,
  });
  // Plot brings a style sheet, which the Content-Security-Policy forbids; charts.css stands in for it.
  for (const style of figure.querySelectorAll('style')) style.remove();
  figure.setAttribute('aria-hidden', 'true');
  holder.replaceChildren(figure);
}

/** A plot as wide as its parent, in the page's colours. */
export function Chart({ label, plot, deps }: ChartProps): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);

  useLayoutEffect(() => {
    const element = holder.current;
    if (element === null) return;
    setWidth(element.clientWidth);
    const observer = new ResizeObserver(() => setWidth(element.clientWidth));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    const element = holder.current;
    if (element === null || width === 0) return;
    draw(element, plot, width);
    const paperWidth = PAPER_WIDTH_PX[element.closest('.columns, .multiples') ? 'half' : 'full'];
    return aroundPrinting((onPaper) => draw(element, plot, onPaper ? paperWidth : width));
  }, [width, ...deps]);

  return <div class="chart" role="img" aria-label={label} ref={holder} />;
}

export interface LegendItem {
  label: string;
  color: string;
  /** An SVG dash array, such as "4,3". */
  dash?: string;
  /** A line unless given. */
  shape?: 'dot' | 'ring' | 'band';
}

function Swatch({ color, dash, shape }: LegendItem): JSX.Element {
  return (
    <svg width="22" height="12" aria-hidden="true">
      {shape === undefined && <path d="M0 6h22" stroke={color} stroke-width="2" stroke-dasharray={dash} />}
      {shape === 'dot' && <circle cx="11" cy="6" r="4" fill={color} />}
      {shape === 'ring' && <circle cx="11" cy="6" r="4" fill="none" stroke={color} stroke-width="1.5" />}
      {shape === 'band' && <rect y="1" width="22" height="10" rx="2" fill={color} fill-opacity="0.25" />}
    </svg>
  );
}

export function Legend({ items }: { items: LegendItem[] }): JSX.Element {
  return (
    <ul class="legend">
      {items.map((item) => (
        <li key={item.label}>
          <Swatch {...item} />
          {item.label}
        </li>
      ))}
    </ul>
  );
}
