import {
  JOIN_RX1_DELAY_S,
  RX1_DELAY_S,
  RX2_AFTER_RX1_S,
  parseFrame,
  parseMacCommands,
} from '../../wasm/lorawan';
import type { HeardFrame } from '../simulation';

interface Question {
  uplinkEndUs: number;
  /** When its first receive window opens. */
  dueUs: number;
  /** On the real clock, when its second would have. */
  deadlineMs: number;
}

/** Null for a frame that a server need not answer. */
function firstWindowS(bytes: Buffer): number | null {
  const frame = parseFrame(bytes.toString('hex'));
  if (frame.kind === 'join-request') return JOIN_RX1_DELAY_S;
  if (frame.kind !== 'data') return null;
  const asks = parseMacCommands(frame.fOpts, 'uplink').some(({ name }) => name.endsWith('Req'));
  return frame.confirmed || frame.adrAckReq || asks ? RX1_DELAY_S : null;
}

/**
 * Frames that a server still has to answer. Virtual time stops short of such a frame's receive window
 * until the answer is there, or until the server has had as long as it would in real life.
 */
export class AwaitedAnswers {
  answered = 0;
  unanswered = 0;
  private questions: Question[] = [];

  note({ bytes, emission, needsServer }: HeardFrame): void {
    const delayS = needsServer ? firstWindowS(bytes) : null;
    if (delayS === null) return;
    this.questions.push({
      uplinkEndUs: emission.endUs,
      dueUs: emission.endUs + delayS * 1e6,
      deadlineMs: performance.now() + (delayS + RX2_AFTER_RX1_S) * 1000,
    });
  }

  /** Receive windows open a whole number of seconds after their uplink. */
  settle(downlinkStartUs: number): void {
    const index = this.questions.findIndex(({ uplinkEndUs }) => (downlinkStartUs - uplinkEndUs) % 1e6 === 0);
    this.answered += index < 0 ? 0 : this.questions.splice(index, 1).length;
  }

  /** The real time to wait, at most, before this virtual instant. */
  waitMs(virtualUs: number): number {
    if (this.questions.length === 0) return 0;
    const nowMs = performance.now();
    const open = this.questions.filter(({ deadlineMs }) => deadlineMs > nowMs);
    this.unanswered += this.questions.length - open.length;
    this.questions = open;
    return open.reduce(
      (ms, { dueUs, deadlineMs }) => (dueUs <= virtualUs ? Math.max(ms, deadlineMs - nowMs) : ms),
      0,
    );
  }
}
