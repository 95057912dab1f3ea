// The only file that needs the plotting library and a DOM. The build bundles both into it.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { Axis, Figure, HeatMap, Panel, Series } from './figure';

const PANEL_WIDTH = 460;
const PLOT_HEIGHT = 300;
const PANEL_HEIGHT = 390;
const HEADER_HEIGHT = 62;
const MARGIN = 16;
const AXIS_WIDTH = 52;
const LEGEND_ROW_HEIGHT = 18;
const COLOUR_BAR_WIDTH = 130;

/** Okabe and Ito's colours. Each has a dash and a mark too, so that print and colour blindness lose nothing. */
const STYLES = [
  { colour: '#0072b2', dash: 'none', symbol: 'circle' },
  { colour: '#d55e00', dash: '7,3', symbol: 'square' },
  { colour: '#009e73', dash: '2,2', symbol: 'triangle' },
  { colour: '#cc79a7', dash: '9,3,2,3', symbol: 'diamond' },
  { colour: '#e69f00', dash: '4,4', symbol: 'times' },
  { colour: '#56b4e9', dash: '12,3', symbol: 'plus' },
  { colour: '#000000', dash: 'none', symbol: 'asterisk' },
] as const;

const { document } = parseHTML('<html></html>');

/** A plot as an element to nest in the figure, whose fonts it inherits. */
function nested(left: number, top: number, options: Plot.PlotOptions): string {
  const svg = Plot.plot({ document, ...options });
  svg.querySelector('style')?.remove();
  svg.setAttribute('overflow', 'visible');
  svg.setAttribute('font-size', '11');
  return `<g transform="translate(${left},${top})">${svg.outerHTML}</g>`;
}

function seriesMarks(
  { theory = [], simulation = [] }: Series,
  index: number,
  overHeat: boolean,
): Plot.Markish[] {
  const { colour, dash, symbol } = STYLES[overHeat ? STYLES.length - 1 : index] ?? STYLES[0];
  return [
    Plot.line(theory, { x: 'x', y: 'y', stroke: colour, strokeDasharray: dash, strokeLinecap: 'butt' }),
    Plot.dot(simulation, { x: 'x', y: 'y', stroke: colour, symbol, r: 3.5, strokeWidth: 1.2 }),
  ];
}

function scaleOf({ label, log, domain, whole }: Axis): Plot.ScaleOptions {
  const scale = { label, domain, labelAnchor: 'center', labelArrow: 'none' } as const;
  return log
    ? { ...scale, type: 'log', tickFormat: String }
    : { ...scale, tickFormat: whole ? 'd' : undefined };
}

function colourOf({ pivot, cells }: HeatMap): Plot.ScaleOptions {
  const values = cells.map(({ value }) => value);
  const domain = [Math.min(...values), Math.max(...values)];
  return pivot === undefined
    ? { type: 'sqrt', range: ['#ffffff', '#08306b'], interpolate: 'lab', domain }
    : { type: 'diverging', scheme: 'rdbu', pivot, symmetric: false, domain };
}

function heatMark({ cells, cellWidth, cellHeight, pivot }: HeatMap): Plot.Markish {
  type Cell = HeatMap['cells'][number];
  // Cells that would be white only make the file large.
  const visible = cells.filter(({ value }) => pivot !== undefined || value > 1e-5);
  return Plot.rect(visible, {
    x1: ({ x }: Cell) => x - cellWidth / 2,
    x2: ({ x }: Cell) => x + cellWidth / 2,
    y1: ({ y }: Cell) => y - cellHeight / 2,
    y2: ({ y }: Cell) => y + cellHeight / 2,
    fill: 'value',
    shapeRendering: 'crispEdges',
  });
}

function colourBar(heat: HeatMap): string {
  const color = colourOf(heat);
  const [low = 0, high = 1] = color.domain as number[];
  const step = (high - low) / 60;
  const starts = Array.from({ length: 60 }, (_, index) => low + index * step);
  return nested(PANEL_WIDTH - COLOUR_BAR_WIDTH - 40, PLOT_HEIGHT + 22, {
    width: COLOUR_BAR_WIDTH + 20,
    height: 44,
    margin: 10,
    marginTop: 0,
    marginBottom: 34,
    color,
    x: { ...scaleOf(heat.axis), ticks: 3 },
    marks: [
      Plot.rectX(starts, {
        x1: (start) => start,
        x2: (start) => start + step,
        fill: (start) => start + step / 2,
        shapeRendering: 'crispEdges',
      }),
    ],
  });
}

function text(left: number, top: number, attributes: string, content: string): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${left}" y="${top}" ${attributes}>${escaped}</text>`;
}

function legend({ series, heat }: Panel): string[] {
  let left = AXIS_WIDTH;
  let top = PLOT_HEIGHT + 24;
  return series.map(({ label, theory, simulation }, index) => {
    const width = 44 + 6.2 * label.length;
    if (left + width > PANEL_WIDTH) [left, top] = [AXIS_WIDTH, top + LEGEND_ROW_HEIGHT];
    const sample = {
      label,
      theory: theory && [0, 2].map((x) => ({ x, y: 0 })),
      simulation: simulation && [{ x: 1, y: 0 }],
    };
    const marks = seriesMarks(sample, index, heat !== undefined);
    const swatch = nested(left, top, {
      width: 28,
      height: 12,
      margin: 0,
      axis: null,
      x: { domain: [0, 2] },
      marks,
    });
    const entry = swatch + text(left + 32, top + 10, 'font-size="11"', label);
    left += width;
    return entry;
  });
}

function panelSvg(panel: Panel, letter: string): string {
  const { title, x, y, series, heat } = panel;
  const plot = nested(0, 16, {
    width: PANEL_WIDTH,
    height: PLOT_HEIGHT,
    marginLeft: AXIS_WIDTH,
    marginTop: 10,
    marginBottom: 38,
    x: { ...scaleOf(x), grid: !heat },
    y: { ...scaleOf(y), grid: !heat, zero: !heat && !y.log, nice: !heat && !y.log },
    color: heat && colourOf(heat),
    marks: [
      heat && heatMark(heat),
      Plot.frame({ stroke: '#888' }),
      series.map((one, index) => seriesMarks(one, index, heat !== undefined)),
    ],
  });
  const heading = text(AXIS_WIDTH, 18, 'font-size="12" font-weight="600"', `${letter}${title}`);
  return [heading, plot, ...legend(panel), heat ? colourBar(heat) : ''].join('\n');
}

export function figureSvg({ number, title, note, panels }: Figure): string {
  const columns = panels.length === 4 ? 2 : panels.length;
  const width = columns * PANEL_WIDTH + 2 * MARGIN;
  const height = HEADER_HEIGHT + (panels.length / columns) * PANEL_HEIGHT;
  const isSimulated = panels.some(({ series }) => series.some(({ simulation }) => simulation !== undefined));
  const placed = panels.map((panel, index) => {
    const [left, top] = [
      MARGIN + (index % columns) * PANEL_WIDTH,
      HEADER_HEIGHT + Math.floor(index / columns) * PANEL_HEIGHT,
    ];
    const letter = panels.length > 1 ? `(${'abcd'[index]}) ` : '';
    return `<g transform="translate(${left},${top})">\n${panelSvg(panel, letter)}\n</g>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="system-ui, sans-serif" color="#111" fill="#111">`,
    `<title>Figure ${number}: ${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(MARGIN, 24, 'font-size="15" font-weight="600"', `Figure ${number}: ${title}`),
    text(MARGIN, 42, 'font-size="11" fill="#555"', note),
    isSimulated
      ? text(MARGIN, 56, 'font-size="11" fill="#555"', 'Lines are theory; marks are the Monte Carlo.')
      : '',
    ...placed,
    '</svg>\n',
  ].join('\n');
}
