// Devices spread evenly over a disc, each with a shadowing of its own that does not change.
import { Fading } from '../scenario';
import { toDb } from '../special';
import { BINS, Blur, centreDb, deposit, partAbove, positionOf, shifted } from './levels';
import { Population } from './population';
import { Response } from './response';

/** Slices of a ring, even in the logarithm of distance. */
const SLICES = 1500;

/** Who uses one SF: the devices in a ring whose mean SNR lies in a band. */
export class Zone {
  innerM: f64 = 0;
  outerM: f64 = 0;
  weakestDb: f64 = 0;
  strongestDb: f64 = 0;

  partOf(bin: i32): f64 {
    return partAbove(bin, this.weakestDb) - partAbove(bin, this.strongestDb);
  }
}

export class Cell {
  private radiusM: f64 = 0;
  private snrAtGatewayDb: f64 = 0;
  private alpha: f64 = 0;
  private readonly shadowing: Blur = new Blur();
  private readonly medians: StaticArray<f64> = new StaticArray<f64>(BINS);
  private readonly means: StaticArray<f64> = new StaticArray<f64>(BINS);

  /** `sigma` is the shadowing in nepers. */
  set(radiusM: f64, snrAtGatewayDb: f64, alpha: f64, sigma: f64): void {
    this.radiusM = radiusM;
    this.snrAtGatewayDb = snrAtGatewayDb;
    this.alpha = alpha;
    this.shadowing.set(Fading.Normal, sigma);
  }

  medianSnrDb(distanceM: f64): f64 {
    return this.snrAtGatewayDb - this.alpha * toDb(distanceM + 1);
  }

  /** Adds a zone's part of one device's traffic to the population, and returns the zone's share of devices. */
  place(zone: Zone, population: Population, sf: i32, framesPerSecond: f64, airtimeS: f64): f64 {
    this.medians.fill(0);
    const growth = Math.pow((zone.outerM + 1) / (zone.innerM + 1), 1 / <f64>SLICES);
    let inner = zone.innerM;
    for (let slice = 0; slice < SLICES; slice++) {
      const outer = (inner + 1) * growth - 1;
      const area = (outer * outer - inner * inner) / (this.radiusM * this.radiusM);
      deposit(this.medians, this.medianSnrDb((inner + outer) / 2), area);
      inner = outer;
    }
    this.shadowing.spread(this.medians, this.means);
    let share: f64 = 0;
    for (let bin = 0; bin < BINS; bin++) {
      const mass = this.means[bin] * zone.partOf(bin);
      population.add(sf, centreDb(bin), mass * framesPerSecond, airtimeS);
      share += mass;
    }
    return share;
  }

  /** Among the devices at a distance: the share that is in the zone and, if one is given, meets a response. */
  shareAt(distanceM: f64, zone: Zone, response: Response | null): f64 {
    if (distanceM <= zone.innerM || distanceM > zone.outerM) return 0;
    const position = positionOf(this.medianSnrDb(distanceM));
    const bin = <i32>position;
    const below = this.shareFrom(bin, zone, response);
    return below + (position - <f64>bin) * (this.shareFrom(bin + 1, zone, response) - below);
  }

  private shareFrom(median: i32, zone: Zone, response: Response | null): f64 {
    let share: f64 = 0;
    for (let shift = this.shadowing.lowest; shift <= this.shadowing.highest; shift++) {
      const bin = shifted(median, shift);
      const mass = this.shadowing.share(shift) * zone.partOf(bin);
      if (mass > 0) share += response === null ? mass : mass * response.atBin(bin);
    }
    return share;
  }
}
