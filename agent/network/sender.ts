// Finds, by the MIC, which session sent a frame and what the unsent half of its counter is.
import { type DataFrame, FCNT_ROLLOVER, extendFCnt, findFCnt, hasValidMic } from '../wasm/lorawan';
import { NOT_HEARD } from './count';
import type { Session } from './roster';

/** Rollovers that are always tried: a million frames. */
const QUICK_SEARCH = 16;
/** 268 million frames, or eight years at one a second. It takes milliseconds, so it is rationed. */
export const DEEP_SEARCH = 4096;
const DEEP_SEARCHES_AT_ONCE = 64;
const MS_PER_DEEP_SEARCH = 1000;
const FAILURES_PER_DEEP_SEARCH = 1024;

export interface Sender {
  session: Session;
  fCnt: number;
}

function lastFCntOf({ member, offer }: Session): number {
  const count = member.count.state;
  return offer?.serial === count.session?.serial ? count.fCnt : NOT_HEARD;
}

/** The counter counts on, has gone back a little, or has started again. */
function tryNearby(frame: DataFrame, session: Session): number | null {
  const ahead = extendFCnt(Math.max(0, lastFCntOf(session)), frame.fCnt16);
  if (ahead !== null && hasValidMic(frame, ahead, session.nwkSKey)) return ahead;
  const behind = (ahead ?? 2 ** 32 + frame.fCnt16) - FCNT_ROLLOVER;
  if (behind >= 0 && hasValidMic(frame, behind, session.nwkSKey)) return behind;
  return behind > frame.fCnt16 && hasValidMic(frame, frame.fCnt16, session.nwkSKey) ? frame.fCnt16 : null;
}

function tryAhead(frame: DataFrame, session: Session, rollovers: number): number | null {
  const ahead = extendFCnt(Math.max(0, lastFCntOf(session)), frame.fCnt16);
  return ahead === null ? null : findFCnt(frame, ahead, rollovers, session.nwkSKey);
}

function firstFit(sessions: Session[], attempt: (session: Session) => number | null): Sender | null {
  for (const session of sessions) {
    const fCnt = attempt(session);
    if (fCnt !== null) return { session, fCnt };
  }
  return null;
}

export class SenderSearch {
  private ration = DEEP_SEARCHES_AT_ONCE;
  private rationedMs: number | null = null;

  find(frame: DataFrame, sessions: Session[], nowMs: number): Sender | null {
    return (
      firstFit(sessions, (session) => tryNearby(frame, session)) ??
      firstFit(sessions, (session) => tryAhead(frame, session, QUICK_SEARCH)) ??
      firstFit(sessions, (session) =>
        this.maySearchDeep(nowMs) ? tryAhead(frame, session, DEEP_SEARCH) : null,
      )
    );
  }

  /** The ration also grows with the traffic, for logs that have no times. */
  private maySearchDeep(nowMs: number): boolean {
    // A log's times may run at any speed, so one frame earns at most one search.
    const earned = Math.min(1, Math.max(0, nowMs - (this.rationedMs ?? nowMs)) / MS_PER_DEEP_SEARCH);
    this.rationedMs = nowMs;
    this.ration = Math.min(DEEP_SEARCHES_AT_ONCE, this.ration + earned + 1 / FAILURES_PER_DEEP_SEARCH);
    if (this.ration < 1) return false;
    this.ration--;
    return true;
  }
}
