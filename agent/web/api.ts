// What passes between the agent and the browser. Types only, so both sides can import it.
import type {
  Comparison,
  DevicePage,
  DeviceQuery,
  DeviceReport,
  DeviceRow,
  Estimate,
  Overview,
  WhatIf,
} from '../analysis/report';
import type { RegionName } from '../domain/region';
import type { Uplink } from '../domain/uplink';
import type { AgentStatus } from './status';

/** Small and cheap: every open page asks for it once a second. */
export interface Pulse {
  revision: number;
  /** On the clock of the frames. */
  nowMs: number;
  /** On this machine's clock, which a phone's may differ from. */
  clockMs: number;
  region: RegionName;
  simulated: boolean;
  status: AgentStatus;
}

/** A line of the frame log. */
export type LoggedFrame = Omit<Uplink, 'phyPayload' | 'payload' | 'receptions'> & {
  gateways: number;
  snrDb: number | null;
  rssiDbm: number | null;
};

type None = Record<string, never>;

/** Each is `GET api/<name>?<params>`. */
export interface Questions {
  pulse: { params: None; answer: Pulse };
  overview: { params: None; answer: Overview };
  devices: { params: DeviceQuery; answer: DevicePage };
  device: { params: { id: string }; answer: DeviceReport };
  estimate: { params: { id: string } & WhatIf; answer: Estimate };
  compare: { params: { first: string; second: string }; answer: Comparison };
  frames: { params: None; answer: LoggedFrame[] };
  'known-devices': { params: None; answer: { id: string; name: string }[] };
}

export type Question = keyof Questions;
export type Params<Name extends Question> = Questions[Name]['params'];
export type Answer<Name extends Question> = Questions[Name]['answer'];

/** The answers that a one-file report carries with it. */
export interface Snapshot {
  version: 1;
  title: string | null;
  /** The files that were read. */
  sources: string[];
  createdMs: number;
  simulated: boolean;
  overview: Overview;
  /** Every device. */
  rows: DeviceRow[];
  /** With charts; the devices that deliver least, where there are too many. */
  details: DeviceReport[];
  comparisons: Comparison[];
  estimates: { question: Params<'estimate'>; answer: Estimate }[];
  /** The exports, where `details` holds every device. */
  files: { csv: string; geoJson: string } | null;
}
