// Figures of the multi-capture receiver: given a collision, and under Poisson traffic.
import { SPREADING_FACTORS } from '../domain/region';
import { type Axis, type Figure, type Panel, type Series, curve, multiples, probability } from './figure';
import { type Changes, type Laboratory, successMark } from './laboratory';

const CONCURRENT: Axis = { label: 'Concurrent frames, n', column: 'concurrent', whole: true };
const GIVEN = probability('P[S | n]', 'success');
const SAMPLED_COUNTS = [1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000];

function markedCounts(most: number): number[] {
  return most <= 10 ? multiples(1, most) : SAMPLED_COUNTS.filter((count) => count <= most);
}

function givenCollision(lab: Laboratory, label: string, changes: Changes, most: number): Series {
  const simulation = markedCounts(most).map((concurrent) =>
    successMark(concurrent, lab.simulate(changes, { concurrent })),
  );
  if (changes.fading === 'gamma-shadowed') return { label, simulation };
  const disc = lab.theory(changes).prepareCurve(most);
  return { label, simulation, theory: curve(multiples(1, most), (count) => disc.successGiven(count)) };
}

export function fadingFigure(lab: Laboratory): Figure {
  return {
    number: '4.4',
    title: 'Success in a collision under three forms of fading',
    note: 'α = 2.01, b = −6 dB. Rayleigh fading with gamma shadowing is simulated only.',
    panels: [0.69, 1.3].map((sigma) => ({
      title: `σ = ${sigma}`,
      x: { ...CONCURRENT, log: true },
      y: GIVEN,
      series: [
        givenCollision(lab, 'Rayleigh × log-normal', { sigma, fading: 'lognormal' }, 100),
        givenCollision(lab, 'Gamma fit', { sigma, fading: 'gamma' }, 100),
        givenCollision(lab, 'Rayleigh × gamma', { sigma, fading: 'gamma-shadowed' }, 100),
      ],
    })),
  };
}

export function validationFigure(lab: Laboratory): Figure {
  const panel = (title: string, fading: Changes['fading']): Panel => ({
    title,
    x: CONCURRENT,
    y: GIVEN,
    series: [
      givenCollision(lab, 'With noise', { fading, noise: true }, 10),
      givenCollision(lab, 'Without noise', { fading, noise: false }, 10),
    ],
  });
  return {
    number: '4.6',
    title: 'Success in a collision, with and without fading and noise',
    note: 'α = 2.01, σ = 0.69, b = −6 dB. Within 1 km the noise is so weak that the curves lie on each other.',
    panels: [panel('Path loss alone', 'none'), panel('Path loss and fading', 'gamma')],
  };
}

function yieldPanel(lab: Laboratory, most: number): Panel {
  const runs = markedCounts(most).map((concurrent) => ({ concurrent, ...lab.simulate({}, { concurrent }) }));
  const disc = lab.theory().prepareCurve(most);
  const total = {
    label: 'All: P[S | n]',
    theory: curve(multiples(1, most), (count) => disc.successGiven(count)),
    simulation: runs.map((run) => successMark(run.concurrent, run)),
  };
  const parts = [1, 2, 3, 4].map((frames) => ({
    label: `x = ${frames}`,
    simulation: runs
      .filter(({ concurrent }) => concurrent >= frames)
      .map(({ concurrent, yields }) => ({ x: concurrent, y: (frames * (yields[frames] ?? 0)) / concurrent })),
  }));
  return {
    title: `Up to ${most} frames`,
    x: { ...CONCURRENT, log: most > 10 },
    y: GIVEN,
    series: [total, ...parts],
  };
}

export function yieldFigure(lab: Laboratory): Figure {
  return {
    number: '4.10',
    title: 'Success by the number of frames that a collision yields',
    note: 'Collisions that yield x frames add x · P[x decoded] / n to P[S | n]. α = 2.01, σ = 0.69, b = −6 dB.',
    panels: [yieldPanel(lab, 10), yieldPanel(lab, 1000)],
  };
}

const RATE = 0.1;
const MOST_NODES = 1000;

function jointPanels(lab: Laboratory, scenarios: [label: string, changes: Changes][]): Panel[] {
  const success: Series[] = [];
  const frames: Series[] = [];
  for (const [label, changes] of scenarios) {
    const runs = SAMPLED_COUNTS.map((nodes) => ({
      x: nodes * RATE,
      ...lab.simulate(changes, { nodes, rate: RATE }),
    }));
    const disc = lab.theory(changes).prepareCurve(MOST_NODES);
    const exact = multiples(1, MOST_NODES).map((nodes) => ({
      x: nodes * RATE,
      ...disc.atNodes(nodes, RATE),
    }));
    success.push({
      label,
      theory: exact.map(({ x, success: y }) => ({ x, y })),
      simulation: runs.map((run) => successMark(run.x, run)),
    });
    frames.push({
      label,
      theory: exact.map(({ x, framesPerBusySlot: y }) => ({ x, y })),
      simulation: runs.map(({ x, framesPerTrial: y }) => ({ x, y })),
    });
  }
  const x = { label: 'Load G, frames per slot', column: 'load', log: true };
  return [
    { title: 'Success of a frame', x, y: probability('P[S]', 'success'), series: success },
    {
      title: 'Frames decoded per busy slot',
      x,
      y: { label: 'E[Nrx]', column: 'frames_per_busy_slot' },
      series: frames,
    },
  ];
}

const JOINT_NOTE = '1 to 1,000 nodes within 1 km, each sending 0.1 frames per slot.';

export function exponentFigure(lab: Laboratory): Figure {
  return {
    number: '4.12',
    title: 'Load and the path loss exponent',
    note: `${JOINT_NOTE} σ = 0.69, b = −6 dB.`,
    panels: jointPanels(
      lab,
      [2.01, 2.5, 2.7, 3].map((alpha) => [`α = ${alpha}`, { alpha }]),
    ),
  };
}

export function spreadFigure(lab: Laboratory): Figure {
  return {
    number: '4.13',
    title: 'Load and shadowing',
    note: `${JOINT_NOTE} α = 2.01, b = −6 dB; σ in nepers.`,
    panels: jointPanels(
      lab,
      [0.1, 0.69, 1.3, 1.7].map((sigma) => [`σ = ${sigma}`, { sigma }]),
    ),
  };
}

export function thresholdFigure(lab: Laboratory): Figure {
  const bySf = SPREADING_FACTORS.map((sf): [string, Changes] => [
    `SF${sf}`,
    { thresholdDb: lab.model.formulas.thesisThresholdDb(sf) },
  ]);
  return {
    number: '4.14',
    title: 'Load and the spreading factor',
    note: `${JOINT_NOTE} α = 2.01, σ = 0.69. At b = 0 dB a slot yields one frame at most.`,
    panels: jointPanels(lab, [...bySf, ['b = 0 dB', { thresholdDb: 0 }]]),
  };
}
