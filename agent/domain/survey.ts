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
  site: number;
  /** Rises with every survey that the node starts, across power cuts. */
  run: number;
}

/** A frame that counts towards the survey. Every earlier index of its run has been sent. */
export interface SurveyProbe extends OfRun {
  kind: 'probe';
  plan: SurveyPlan;
  /** From 0. */
  index: number;
  /** Seconds until the run's last frame, as the node's pacing foresees it. */
  remainingS: number | null;
}

/** A run is over, whole or cut short, after `sent` probes. Repeated during later runs. */
export interface SurveyEnd extends OfRun {
  kind: 'end';
  plan: SurveyPlan;
  sent: number;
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
  site: number;
}

export type SurveyFrame = SurveyProbe | SurveyEnd | SurveyPosition | SurveyPing;
