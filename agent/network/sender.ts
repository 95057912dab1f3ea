// Finds, by the MIC, which session sent a frame and what the unsent half of its counter is.
import { type DataFrame, FCNT_ROLLOVER, extendFCnt, findFCnt, hasValidMic } from '../wasm/lorawan';
import { NOT_HEARD } from './count';
import type { Member, Session } from './roster';

/** Rollovers that are always tried: a million frames in all. */
const QUICK_SEARCH = 16;
/** 268 million frames, or eight years at one a second. It takes milliseconds, so it is rationed. */
export const DEEP_SEARCH = 4096;
const DEEP_SEARCHES_AT_ONCE = 64;
const FAILURES_PER_DEEP_SEARCH = 256;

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

/** Mostly ahead of the last counter, and a quarter behind it for logs that run backwards. */
function tryAround(frame: DataFrame, session: Session, rollovers: number): number | null {
  const upperHalf = Math.max(0, Math.floor(lastFCntOf(session) / FCNT_ROLLOVER) - rollovers / 4);
  return findFCnt(frame, upperHalf * FCNT_ROLLOVER + frame.fCnt16, rollovers, session.nwkSKey);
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
  private readonly failures = new WeakMap<Member, { count: number; searchAt: number }>();

  find(frame: DataFrame, sessions: Session[]): Sender | null {
    return (
      firstFit(sessions, (session) => tryNearby(frame, session)) ??
      firstFit(sessions, (session) => tryAround(frame, session, QUICK_SEARCH)) ??
      firstFit(sessions, (session) => this.tryDeep(frame, session))
    );
  }

  /** Each device is searched ever more seldom, so that one with a wrong key leaves the ration to the others. */
  private tryDeep(frame: DataFrame, session: Session): number | null {
    const failures = this.failures.get(session.member) ?? { count: 0, searchAt: 1 };
    this.failures.set(session.member, failures);
    this.ration = Math.min(DEEP_SEARCHES_AT_ONCE, this.ration + 1 / FAILURES_PER_DEEP_SEARCH);
    if (++failures.count < failures.searchAt || this.ration < 1) return null;
    failures.searchAt = failures.count + Math.min(failures.count, 2 * FAILURES_PER_DEEP_SEARCH);
    const fCnt = tryAround(frame, session, DEEP_SEARCH);
    if (fCnt === null) this.ration--;
    return fCnt;
  }
}
