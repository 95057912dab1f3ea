// All that is kept of one device. Its size does not grow with the number of frames.
import type { Position, Trust } from '../../domain/uplink';
import { EMPTY_TIMELINE, type Timeline } from '../../wasm/estimator';
import { type Recent, emptyRecent } from '../air/recent';
import { sum, zeros } from '../numbers';
import type { Frame } from './frame';
import { OUTAGE, type Stretch } from './stretch';
import { type Tally, emptyTally, framesOf } from './tally';

export interface Device {
  id: string;
  name: string | null;
  trust: Trust;
  position: Position | null;
  firstSeenMs: number | null;
  lastSeenMs: number | null;
  /** The place of its latest frame among all frames. */
  serial: number;

  tally: Tally;
  timeline: Timeline;
  /** Lost frames, by what they are put down to. */
  lost: number[];
  repeats: number;
  restarts: number;
  /** Its transmissions by SF, which are no interference to itself. */
  recent: Recent;

  /** Null until a frame has a counter. */
  current: Stretch | null;
  /** Kept for frames that arrive after a restart and were sent before it. */
  former: Stretch | null;
  /** With its copies merged. */
  latest: Frame | null;
  /** When the latest frame was last transmitted. */
  resentMs: number | null;
  held: Frame | null;
  /** The usual time from one counter to the next; 0 while unknown. */
  intervalMs: number;
  /** The recent share of frames whose SF differs from the one before. */
  hopping: number;

  joins: number;
  joinedMs: number | null;
  /** It has joined, and no frame has come since. */
  joining: boolean;

  acknowledgements: number;
  missedAcknowledgements: number;
  /** The latest transmission was acknowledged. */
  acknowledged: boolean;
}

export function createDevice(id: string, trust: Trust): Device {
  return {
    id,
    name: null,
    trust,
    position: null,
    firstSeenMs: null,
    lastSeenMs: null,
    serial: 0,
    tally: emptyTally(),
    timeline: EMPTY_TIMELINE,
    lost: zeros(OUTAGE + 1),
    repeats: 0,
    restarts: 0,
    recent: emptyRecent(),
    current: null,
    former: null,
    latest: null,
    resentMs: null,
    held: null,
    intervalMs: 0,
    hopping: 0,
    joins: 0,
    joinedMs: null,
    joining: false,
    acknowledgements: 0,
    missedAcknowledgements: 0,
    acknowledged: false,
  };
}

export function receivedBy({ tally }: Device): number {
  return framesOf(tally.all);
}

/** Null without counters. */
export function sentBy(device: Device): number | null {
  return device.current === null ? null : receivedBy(device) + sum(device.lost);
}
