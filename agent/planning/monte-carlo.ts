import type { Model } from '../wasm/model';
import type { DiscScenario, Traffic, TrialTallies } from '../wasm/model-disc';
import { refuse } from './parameters';

/** A minute or two of work. */
const MOST_FRAMES = 1e9;
const FRAMES_PER_BATCH = 500_000;
const CONFIDENCE = 0.95;
const Z_SCORE = 1.959964;

/** A trial is a collision, a busy slot, or without slots one frame with all that overlap it. */
export interface Simulation {
  trials: number;
  seed: number;
  success: number;
  /** The interval round `success`, at this `confidence`. */
  low: number;
  high: number;
  confidence: number;
  framesPerTrial: number;
  /** `yields[k]` is the share of trials in which k frames were decoded. */
  yields: number[];
  /** `sizes[k]` is the share of trials with k frames on the air, up to 2,000. */
  sizes: number[];
}

export interface Trials {
  trials: number;
  seed: number;
  onProgress?: (fraction: number) => void;
}

function framesPerTrial(scenario: DiscScenario, traffic: Traffic): number {
  if ('concurrent' in traffic) return traffic.concurrent;
  if ('distanceM' in traffic) return 1;
  const load = 'load' in traffic ? traffic.load : traffic.nodes * traffic.rate;
  if (scenario.receiver === 'single-capture') return 1 + 2 * load;
  return 1 + ('nodes' in traffic ? Math.min(load, traffic.nodes) : load);
}

/** Wilson's interval. The frames of one trial are not independent, so their measured variance sets the count. */
function intervalOf(tallies: TrialTallies, trials: number): { low: number; high: number } {
  const { sent, decoded, sentSquared, decodedSquared, sentTimesDecoded } = tallies;
  const share = decoded / sent;
  const variance = (decodedSquared - 2 * share * sentTimesDecoded + share ** 2 * sentSquared) / sent ** 2;
  // Trials that all ended alike tell no more than that a different ending is rare.
  const alike = variance * sent ** 2 < 1e-6;
  const count = alike ? trials : (share * (1 - share)) / variance;
  const pull = Z_SCORE ** 2 / count;
  const half = Math.sqrt(pull * share * (1 - share) + pull ** 2 / 4);
  return {
    low: Math.max(0, Math.min(share, (share + pull / 2 - half) / (1 + pull))),
    high: Math.min(1, Math.max(share, (share + pull / 2 + half) / (1 + pull))),
  };
}

export function simulateDisc(
  model: Model,
  scenario: DiscScenario,
  traffic: Traffic,
  run: Trials,
): Simulation {
  const { trials, seed } = run;
  const cost = framesPerTrial(scenario, traffic);
  if (trials * cost > MOST_FRAMES) {
    refuse(
      `The Monte Carlo draws at most a billion frames: with this traffic, \`trials\` may be up to ${Math.floor(MOST_FRAMES / cost)}.`,
    );
  }
  const disc = model.disc.use(scenario);
  const batch = Math.ceil(FRAMES_PER_BATCH / cost);
  disc.beginTrials(seed);
  for (let done = 0; done < trials; done += batch) {
    run.onProgress?.(done / trials);
    disc.runTrials(Math.min(batch, trials - done), traffic);
  }
  const tallies = disc.tallies();
  return {
    trials,
    seed,
    success: tallies.decoded / tallies.sent,
    ...intervalOf(tallies, trials),
    confidence: CONFIDENCE,
    framesPerTrial: tallies.decoded / trials,
    yields: tallies.yields.map((count) => count / trials),
    sizes: tallies.sizes.map((count) => count / trials),
  };
}
