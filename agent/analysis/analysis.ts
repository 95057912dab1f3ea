import type { Observation } from '../domain/observation';
import type { RegionName } from '../domain/region';
import type {
  Comparison,
  DevicePage,
  DeviceQuery,
  DeviceReport,
  Estimate,
  Overview,
  Report,
  SurveyReport,
  WhatIf,
} from './report';

export interface AnalysisOptions {
  region: RegionName;
  /** The delivery that a link must reach to count as working. Default 0.9. */
  target?: number;
}

export interface Detail {
  /** Adds histograms, histories, success plots and the capacity curve. */
  charts?: boolean;
}

/** A deterministic fold over observations. `nowMs` defaults to the latest time seen. */
export class Analysis {
  constructor(readonly options: AnalysisOptions) {}

  /** True for a new frame or fact; false for a duplicate or one that was refused. */
  add(_observation: Observation): boolean {
    return true;
  }

  /** Without charts unless asked. */
  report(nowMs?: number, detail: Detail = {}): Report {
    return { ...this.overview(nowMs, detail), devices: [] };
  }

  /** With charts unless declined. */
  overview(_nowMs?: number, _detail: Detail = { charts: true }): Overview {
    return {
      version: 1,
      region: this.options.region,
      target: this.options.target ?? 0.9,
      totals: {
        devices: 0,
        unverifiedDevices: 0,
        surveys: 0,
        received: 0,
        sent: 0,
        delivery: null,
        repeats: 0,
        firstSeenMs: null,
        lastSeenMs: null,
      },
      surveys: [],
      pendingSites: [],
      pathLoss: null,
      load: { gatewayId: null, activeDevices: 0, channels: [], devicesAtTarget: null },
      gateways: [],
      outages: [],
      skipped: {},
      skippedDetail: {},
    };
  }

  devices(_query: DeviceQuery = {}): DevicePage {
    return { total: 0, offset: 0, devices: [] };
  }

  /** With charts unless declined. */
  device(_id: string, _detail: Detail = { charts: true }): DeviceReport | null {
    return null;
  }

  /** `id` is a device's id or a survey's key. */
  estimate(_id: string, _whatIf: WhatIf = {}): Estimate | null {
    return null;
  }

  /** A device's runs, oldest first. Without charts unless asked. */
  surveys(_id: string, _nowMs?: number, _detail: Detail = {}): SurveyReport[] {
    return [];
  }

  /** Takes two survey keys. */
  compare(_first: string, _second: string): Comparison | null {
    return null;
  }

  /** The state that changed since the last call. Null deletes the key. */
  takeChanges(): [key: string, bytes: Uint8Array | null][] {
    return [];
  }

  /** Takes back what `takeChanges` gave, in any order, before the first `add`. */
  restore(_key: string, _bytes: Uint8Array): void {}
}
