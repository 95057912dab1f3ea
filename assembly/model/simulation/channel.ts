// Draws arrivals from the scenario's definition. It checks the analytic code, so it imports none of it.
import { Fading, Scenario } from '../scenario';
import { Random } from './random';

export function nepers(db: f64): f64 {
  return (db * Math.LN10) / 10;
}

/** All levels are natural logarithms of milliwatts. */
export class Channel {
  noiseLevel: f64 = 0;
  private sentLevel: f64 = 0;
  private nearFieldM: f64 = 0;
  /** Of the log-normal shadowing's power. */
  private secondMoment: f64 = 0;

  constructor(
    private scenario: Scenario,
    private random: Random,
  ) {}

  /** Call after the scenario has changed. */
  prepare(): void {
    const scenario = this.scenario;
    const noiseLevel = nepers(scenario.noiseFigureDb - 174) + Math.log(scenario.bandwidthHz);
    this.noiseLevel = scenario.noise ? noiseLevel : -Infinity;
    this.sentLevel = nepers(scenario.powerDbm);
    this.nearFieldM = 299_792_458 / scenario.frequencyHz / (4 * Math.PI);
    this.secondMoment = Math.exp(scenario.sigma * scenario.sigma);
  }

  /** A frame from a node dropped anywhere on the disc. */
  drawLevel(): f64 {
    let square: f64;
    do {
      const east = this.random.uniform();
      const north = this.random.uniform();
      square = east * east + north * north;
    } while (square > 1);
    return this.drawLevelAt(this.scenario.radiusM * Math.sqrt(square));
  }

  drawLevelAt(distanceM: f64): f64 {
    return (
      this.sentLevel + this.scenario.alpha * Math.log(this.nearFieldM / (distanceM + 1)) + this.drawFade()
    );
  }

  private drawFade(): f64 {
    const fading = this.scenario.fading;
    const sigma = this.scenario.sigma;
    if (fading == Fading.None) return 0;
    // A gamma law with mean 1 has the variance 1 / shape, and Rayleigh fading doubles the second moment.
    if (fading == Fading.Gamma) return this.random.lnGamma(1 / (2 * this.secondMoment - 1));
    const rayleigh = Math.log(this.random.exponential());
    if (fading == Fading.Rayleigh || sigma == 0) return rayleigh;
    if (fading == Fading.GammaShadowed) return rayleigh + this.random.lnGamma(1 / (this.secondMoment - 1));
    return rayleigh + sigma * this.random.normal() - (sigma * sigma) / 2;
  }
}
