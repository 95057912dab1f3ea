// A figure as plain data, from which both its SVG and its CSV are made.

export interface Axis {
  label: string;
  /** Its name in the CSV. */
  column: string;
  log?: boolean;
  domain?: [number, number];
  /** Ticks at whole numbers only. */
  whole?: boolean;
}

export interface Point {
  x: number;
  y: number;
  /** A simulated point's confidence interval, where it has one. */
  low?: number;
  high?: number;
}

/** Theory is drawn as a line, and simulation as marks. */
export interface Series {
  label: string;
  theory?: Point[];
  simulation?: Point[];
}

/** Values at the centres of even cells. */
export interface HeatMap {
  axis: Axis;
  cellWidth: number;
  cellHeight: number;
  cells: (Point & { value: number })[];
  /** The value at which the colours turn from red to blue; without it they run from white to blue. */
  pivot?: number;
}

export interface Panel {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  heat?: HeatMap;
}

export interface Figure {
  /** In the thesis, such as "4.12". */
  number: string;
  title: string;
  note: string;
  panels: Panel[];
}

/** `count` numbers: `step`, twice that, and so on. */
export function multiples(step: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => Number(((index + 1) * step).toPrecision(12)));
}

export function curve(xs: number[], yOf: (x: number) => number): Point[] {
  return xs.map((x) => ({ x, y: yOf(x) }));
}

export function probability(label: string, column: string): Axis {
  return { label, column, domain: [0, 1] };
}
