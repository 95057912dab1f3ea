// What a test node's payload says, once decoded. The bytes are defined in assembly/survey.
import type { Position } from './uplink';

export const SURVEY_PORT = 201;

export interface SurveyPlan {
  /** Ascending. */
  spreadingFactors: number[];
  framesPerSf: number;
  /** 'interleaved' changes SF at every frame; 'sequential' finishes one SF before the next. */
  order: 'interleaved' | 'sequential';
}

interface OfRun {
  /** 1 to 4095. */
  site: number;
  /** From 1. Rises with every survey that the node starts, across power cuts. */
  run: number;
  plan: SurveyPlan;
  /**
   * How many runs straight before this one (15 at most) were sent in full with the same plan, each
   * at the site before the next one's. So one frame also announces the dead sites that led up to it.
   */
  streak: number;
}

/** A frame that counts towards the survey. Every earlier index of its run has been sent. */
export interface SurveyProbe extends OfRun {
  kind: 'probe';
  /** From 0. */
  index: number;
  /** Seconds until the run's last probe, as the node's pacing foresees it. Null beyond three days. */
  remainingS: number | null;
}

/** A run is over, whole or cut short, after `sent` probes. Repeated during later runs. */
export interface SurveyEnd extends OfRun {
  kind: 'end';
  sent: number;
  /** After a power cut `sent` is the last count that the node saved: a few more may have gone out. */
  outcome: 'complete' | 'stopped' | 'power-cut';
}

export interface SurveyPosition {
  kind: 'position';
  /** The low 8 bits of the run's number are enough to place it among recent runs. */
  runLowByte: number;
  position: Position;
}

/** A single frame from button two. It belongs to no run. */
export interface SurveyPing {
  kind: 'ping';
  /** The site that the next run will have. */
  site: number;
  /** The node's latest run, if it has made one. */
  lastRun: SurveyEnd | null;
}

export type SurveyFrame = SurveyProbe | SurveyEnd | SurveyPosition | SurveyPing;
