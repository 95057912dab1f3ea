// The JSON of `chirpmeter simulate`. Counts are sums over the repeats; shares are fractions of 1.
import type { RegionName } from '../../domain/region';
import type { LossCause } from '../radio/capture';

export const RESULT_VERSION = 1;

/** Of uplink frames, repeats and join requests included. `sent` is `received` plus all of `lost`. */
export interface FrameTotals {
  sent: number;
  /** By at least one gateway. */
  received: number;
  lost: Record<LossCause, number>;
  /** Null when nothing was sent. */
  delivery: number | null;
  /** The model's delivery for the same links and traffic. Null in `byGateway`, and when nothing was sent. */
  predicted: number | null;
}

export interface CaseResult extends FrameTotals {
  nodes: number;
  gateways: number;
  region: RegionName;
  /** That were used. */
  channels: number;
  durationS: number;
  /** The mean number of frames on the air in one channel, G. */
  load: number;
  runs: { seed: number; sent: number; received: number }[];
  /** What the applications had to say. `unsent` ones were overtaken by the next, or by the end of the run. */
  messages: { offered: number; sent: number; unsent: number; delivered: number };
  confirmed: { sent: number; acknowledged: number };
  joins: { nodes: number; joined: number; requests: number; meanWaitS: number | null };
  /** `refused` ones came too late for their window, or found the gateway's transmitter taken. */
  downlinks: { sent: number; received: number; refused: number };
  /** By the SFs that were used. */
  bySf: Record<string, FrameTotals>;
  /** To the nearest gateway; above `fromM`, up to and including `toM`. */
  byDistance: (FrameTotals & { fromM: number; toM: number })[];
  byGroup: (FrameTotals & { name: string; nodes: number })[];
  /** As if each gateway were the only one. */
  byGateway: (FrameTotals & { id: string; name: string | null })[];
  bySite: SiteResult[];
}

/** A run's closing frames are counted with its probes. */
export interface SiteResult {
  survey: string;
  site: number;
  name: string | null;
  distanceM: number;
  bySf: Record<string, FrameTotals>;
}

interface Heading {
  version: typeof RESULT_VERSION;
  scenario: string | null;
  seed: number;
}

export interface SimulationResult extends Heading, CaseResult {}

/** The totals are over all cases. */
export interface SweepResult extends Heading, FrameTotals {
  cases: (CaseResult & { name: string | null; changes: Record<string, unknown> })[];
}
