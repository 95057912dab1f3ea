// The parameters of the disc model. The analytic code and the Monte Carlo share these and nothing else.

export enum Fading {
  /** The thesis' gamma fit to Rayleigh fading with shadowing. */
  Gamma,
  /** Rayleigh fading times log-normal shadowing. */
  Lognormal,
  Rayleigh,
  None,
  /** Normal in dB round the median, as surveys measure it. Populations only. */
  Normal,
  /** Rayleigh fading times gamma shadowing, the step between Lognormal and Gamma. Monte Carlo only. */
  GammaShadowed,
}

export enum Receiver {
  MultiCapture,
  SingleCapture,
}

export class Scenario {
  radiusM: f64 = 0;
  alpha: f64 = 0;
  /** In nepers. */
  sigma: f64 = 0;
  thresholdDb: f64 = 0;
  powerDbm: f64 = 0;
  frequencyHz: f64 = 0;
  bandwidthHz: f64 = 0;
  noiseFigureDb: f64 = 0;
  noise: bool = true;
  fading: Fading = Fading.Gamma;
  receiver: Receiver = Receiver.MultiCapture;
  marginDb: f64 = 0;
}
