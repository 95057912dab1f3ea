// Figures of a single link: airtime, coverage, shadowing and path loss.
import { SPREADING_FACTORS } from '../domain/region';
import { airtimeUs } from '../wasm/lorawan';
import { type Axis, type Figure, type Panel, curve, multiples, probability } from './figure';
import { type Laboratory, successMark } from './laboratory';

export function airtimeFigure(): Figure {
  const series = SPREADING_FACTORS.map((sf) => ({
    label: `SF${sf}`,
    theory: curve(
      multiples(1, 255),
      (frameBytes) => airtimeUs({ sf, bandwidthHz: 125_000, frameBytes }) / 1e6,
    ),
  }));
  const x = { label: 'Whole frame (PHYPayload), bytes', column: 'frame_bytes' };
  const y = { label: 'Time on air, s', column: 'airtime_s' };
  return {
    number: '3.4',
    title: 'Time on air by spreading factor',
    note: '125 kHz, coding rate 4/5, eight preamble symbols, explicit header and CRC.',
    panels: [
      { title: 'Linear scale', x, y, series },
      { title: 'Logarithmic scale', x, y: { ...y, log: true }, series },
    ],
  };
}

const RING_KM = 2;

function coveragePanel(lab: Laboratory, alpha: number, inRings: boolean): Panel {
  const series = SPREADING_FACTORS.map((sf, ring) => {
    const changes = {
      alpha,
      fading: 'rayleigh',
      thresholdDb: lab.model.formulas.thesisThresholdDb(sf),
    } as const;
    const [fromKm, widthKm] = inRings ? [ring * RING_KM, RING_KM] : [0, RING_KM * SPREADING_FACTORS.length];
    const marks = inRings ? 3 : 12;
    return {
      label: `SF${sf}`,
      theory: curve(
        [0, ...multiples(0.05, widthKm / 0.05)].map((km) => fromKm + km),
        (km) => lab.theory(changes).coverage(km * 1000),
      ),
      simulation: multiples(widthKm / marks, marks)
        .map((km) => fromKm + km - widthKm / marks / 2)
        .map((km) => successMark(km, lab.simulate(changes, { distanceM: km * 1000 }))),
    };
  });
  return {
    title: `${inRings ? 'Rings of 2 km' : 'One SF everywhere'}, α = ${alpha}`,
    x: { label: 'Distance, km', column: 'distance_km' },
    y: probability('Coverage probability', 'coverage'),
    series,
  };
}

export function coverageFigure(lab: Laboratory): Figure {
  return {
    number: '4.2',
    title: 'Coverage probability by distance',
    note: 'A lone frame at 14 dBm under Rayleigh fading, against a constant noise.',
    panels: [2.7, 3].flatMap((alpha) => [coveragePanel(lab, alpha, true), coveragePanel(lab, alpha, false)]),
  };
}

export function shadowingFigure(lab: Laboratory): Figure {
  const gains = multiples(0.02, 200);
  const { shadowingCdf } = lab.model.formulas;
  return {
    number: '4.3',
    title: 'Log-normal shadowing and its gamma approximation',
    note: 'Both have mean 1 and the same variance. They part as σ (in nepers) grows, most of all in deep fades.',
    panels: [0.2, 0.69, 1.3].map((sigma) => ({
      title: `σ = ${sigma}`,
      x: { label: 'Shadowing gain', column: 'gain', domain: [0, 4] },
      y: probability('Cumulative probability', 'cdf'),
      series: [
        { label: 'Log-normal', theory: curve(gains, (gain) => shadowingCdf(sigma, false, gain)) },
        { label: 'Gamma', theory: curve(gains, (gain) => shadowingCdf(sigma, true, gain)) },
      ],
    })),
  };
}

const THRESHOLD_DB = -6;

function pathLossPanel(lab: Laboratory, title: string, farthestM: number): Panel {
  const snrDb = (distanceM: number, alpha: number): number => lab.theory({ alpha }).meanSnrDb(distanceM);
  const cellWidth = farthestM / 50;
  const cellHeight = 0.1;
  const cells = multiples(cellWidth, 50).flatMap((far) =>
    multiples(cellHeight, 40).map((above) => {
      const point = { x: far - cellWidth / 2, y: 2 + above - cellHeight / 2 };
      return { ...point, value: snrDb(point.x, point.y) };
    }),
  );
  // The SNR in dB is linear in the exponent.
  const limit = curve(
    multiples(farthestM / 200, 200),
    (distanceM) => 2 + (snrDb(distanceM, 2) - THRESHOLD_DB) / (snrDb(distanceM, 2) - snrDb(distanceM, 3)),
  );
  const axis: Axis = { label: 'Mean SNR, dB', column: 'snr_db' };
  return {
    title,
    x: { label: 'Distance, m', column: 'distance_m', domain: [0, farthestM] },
    y: { label: 'Path loss exponent α', column: 'alpha', domain: [2, 6] },
    series: [{ label: "SF7's threshold, −6 dB", theory: limit.filter(({ y }) => y <= 6) }],
    heat: { axis, cellWidth, cellHeight, cells, pivot: THRESHOLD_DB },
  };
}

export function pathLossFigure(lab: Laboratory): Figure {
  return {
    number: '4.9',
    title: 'SNR under path loss alone',
    note: 'One node at 14 dBm. Frames are decoded below the line.',
    panels: [pathLossPanel(lab, 'Indoors', 100), pathLossPanel(lab, 'Outdoors', 1000)],
  };
}
