// The model's extensions beside the event simulator. Both get the same description of a cell and nothing
// else: the simulator places its own nodes, runs the firmware and plays out every overlap.
import { evaluateModel, plan } from '../../agent/planning';
import { simulate } from '../../agent/sim';

const CELL = {
  radius: 3000,
  alpha: 2.8,
  shadowingDb: 6,
  fading: 'rayleigh',
  bytes: 20,
  sf: 7,
  channels: 1,
  demodulators: 0,
  interSf: 'orthogonal',
};
const MIXED = { channels: 3, framesPerSecond: 6 };
/** One SF harms another only where powers lie far apart. */
const UNEVEN = { radius: 600, shadowingDb: 14, framesPerSecond: 5 };

/** Each load is heavy enough that what the case is about costs many frames. */
const CASES = {
  'single capture, exact disc': { framesPerSecond: 7, shadowingDb: 0, radius: 1500, exact: true },
  'single capture, shadowed': { framesPerSecond: 7, radius: 1500 },
  'single capture, no fading': { framesPerSecond: 7, radius: 1500, fading: 'none' },
  '3 channels': { framesPerSecond: 20, radius: 1500, channels: 3 },
  '8 channels': { framesPerSecond: 50, radius: 1500, channels: 8 },
  'SFs in rings': { ...MIXED, sf: 'rings', framesPerSecond: 2 },
  'SFs at random': { ...MIXED, sf: 'random' },
  'lowest SF': { ...MIXED, sf: 'lowest' },
  'Goursaud matrix, rings': { ...UNEVEN, sf: 'rings', interSf: 'goursaud' },
  'Goursaud matrix, random': { ...UNEVEN, sf: 'random', interSf: 'goursaud' },
  'FLoRa matrix, random': { ...UNEVEN, sf: 'random', interSf: 'flora' },
  'FLoRa matrix, lowest': { ...UNEVEN, sf: 'lowest', interSf: 'flora', radius: 2000 },
  '1 demodulator': { framesPerSecond: 5, radius: 1500, channels: 3, demodulators: 1 },
  '2 demodulators': { framesPerSecond: 20, radius: 1500, channels: 8, demodulators: 2 },
  '8 demodulators, all at once': {
    framesPerSecond: 12,
    sf: 'lowest',
    channels: 8,
    demodulators: 8,
    interSf: 'goursaud',
  },
};

export const CASE_NAMES = Object.keys(CASES);

function scenarioOf(cell, framesPerDevice, seed) {
  const { radius, sf, interval } = cell;
  return {
    version: 1,
    seed,
    duration: `${interval * framesPerDevice}s`,
    channels: cell.channels,
    dutyCycle: false,
    propagation: { alpha: cell.alpha, shadowingDb: cell.shadowingDb, fading: cell.fading },
    receiver: { interSf: cell.interSf, demodulators: cell.demodulators || null },
    nodes: [
      {
        count: cell.devices,
        placement: { type: 'disc', radiusM: radius },
        interval: `${interval}s`,
        arrivals: 'poisson',
        appBytes: cell.bytes,
        sf: sf === 'rings' ? { ringsM: [1, 2, 3, 4, 5].map((ring) => (radius * ring) / 6) } : sf,
      },
    ],
  };
}

function exactSuccess({ radius, alpha, fading }, load) {
  return evaluateModel({ radius, alpha, fading, load, receiver: 'single-capture', threshold: -7.5 }).success;
}

/** Errors are the model's share less the simulator's. `worstSf` counts only SFs with a twentieth of the frames. */
export async function compare(name, devices, framesPerDevice) {
  const { framesPerSecond, exact, ...changes } = CASES[name];
  const seed = 1 + CASE_NAMES.indexOf(name);
  const cell = { ...CELL, ...changes, devices, interval: Math.round(devices / framesPerSecond) };
  const planned = plan({ ...cell, dutyCycle: 1 });
  const { sent, delivery, lost, bySf } = await simulate(scenarioOf(cell, framesPerDevice, seed), {
    threads: 1,
  });
  const model = exact ? exactSuccess(cell, planned.sf[7].load) : planned.delivery;
  const worst = (errors) => Math.max(...errors.map(Math.abs));
  const common = Object.entries(bySf).filter(([, frames]) => frames.sent > sent / 20);
  return {
    sent,
    simulated: delivery,
    model,
    error: model - delivery,
    worstSf: worst(common.map(([sf, frames]) => planned.sf[sf].delivery - frames.delivery)),
    worstCause: worst(
      ['weak-signal', 'no-demodulator', 'collision'].map((cause) => planned.lost[cause] - lost[cause] / sent),
    ),
  };
}
