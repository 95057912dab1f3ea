// Powers are drawn, never integrated: the simulator is the independent check of the analytic model.
import type { Random } from '../random';
import type { PropagationSettings } from '../scenario/schema';

const SPEED_OF_LIGHT_M_PER_S = 299_792_458;
const NEPERS_PER_DB = Math.LN10 / 10;

export function fromDb(db: number): number {
  return Math.exp(db * NEPERS_PER_DB);
}

export function toDb(ratio: number): number {
  return 10 * Math.log10(ratio);
}

/** Log-distance from a measured reference point where there is one, else the capture model's law. */
export function pathLossDb(settings: PropagationSettings, frequencyHz: number, distanceM: number): number {
  const { alpha, reference } = settings;
  if (reference) return reference.lossDb + alpha * toDb(Math.max(distanceM, 1) / reference.distanceM);
  return alpha * toDb(((distanceM + 1) * 4 * Math.PI * frequencyHz) / SPEED_OF_LIGHT_M_PER_S);
}

/** Draws the factor by which one frame's power differs from its link's. */
export type Fading = (random: Random) => number;

/** Every law has mean 1, except 'normal', which is centred in decibels as measured SNR is. */
export function createFading(law: PropagationSettings['fading'], sigmaDb: number): Fading {
  const sigma = sigmaDb * NEPERS_PER_DB;
  switch (law) {
    case 'none':
      return () => 1;
    case 'rayleigh':
      return (random) => random.exponential();
    case 'lognormal':
      return (random) => random.exponential() * Math.exp(sigma * random.normal() - sigma ** 2 / 2);
    case 'gamma': {
      const scale = 2 * Math.exp(sigma ** 2) - 1;
      return (random) => scale * random.gamma(1 / scale);
    }
    case 'normal':
      return (random) => Math.exp(sigma * random.normal());
  }
}
