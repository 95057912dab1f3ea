// Figures of how many nodes send in one slot.
import { type Axis, type Figure, type Panel, type Series, curve, multiples, probability } from './figure';
import type { Changes, Laboratory } from './laboratory';

const COUNT: Axis = { label: 'Frames in the slot, c', column: 'concurrent', whole: true };
const LOAD: Axis = { label: 'Load G, frames per slot', column: 'load' };
const ACCESS: Axis = { label: 'P[C = c]', column: 'access_probability' };

/** Fading does not change who sends, and drawing none is quicker. */
const ACCESS_ONLY: Changes = { fading: 'none' };

function accessSeries(lab: Laboratory, nodes: number, rate: number, most: number): Series {
  const counts = multiples(1, most);
  const { sizes } = lab.simulate(ACCESS_ONLY, { nodes, rate });
  const theory = curve(counts, (count) => lab.theory().accessShare(nodes, rate, count));
  const marked = theory.filter(({ x, y }) => x % Math.ceil(most / 50) === 0 && y > 1e-3).map(({ x }) => x);
  return { label: `λ = ${rate}`, theory, simulation: curve(marked, (count) => sizes[count] ?? 0) };
}

export function accessFigure(lab: Laboratory): Figure {
  const networks = [
    { nodes: 10, rates: [0.1, 0.5, 1], most: 10 },
    { nodes: 100, rates: [0.1, 0.5, 1], most: 100 },
  ];
  return {
    number: '4.5',
    title: 'Access probability',
    note: 'The frames in a busy slot: Poisson, cut off at the number of nodes. Each node sends λ frames per slot.',
    panels: networks.map(({ nodes, rates, most }) => ({
      title: `${nodes} nodes`,
      x: COUNT,
      y: ACCESS,
      series: rates.map((rate) => accessSeries(lab, nodes, rate, most)),
    })),
  };
}

export function concurrencyFigure(lab: Laboratory): Figure {
  const nodes = 10;
  const runs = multiples(1, 10).map((load) => ({
    load,
    ...lab.simulate(ACCESS_ONLY, { nodes, rate: load / nodes }),
  }));
  const series = [1, 2, 3, 4, 10].map((count) => ({
    label: `c = ${count}`,
    theory: curve(multiples(0.1, 100), (load) => lab.theory().accessShare(nodes, load / nodes, count)),
    simulation: runs.map(({ load, sizes }) => ({ x: load, y: sizes[count] ?? 0 })),
  }));
  return {
    number: '4.7',
    title: 'Probability of c concurrent frames',
    note: 'Among the slots in which any node sends.',
    panels: [{ title: '10 nodes', x: LOAD, y: probability(ACCESS.label, ACCESS.column), series }],
  };
}

function concurrencyMap(lab: Laboratory, nodes: number): Panel {
  const cellWidth = nodes / 100;
  const cellHeight = Math.ceil(nodes / 100);
  const cells = multiples(cellWidth, 100).flatMap((x) =>
    multiples(cellHeight, nodes / cellHeight).map((y) => ({
      x,
      y,
      value: lab.theory().accessShare(nodes, x / nodes, y),
    })),
  );
  return {
    title: `${nodes} nodes`,
    x: LOAD,
    y: COUNT,
    series: [],
    heat: { axis: ACCESS, cellWidth, cellHeight, cells },
  };
}

export function concurrencyMapFigure(lab: Laboratory): Figure {
  return {
    number: '4.8',
    title: 'Concurrent frames by load',
    note: 'The likeliest number of frames in a busy slot follows the load.',
    panels: [concurrencyMap(lab, 10), concurrencyMap(lab, 1000)],
  };
}

function collisionSizePanel(lab: Laboratory, rate: number): Panel {
  const nodes = 10;
  const counts = multiples(1, nodes);
  const share = (count: number): number => lab.theory().accessShare(nodes, rate, count);
  const { sizes } = lab.simulate(ACCESS_ONLY, { nodes, rate });
  const simulatedShare = (count: number): number => sizes[count] ?? 0;
  return {
    title: `λ = ${rate}: P[S] = ${lab.theory().atNodes(nodes, rate).success.toFixed(3)}`,
    x: COUNT,
    y: { label: 'Probability', column: 'probability' },
    series: [
      { label: 'P[C = c]', theory: curve(counts, share), simulation: curve(counts, simulatedShare) },
      {
        label: 'P[S | c] · P[C = c]',
        theory: curve(counts, (count) => share(count) * lab.theory().successGiven(count)),
        simulation: curve(
          counts,
          (count) => simulatedShare(count) * lab.simulate({}, { concurrent: count }).success,
        ),
      },
    ],
  };
}

export function collisionSizeFigure(lab: Laboratory): Figure {
  return {
    number: '4.11',
    title: 'Success by collision size, weighted by the access probability',
    note: '10 nodes, each sending λ frames per slot. α = 2.01, σ = 0.69, b = −6 dB.',
    panels: [1, 0.1, 0.01].map((rate) => collisionSizePanel(lab, rate)),
  };
}
