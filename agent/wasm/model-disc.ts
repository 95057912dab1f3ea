// The disc model of model.wasm: exact figures, and the Monte Carlo that checks them.
import { FADINGS, type Fading, RECEIVERS, type Receiver } from './model-enums';

export interface DiscScenario {
  radiusM: number;
  alpha: number;
  /** In nepers. */
  sigma: number;
  thresholdDb: number;
  powerDbm: number;
  frequencyHz: number;
  bandwidthHz: number;
  noiseFigureDb: number;
  noise: boolean;
  /** `gamma-shadowed` is for the Monte Carlo alone. */
  fading: Exclude<Fading, 'normal'>;
  receiver: Receiver;
  marginDb: number;
}

/** What is on the air. `rate` and `load` count frames per frame length, of one node and of all. */
export type Traffic =
  { concurrent: number } | { nodes: number; rate: number } | { load: number } | { distanceM: number };

export interface JointFigures {
  success: number;
  framesPerBusySlot: number;
  throughput: number;
}

/** Sums over trials of the frames sent and decoded in each. */
export interface TrialTallies {
  sent: number;
  decoded: number;
  sentSquared: number;
  decodedSquared: number;
  sentTimesDecoded: number;
  /** Trials by the number of frames decoded, and by the number on the air. */
  yields: number[];
  sizes: number[];
}

export interface DiscExports {
  setScenario(...fields: (number | boolean)[]): void;
  snrAt(distanceM: number): number;
  coverageAt(distanceM: number): number;
  prepareCurve(length: number): void;
  successGiven(concurrent: number): number;
  jointAtNodes(nodes: number, rate: number): void;
  jointAtLoad(load: number): void;
  peakLoad(): number;
  accessShare(nodes: number, rate: number, count: number): number;
  beginTrials(seed: number): void;
  runCollisions(trials: number, concurrent: number): void;
  runTraffic(trials: number, nodes: number, load: number): void;
  runProbes(trials: number, distanceM: number): void;
  trialSums(): void;
  trialsYielding(frames: number): number;
  trialsOfSize(frames: number): number;
}

export const LONGEST_CURVE = 10_000;

function countsOf(countAt: (index: number) => number): number[] {
  const counts: number[] = [];
  for (let count = countAt(0); count >= 0; count = countAt(counts.length)) counts.push(count);
  return counts.slice(0, counts.findLastIndex((count) => count > 0) + 1);
}

/** Holds one scenario at a time: `use` comes before the other calls. */
export class DiscModel {
  private fields: (number | boolean)[] = [];

  constructor(
    private readonly wasm: DiscExports,
    private readonly answer: (index: number) => number,
  ) {}

  /** Naming the same scenario again keeps its table. */
  use(scenario: DiscScenario): this {
    const fields = [
      scenario.radiusM,
      scenario.alpha,
      scenario.sigma,
      scenario.thresholdDb,
      scenario.powerDbm,
      scenario.frequencyHz,
      scenario.bandwidthHz,
      scenario.noiseFigureDb,
      scenario.noise,
      FADINGS.indexOf(scenario.fading),
      RECEIVERS.indexOf(scenario.receiver),
      scenario.marginDb,
    ];
    if (fields.some((field, index) => field !== this.fields[index])) this.wasm.setScenario(...fields);
    this.fields = fields;
    return this;
  }

  meanSnrDb(distanceM: number): number {
    return this.wasm.snrAt(distanceM);
  }

  coverage(distanceM: number): number {
    return this.wasm.coverageAt(distanceM);
  }

  /** Makes the calls that follow cheap for up to `length` frames or nodes, at most LONGEST_CURVE. */
  prepareCurve(length: number): this {
    this.wasm.prepareCurve(length);
    return this;
  }

  successGiven(concurrent: number): number {
    return this.wasm.successGiven(concurrent);
  }

  atNodes(nodes: number, rate: number): JointFigures {
    this.wasm.jointAtNodes(nodes, rate);
    return this.jointFigures();
  }

  atLoad(load: number): JointFigures {
    this.wasm.jointAtLoad(load);
    return this.jointFigures();
  }

  /** 0 if the yield only falls, and Infinity if it still rises at a load of a million. */
  peakLoad(): number {
    return this.wasm.peakLoad();
  }

  /** The probability that a busy slot holds `count` frames. It needs no scenario. */
  accessShare(nodes: number, rate: number, count: number): number {
    return this.wasm.accessShare(nodes, rate, count);
  }

  beginTrials(seed: number): void {
    this.wasm.beginTrials(seed);
  }

  runTrials(trials: number, traffic: Traffic): void {
    if ('concurrent' in traffic) this.wasm.runCollisions(trials, traffic.concurrent);
    else if ('nodes' in traffic) this.wasm.runTraffic(trials, traffic.nodes, traffic.nodes * traffic.rate);
    else if ('load' in traffic) this.wasm.runTraffic(trials, Infinity, traffic.load);
    else this.wasm.runProbes(trials, traffic.distanceM);
  }

  tallies(): TrialTallies {
    this.wasm.trialSums();
    return {
      sent: this.answer(0),
      decoded: this.answer(1),
      sentSquared: this.answer(2),
      decodedSquared: this.answer(3),
      sentTimesDecoded: this.answer(4),
      yields: countsOf((frames) => this.wasm.trialsYielding(frames)),
      sizes: countsOf((frames) => this.wasm.trialsOfSize(frames)),
    };
  }

  private jointFigures(): JointFigures {
    return { success: this.answer(0), framesPerBusySlot: this.answer(1), throughput: this.answer(2) };
  }
}
