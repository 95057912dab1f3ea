// Turns a plan's settings into a cell of model.wasm, and asks it what is delivered.
import { SPREADING_FACTORS } from '../domain/region';
import type { Model } from '../wasm/model';
import type { Cell, Gateway, Outcome, PopulationModel, Zone } from '../wasm/model-population';
import { DB_PER_NEPER, refuse } from './parameters';
import type { PlanSettings } from './plan-parameters';

const BANDWIDTH_HZ = 125_000;

export const LOSS_CAUSES = ['duty-cycle', 'weak-signal', 'no-demodulator', 'collision'] as const;
export type LossCause = (typeof LOSS_CAUSES)[number];

/** Shares of the frames that devices want to send. Together they make 1. */
export interface Delivery {
  delivery: number;
  lost: Record<LossCause, number>;
}

export interface SfUse extends Zone {
  /** The share of a device's frames that use this SF when it may: below 1 only for `random`. */
  chosen: number;
  /** The share of those that the duty cycle lets out. */
  allowed: number;
  /** The share of all frames that use this SF. */
  share: number;
}

export function largestPayloadBytes(model: Model, settings: PlanSettings, sf: number): number {
  return model.regionLimits(settings.region).largestPayloadBytes(sf, BANDWIDTH_HZ, settings.dwell);
}

function usableSfs(model: Model, settings: PlanSettings): number[] {
  const { region, bytes } = settings;
  const fixed = Number(settings.sf);
  const wanted = Number.isNaN(fixed) ? SPREADING_FACTORS : [fixed];
  const usable = wanted.filter((sf) => largestPayloadBytes(model, settings, sf) >= Math.max(1, bytes));
  if (usable.length > 0) return usable;
  const limit = largestPayloadBytes(model, settings, fixed);
  return refuse(
    limit === 0
      ? `${region} allows no uplinks at SF${fixed} within its 400 ms dwell limit; choose a lower \`sf\`.`
      : `${region} allows an application payload of ${limit} bytes at SF${fixed}, not ${bytes}; lower \`bytes\` or \`sf\`.`,
  );
}

function sfUses(model: Model, settings: PlanSettings): Omit<SfUse, 'share'>[] {
  const { radius, interval, sf: policy } = settings;
  const sfs = usableSfs(model, settings);
  const codewordBits = Number(settings.codingRate.slice(2));
  const airtimeOf = (sf: number): number =>
    model.formulas.appAirtimeUs(sf, BANDWIDTH_HZ, settings.bytes, codewordBits) / 1e6;
  const meanAirtimeS = sfs.reduce((sum, sf) => sum + airtimeOf(sf), 0) / sfs.length;
  const neededDb = (sf: number): number => model.formulas.snrLimitDb(sf) + settings.sfMargin;
  return sfs.map((sf, index) => {
    const chosen = policy === 'random' ? 1 / sfs.length : 1;
    const airtimeS = airtimeOf(sf);
    const allowed = Math.min(
      1,
      (settings.dutyCycle * interval) / (policy === 'random' ? meanAirtimeS : airtimeS),
    );
    return {
      sf,
      chosen,
      allowed,
      airtimeS,
      framesPerSecond: (chosen * allowed) / interval,
      innerM: policy === 'rings' ? radius * (index / sfs.length) : 0,
      outerM: policy === 'rings' ? radius * ((index + 1) / sfs.length) : radius,
      weakestDb: policy === 'lowest' && index < sfs.length - 1 ? neededDb(sf) : -Infinity,
      strongestDb: policy === 'lowest' && index > 0 ? neededDb(sf - 1) : Infinity,
    };
  });
}

function cellOf(model: Model, settings: PlanSettings): Cell {
  const { pathGainDb, noiseFloorDbm } = model.formulas;
  const { frequencyHz } = model.regionLimits(settings.region);
  const gainAtDb = (distanceM: number): number => pathGainDb(distanceM, settings.alpha, frequencyHz);
  const snrAt1kmDb =
    settings.snrAt1km ??
    settings.power! + gainAtDb(1000) - noiseFloorDbm(BANDWIDTH_HZ, settings.noiseFigure!);
  return {
    radiusM: settings.radius,
    snrAtGatewayDb: snrAt1kmDb + gainAtDb(0) - gainAtDb(1000) + settings.gain,
    alpha: settings.alpha,
    shadowingNepers: settings.shadowingDb / DB_PER_NEPER,
  };
}

/** Adds up the outcomes of the frames that are sent, and puts the rest down to the duty cycle. */
function combine(parts: { outcome: Outcome; weight: number; allowed: number }[]): Delivery {
  const lost = { 'duty-cycle': 0, 'weak-signal': 0, 'no-demodulator': 0, collision: 0 };
  let delivery = 0;
  for (const { outcome, weight, allowed } of parts) {
    const all = outcome.delivery + outcome.weakSignal + outcome.noDemodulator + outcome.collision;
    delivery += weight * allowed * outcome.delivery;
    lost['duty-cycle'] += weight * (1 - allowed) * all;
    lost['weak-signal'] += weight * allowed * outcome.weakSignal;
    lost['no-demodulator'] += weight * allowed * outcome.noDemodulator;
    lost.collision += weight * allowed * outcome.collision;
  }
  for (const cause of LOSS_CAUSES) lost[cause] = Math.min(1, lost[cause]);
  return { delivery: Math.min(1, delivery), lost };
}

/** It occupies the model's one population until the next is made. `load` comes before the other calls. */
export class PlanCell {
  readonly uses: SfUse[];
  private readonly population: PopulationModel;
  private readonly gateways: Record<'real' | 'bound', Gateway>;

  constructor(model: Model, settings: PlanSettings) {
    const { channels, interSf, margin: marginDb } = settings;
    const uses = sfUses(model, settings);
    this.population = model.population;
    this.population.clear(settings.fading, settings.fadingDb / DB_PER_NEPER, null);
    const shares = this.population.placeCell(cellOf(model, settings), uses);
    this.uses = uses.map((use, index) => ({ ...use, share: Math.min(1, use.chosen * (shares[index] ?? 0)) }));
    this.gateways = {
      real: { receiver: 'single-capture', channels, interSf, marginDb, demodulators: settings.demodulators },
      bound: { receiver: 'multi-capture', channels, interSf, marginDb, demodulators: null },
    };
  }

  load(devices: number, gateway: 'real' | 'bound'): this {
    // A device's frames do not collide with each other.
    this.population.offer(devices - 1, this.gateways[gateway]);
    for (const use of this.uses) this.population.expose(use.sf, use.airtimeS);
    return this;
  }

  overall(): Delivery {
    return combine(
      this.uses.map(({ sf, share, allowed }) => ({
        outcome: this.population.outcomeOfSf(sf),
        weight: share,
        allowed,
      })),
    );
  }

  ofSf({ sf, allowed }: SfUse): Delivery {
    return combine([{ outcome: this.population.outcomeOfSf(sf), weight: 1, allowed }]);
  }

  /** Over all the devices at a distance, whatever their shadowing and SF. */
  atDistance(distanceM: number): Delivery {
    return combine(
      this.uses.map(({ sf, chosen, allowed }) => ({
        outcome: this.population.outcomeInZone(sf, distanceM),
        weight: chosen,
        allowed,
      })),
    );
  }

  medianSnrDb(distanceM: number): number {
    return this.population.medianSnrDb(distanceM);
  }
}
