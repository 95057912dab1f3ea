// Which frames survive which others. Only the tables come from the model; every outcome is played out.
import { SPREADING_FACTORS } from '../../domain/region';
import { loadModel } from '../../wasm/model-node';
import type { Random } from '../random';
import type { ReceiverSettings } from '../scenario/schema';
import { fromDb } from './propagation';

/** In the order in which they are tested. */
export const LOSS_CAUSES = ['weak-signal', 'gateway-transmitting', 'no-demodulator', 'collision'] as const;
export type LossCause = (typeof LOSS_CAUSES)[number];

/** A frame as it leaves an antenna. */
export interface Emission {
  startUs: number;
  endUs: number;
  frequencyHz: number;
  sf: number;
  bandwidthHz: number;
  powerDbm: number;
}

/** A frame as it arrives at one gateway. */
export class Signal {
  lost: LossCause | null = null;
  holdsDemodulator = false;
  /** Its place in the receiver's list of frames on the air. */
  airIndex = 0;
  /** Noise and interference so far, where the rule sums them. */
  disturbance = 0;

  /** Powers are ratios to the mean noise power. */
  constructor(
    readonly emission: Emission,
    readonly power: number,
  ) {}
}

export interface CaptureRule {
  /** Whether the frame would be received on an empty channel. Asked first. */
  audible(signal: Signal): boolean;
  /** Asked once for each frame that overlaps `wanted` on its channel, until the answer is no. */
  survives(wanted: Signal, other: Signal): boolean;
}

export function snrLimitDb(settings: ReceiverSettings, sf: number): number {
  return settings.thresholdDb ?? loadModel().formulas.snrLimitDb(sf);
}

/** A look-up table that is indexed by the SF itself. */
function bySf<Value>(valueAt: (sf: number) => Value): Value[] {
  const table: Value[] = [];
  for (const sf of SPREADING_FACTORS) table[sf] = valueAt(sf);
  return table;
}

function marginDb(settings: ReceiverSettings, wantedSf: number, otherSf: number): number {
  const tabled = loadModel().captureMarginDb(settings.interSf, wantedSf, otherSf);
  if (wantedSf !== otherSf) return tabled;
  return settings.type === 'no-capture' ? Infinity : (settings.marginDb ?? tabled);
}

/** Whether the earlier frame is over before the later one has used up the preamble it can spare. */
function forgiven(a: Emission, b: Emission, graceSymbols: number): boolean {
  const earlier = a.startUs <= b.startUs ? a : b;
  const later = earlier === a ? b : a;
  const symbolUs = (1e6 * (1 << later.sf)) / later.bandwidthHz;
  return earlier.endUs <= later.startUs + graceSymbols * symbolUs;
}

export function createCaptureRule(settings: ReceiverSettings, random: Random): CaptureRule {
  const limits = bySf((sf) => fromDb(snrLimitDb(settings, sf)));
  const margins = bySf((wanted) => bySf((other) => fromDb(marginDb(settings, wanted, other))));
  const harmless = (wanted: Signal, other: Signal): boolean =>
    forgiven(wanted.emission, other.emission, settings.preambleGraceSymbols);
  const outshines = (wanted: Signal, other: Signal): boolean =>
    wanted.power >= other.power * margins[wanted.emission.sf]![other.emission.sf]!;

  if (settings.type !== 'multi-capture') {
    return {
      audible: (signal) => signal.power > limits[signal.emission.sf]!,
      survives: (wanted, other) => outshines(wanted, other) || harmless(wanted, other),
    };
  }

  const standsOut = (signal: Signal): boolean =>
    signal.power > limits[signal.emission.sf]! * signal.disturbance;
  return {
    audible(signal) {
      signal.disturbance = random.exponential();
      return standsOut(signal);
    },
    survives(wanted, other) {
      if (harmless(wanted, other)) return true;
      if (wanted.emission.sf !== other.emission.sf) return outshines(wanted, other);
      wanted.disturbance += other.power;
      return standsOut(wanted);
    },
  };
}
