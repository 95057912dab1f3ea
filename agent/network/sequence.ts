// Decides what a verified frame's counter means: news, a repeat, a latecomer, a restart or a replay.
//
// A frame from a rebooted ABP node and an old frame played again look alike. Such a frame is held.
// If the frames after it count on from it, the node has restarted and all of them are passed on. If
// they count on from where the device was, it was a replay.
import type { Uplink } from '../domain/uplink';
import {
  type Count,
  type Heard,
  NOT_HEARD,
  advance,
  gatewaysOf,
  isNewToItsGateways,
  noteLate,
  startAgain,
  wasSkipped,
} from './count';
import { SAME_TRANSMISSION_MS } from './deduplicator';

/** The largest NbTrans. */
const MAX_TRANSMISSIONS = 15;
/** A duty cycle of 0.1 % can put the better part of an hour between two transmissions. */
const REPEAT_WITHIN_MS = 3_600_000;
/** How far one gateway or agent may lag behind another. */
const LAG_MS = 30_000;
/** How far one gateway's datagrams may overtake each other. */
const REORDER_MS = 2000;
/** A Class A device sends at most one frame a second; this many more are allowed for. */
const STEP_ALLOWANCE = 16;
const FRAMES_TO_CONFIRM = 2;
/** For a count that does not start near 0, or that leaps. */
const FRAMES_TO_CONFIRM_ODD_COUNT = 4;
const MAX_HELD = 32;

export interface Rules {
  allowRestarts: boolean;
  /** A log may be in any order, so there an earlier time makes a frame a latecomer however early it is. */
  fromLog: boolean;
}

export interface Outcome {
  /** Of the frame that was given. Only 'new' and 'repeat' can still be answered. */
  fate: 'new' | 'repeat' | 'late' | 'duplicate' | 'held' | 'replay';
  /** To count for the device, in order, held frames included. */
  passed: Uplink[];
  replays: Heard[];
}

type Verdict = Exclude<Outcome['fate'], 'held'> | 'doubtful';

interface Point {
  fCnt: number;
  timeMs: number | null;
}

function pointOf({ fCnt, uplink }: Heard): Point {
  return { fCnt, timeMs: uplink.timeMs };
}

/** Whether the counter rose faster than a device can send. */
function leaps(from: Point, to: Point): boolean {
  if (from.timeMs === null || to.timeMs === null) return false;
  return to.fCnt - from.fCnt > STEP_ALLOWANCE + Math.abs(to.timeMs - from.timeMs) / 1000;
}

function judgeHigher(count: Count, heard: Heard): Verdict {
  const lastHeld = count.held.at(-1);
  if (lastHeld !== undefined && lastHeld.fCnt > count.fCnt && heard.fCnt >= lastHeld.fCnt) return 'doubtful';
  // After a restart, the frames of the earlier count lie ahead.
  return heard.fCnt <= count.formerHigh && leaps(count, pointOf(heard)) ? 'doubtful' : 'new';
}

function judgeEqual(count: Count, heard: Heard, elapsedMs: number): Verdict {
  if (heard.digest !== count.digest) return 'doubtful';
  const sameGateway = gatewaysOf(heard.uplink).includes(count.gateways[0]?.[0] ?? null);
  if (elapsedMs < SAME_TRANSMISSION_MS && !sameGateway) return 'late';
  if (count.transmissions < MAX_TRANSMISSIONS && elapsedMs < REPEAT_WITHIN_MS) return 'repeat';
  return 'replay';
}

function judgeLower(count: Count, heard: Heard, elapsedMs: number): Verdict {
  if (elapsedMs < LAG_MS && isNewToItsGateways(count, heard)) return 'late';
  if (Math.abs(elapsedMs) < REORDER_MS && count.held.length === 0 && wasSkipped(count, heard.fCnt))
    return 'late';
  // Sent before the newest frame, so no sign of a restart. Much earlier means that a clock was set back.
  return elapsedMs < 0 && elapsedMs > -LAG_MS ? 'duplicate' : 'doubtful';
}

function judge(count: Count, heard: Heard, rules: Rules): Verdict {
  if (count.fCnt === NOT_HEARD) return 'new';
  const { timeMs } = heard.uplink;
  const elapsedMs = timeMs === null || count.timeMs === null ? 0 : timeMs - count.timeMs;
  if (rules.fromLog && elapsedMs < 0) return 'late';
  if (heard.fCnt > count.fCnt) return judgeHigher(count, heard);
  return heard.fCnt === count.fCnt
    ? judgeEqual(count, heard, elapsedMs)
    : judgeLower(count, heard, elapsedMs);
}

function isSameFrame(a: Pick<Heard, 'fCnt' | 'digest'>, b: Heard): boolean {
  return a.fCnt === b.fCnt && a.digest === b.digest;
}

function isConfirmed(count: Count): boolean {
  let previous: Heard | undefined;
  let frames = 0;
  let odd = false;
  for (const heard of count.held) {
    if (previous === undefined)
      odd = heard.fCnt <= count.fCnt && leaps({ fCnt: 0, timeMs: count.timeMs }, pointOf(heard));
    else odd ||= leaps(pointOf(previous), pointOf(heard));
    if (previous === undefined || !isSameFrame(previous, heard)) frames++;
    previous = heard;
  }
  return frames >= (odd ? FRAMES_TO_CONFIRM_ODD_COUNT : FRAMES_TO_CONFIRM);
}

/** After a restart that replays had feigned, the real device goes on where it was. No frames were lost between. */
function resumesFormerCount(count: Count, heard: Heard): boolean {
  const beyond = heard.fCnt - count.formerHigh;
  return (
    count.fCnt !== NOT_HEARD &&
    count.fCnt < count.formerHigh &&
    beyond > 0 &&
    beyond <= STEP_ALLOWANCE &&
    leaps(count, pointOf(heard))
  );
}

function take(count: Count, heard: Heard): Uplink {
  const restart =
    (heard.fCnt <= count.fCnt && !isSameFrame(count, heard)) || resumesFormerCount(count, heard);
  if (restart) startAgain(count);
  advance(count, heard);
  return restart ? { ...heard.uplink, restart } : heard.uplink;
}

function hold(count: Count, heard: Heard): Outcome {
  const last = count.held.at(-1);
  if (last !== undefined && isSameFrame(last, heard) && count.held.length >= MAX_HELD) {
    return { fate: 'replay', passed: [], replays: [heard] };
  }
  const replays = last !== undefined && heard.fCnt < last.fCnt ? count.held.splice(0) : [];
  count.held.push(heard);
  if (!isConfirmed(count)) return { fate: 'held', passed: [], replays };
  return { fate: 'new', passed: count.held.splice(0).map((held) => take(count, held)), replays };
}

/** Updates `count`. */
export function follow(count: Count, heard: Heard, rules: Rules): Outcome {
  const verdict = judge(count, heard, rules);
  switch (verdict) {
    case 'new':
      return { fate: verdict, replays: count.held.splice(0), passed: [take(count, heard)] };
    case 'repeat':
      return { fate: verdict, replays: [], passed: [take(count, heard)] };
    case 'late':
      noteLate(count, heard);
      return { fate: verdict, replays: [], passed: [heard.uplink] };
    case 'duplicate':
      return { fate: verdict, replays: [], passed: [] };
    default:
      if (verdict === 'doubtful' && rules.allowRestarts) return hold(count, heard);
      return { fate: 'replay', passed: [], replays: [heard] };
  }
}
