import { regionalParameters } from '../../wasm/lorawan';
import { loadModel } from '../../wasm/model-node';
import { Random } from '../random';
import type { Scenario, Site } from '../scenario/schema';
import { stationCount } from '../scenario/sizes';
import type { Emission } from './capture';
import { UPLINK_BANDWIDTH_HZ } from './data-rates';
import { type Point, distanceM, toPoint } from './geometry';
import { type Fading, createFading, fromDb, pathLossDb, toDb } from './propagation';

/** A place that frames are sent from: where a node stands, or one site of a survey. */
export interface Station {
  readonly index: number;
  /** To the nearest gateway. */
  readonly distanceM: number;
  /** Of a measured site, whose SNR is then normal. Null for the scenario's own fading. */
  readonly spreadDb: number | null;
}

/** The strength of every path between a station and a gateway, which is the same in both directions. */
export class Links {
  readonly stations: Station[] = [];
  readonly gateways: Point[];
  readonly noiseDbm: number;
  /** Mean SNR at 125 kHz for each milliwatt sent, as a ratio; a row for each station. */
  private readonly gains: Float64Array;
  private readonly frequencyHz: number;
  private readonly fading: Fading;
  private readonly shadowRandom: Random;
  private readonly fadingRandom: Random;

  constructor(private readonly scenario: Scenario) {
    const { seed, propagation, origin } = scenario;
    this.gateways = scenario.gateways.map(({ at }) => toPoint(at, origin));
    this.noiseDbm = loadModel().formulas.noiseFloorDbm(UPLINK_BANDWIDTH_HZ, propagation.noiseFigureDb);
    this.gains = new Float64Array(stationCount(scenario) * this.gateways.length);
    this.frequencyHz = bandCentreHz(scenario);
    this.fading = createFading(propagation.fading, propagation.sigmaDb);
    this.shadowRandom = new Random(seed, 'shadowing');
    this.fadingRandom = new Random(seed, 'fading');
  }

  add(point: Point, spreadDb: number | null = null): Station {
    const { propagation } = this.scenario;
    const index = this.stations.length;
    let nearestM = Infinity;
    this.gateways.forEach((gateway, column) => {
      const metres = distanceM(point, gateway);
      const shadowDb = propagation.shadowingDb * this.shadowRandom.normal();
      const lossDb = pathLossDb(propagation, this.frequencyHz, metres) + shadowDb;
      this.gains[index * this.gateways.length + column] = fromDb(-lossDb - this.noiseDbm);
      nearestM = Math.min(nearestM, metres);
    });
    const station = { index, distanceM: nearestM, spreadDb };
    this.stations.push(station);
    return station;
  }

  /** A site's own SNR holds at its best gateway, and the others shift with it. */
  addSite({ at, snrDb, spreadDb }: Site, powerDbm: number): Station {
    const station = this.add(toPoint(at, this.scenario.origin), spreadDb);
    if (snrDb !== undefined) {
      const correction = fromDb(snrDb - this.bestSnrDb(station, powerDbm));
      const first = station.index * this.gateways.length;
      for (let column = 0; column < this.gateways.length; column++) this.gains[first + column]! *= correction;
    }
    return station;
  }

  meanSnrDb(station: Station, gateway: number, powerDbm: number): number {
    return toDb(this.gain(station, gateway)) + powerDbm;
  }

  bestSnrDb(station: Station, powerDbm: number): number {
    let best = 0;
    for (let gateway = 0; gateway < this.gateways.length; gateway++)
      best = Math.max(best, this.gain(station, gateway));
    return toDb(best) + powerDbm;
  }

  /** One frame's SNR, as a ratio. */
  drawSnr(station: Station, gateway: number, { powerDbm, bandwidthHz }: Emission): number {
    const random = this.fadingRandom;
    const fade = station.spreadDb === null ? this.fading(random) : fromDb(station.spreadDb * random.normal());
    return (this.gain(station, gateway) * fromDb(powerDbm) * fade * UPLINK_BANDWIDTH_HZ) / bandwidthHz;
  }

  private gain(station: Station, gateway: number): number {
    return this.gains[station.index * this.gateways.length + gateway]!;
  }
}

/** Path loss hardly varies within a band, so one frequency stands for all its channels. */
function bandCentreHz({ region }: Scenario): number {
  const { defaultChannelsHz, rx2FrequencyHz } = regionalParameters(region);
  return Math.round((defaultChannelsHz[0] ?? rx2FrequencyHz) / 1e6) * 1e6;
}
