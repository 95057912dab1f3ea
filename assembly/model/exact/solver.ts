// The figures of one scenario: its table is built once, and each question is a pass over it.
import { Lattice } from './lattice';
import { Fading, Receiver, Scenario } from '../scenario';
import { clamp } from '../special';
import { BusySlots } from './access';
import { CaptureTable } from './capture-table';
import { tabulateFadedMultiCapture, tabulateFadedSingleCapture } from './faded';
import { tabulateUnfadedMultiCapture, tabulateUnfadedSingleCapture } from './unfaded';

export const LONGEST_CURVE: i32 = 10_000;
/** A wider spread of counts is sampled at between this many and twice as many. */
const SAMPLES = 128;
const LIGHTEST_PEAK: f64 = 1e-3;
const HEAVIEST_PEAK: f64 = 1e6;

export class Solver {
  /** These three are the answer of `atNodes` and `atLoad`. */
  success: f64 = 0;
  framesPerBusySlot: f64 = 0;
  throughput: f64 = 0;

  private slotted: bool = true;
  private readonly table: CaptureTable = new CaptureTable();
  private readonly slots: BusySlots = new BusySlots();
  /** Success with 1 to `curveLength` concurrent frames. */
  private readonly curve: StaticArray<f64> = new StaticArray<f64>(LONGEST_CURVE);
  private curveLength: i32 = 0;
  private readonly samples: StaticArray<f64> = new StaticArray<f64>(3 * SAMPLES);
  private readonly sampleWeights: Lattice = new Lattice(3 * SAMPLES);

  prepare(scenario: Scenario): void {
    this.slotted = scenario.receiver == Receiver.MultiCapture;
    this.curveLength = 0;
    this.table.clear();
    if (scenario.fading == Fading.None) {
      if (this.slotted) tabulateUnfadedMultiCapture(scenario, this.table);
      else tabulateUnfadedSingleCapture(scenario, this.table);
    } else if (this.slotted) tabulateFadedMultiCapture(scenario, this.table);
    else tabulateFadedSingleCapture(scenario, this.table);
  }

  /** Works out every count up to `length` in one pass, for the calls that follow. */
  prepareCurve(length: i32): void {
    if (length <= this.curveLength) return;
    this.table.sweep(0, 1, length, this.curve);
    this.curveLength = length;
  }

  /** P[S|n]: the success of each of `concurrent` frames that are on the air together. */
  givenConcurrent(concurrent: i32): f64 {
    if (concurrent <= this.curveLength) return this.curve[concurrent - 1];
    this.table.sweep(concurrent - 1, 1, 1, this.samples);
    return this.samples[0];
  }

  /** Poisson traffic from countless nodes. Without slots a frame is exposed for twice its length. */
  atLoad(load: f64): void {
    this.success = this.table.againstPoisson(this.slotted ? load : 2 * load);
    this.throughput = load * this.success;
    this.framesPerBusySlot = load > 0 ? this.throughput / -Math.expm1(-load) : this.success;
  }

  atNodes(nodes: i32, rate: f64): void {
    const load = <f64>nodes * rate;
    const slots = this.slots;
    if (this.slotted) slots.set(nodes, load);
    if (!this.slotted || (slots.most < nodes && slots.most > this.curveLength)) {
      this.atLoad(load);
      return;
    }
    this.success = clamp(slots.most <= this.curveLength ? this.meanOfCurve() : this.meanOfSamples(), 0, 1);
    this.framesPerBusySlot = this.success * slots.meanCount;
    this.throughput = this.framesPerBusySlot * slots.busy;
  }

  /** P[C = count], given that the slot is busy. */
  accessShare(nodes: i32, rate: f64, count: i32): f64 {
    this.slots.set(nodes, <f64>nodes * rate);
    return this.slots.share(count);
  }

  /**
   * The load at which frames per busy slot (without slots: the throughput) are most. 0 if they only fall,
   * and Infinity if they still rise at a load of a million.
   */
  peakLoad(): f64 {
    const ratio: f64 = 2;
    let best = LIGHTEST_PEAK;
    let bestYield = this.yieldAt(best);
    for (let load = best * ratio; load < HEAVIEST_PEAK * ratio; load *= ratio) {
      const candidate = this.yieldAt(load);
      if (candidate <= bestYield) continue;
      best = load;
      bestYield = candidate;
    }
    if (best == LIGHTEST_PEAK) return 0;
    if (best > HEAVIEST_PEAK) return Infinity;
    for (let factor = Math.sqrt(ratio); factor > 1 + 1e-6; factor = Math.sqrt(factor)) {
      const above = this.yieldAt(best * factor);
      const below = this.yieldAt(best / factor);
      if (Math.max(above, below) <= bestYield) continue;
      best = above > below ? best * factor : best / factor;
      bestYield = Math.max(above, below);
    }
    return best;
  }

  private yieldAt(load: f64): f64 {
    this.atLoad(load);
    return this.slotted ? this.framesPerBusySlot : this.throughput;
  }

  private meanOfCurve(): f64 {
    let sum: f64 = 0;
    for (let count = this.slots.fewest; count <= this.slots.most; count++) {
      sum += this.slots.frameShare(count) * this.curve[count - 1];
    }
    return sum;
  }

  /** Success is smooth in the count, so thousands of counts can lend their shares to a few hundred. */
  private meanOfSamples(): f64 {
    const slots = this.slots;
    const weights = this.sampleWeights;
    const spread = slots.most - slots.fewest;
    const stride = max(1, spread / SAMPLES);
    if (stride == 1) weights.reset(0, spread);
    else weights.span(0, <f64>spread / <f64>stride);
    for (let above = 0; above <= spread; above++) {
      const share = slots.frameShare(slots.fewest + above);
      if (stride == 1) weights.set(above, share);
      else weights.deposit(<f64>above / <f64>stride, share);
    }
    const size = weights.last - weights.first + 1;
    this.table.sweep(slots.fewest - 1 + weights.first * stride, stride, size, this.samples);
    let sum: f64 = 0;
    for (let index = 0; index < size; index++)
      sum += weights.get(weights.first + index) * this.samples[index];
    return sum;
  }
}
