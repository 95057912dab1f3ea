// The report's JSON. Types only, so the browser can import it. Probabilities are fractions of 1,
// intervals are 90 %, times are Unix milliseconds, and unknown is null.
import type { RegionName } from '../domain/region';
import type { DeviceReport } from './report-types/device';
import type { LinkCharts } from './report-types/link';
import type { GatewayReport, LoadReport, Outage } from './report-types/network';
import type { PathLossFit, PendingSite, SurveyReport } from './report-types/survey';

export type * from './report-types/device';
export type * from './report-types/link';
export type * from './report-types/network';
export type * from './report-types/survey';

export interface Totals {
  devices: number;
  unverifiedDevices: number;
  surveys: number;
  received: number;
  /** Over the devices that have counters, as is `delivery`. */
  sent: number;
  delivery: number | null;
  repeats: number;
  firstSeenMs: number | null;
  lastSeenMs: number | null;
}

/** Everything but the list of devices. */
export interface Overview {
  version: 1;
  region: RegionName;
  /** The delivery that a link must reach to count as working. */
  target: number;
  totals: Totals;
  surveys: SurveyReport[];
  pendingSites: PendingSite[];
  pathLoss: PathLossFit | null;
  load: LoadReport;
  gateways: GatewayReport[];
  outages: Outage[];
  skipped: Record<string, number>;
  /** For each reason in `skipped` that has one, its latest line of explanation. */
  skippedDetail: Record<string, string>;
  /** Over all frames. Only where charts were asked for. */
  charts?: LinkCharts;
}

export interface Report extends Overview {
  devices: DeviceReport[];
}
