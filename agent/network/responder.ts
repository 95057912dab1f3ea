// Answers data frames: acknowledgements, link checks, the time, and queued downlinks.
import type { Downlink } from '../domain/downlink';
import type { Uplink } from '../domain/uplink';
import {
  type DataFrame,
  FRAME_OVERHEAD_BYTES,
  MAX_FCNT,
  RX1_DELAY_S,
  buildDataFrame,
  buildDeviceTimeAns,
  buildLinkCheckAns,
  decryptPayload,
  parseMacCommands,
} from '../wasm/lorawan';
import { loadModel } from '../wasm/model-node';
import type { Outbox } from './outbox';
import {
  type Entry,
  MAX_ATTEMPTS,
  type WaitingEntry,
  attempted,
  finished,
  replaceEntry,
  waitingIn,
} from './queue';
import type { Member } from './roster';
import type { Request } from './scheduler';
import type { Sender } from './sender';

export interface Question extends Sender {
  frame: DataFrame;
  uplink: Uplink;
  isRepeat: boolean;
}

/** What became of queued downlinks since the start. */
export interface QueueTotals {
  /** Transmissions, so a confirmed downlink may count several times. */
  sent: number;
  acknowledged: number;
  /** Never acknowledged, or too large for the device's data rate, at every attempt. */
  abandoned: number;
}

function linkCheckAnswer({ receptions, sf }: Uplink): string {
  const snrDb = receptions[0]?.snrDb ?? null;
  const marginDb = snrDb === null || sf === null ? 0 : snrDb - loadModel().formulas.snrLimitDb(sf);
  return buildLinkCheckAns(marginDb, new Set(receptions.map(({ gatewayId }) => gatewayId)).size);
}

/** Each request is answered once, however often it was made, so the answers always fit FOpts. */
function macAnswers({ frame, fCnt, session, uplink }: Question, nowMs: number): string {
  const commands = frame.fPort === 0 ? decryptPayload(frame, fCnt, session.nwkSKey) : frame.fOpts;
  if (commands === '') return '';
  const answers = [...new Set(parseMacCommands(commands, 'uplink').map(({ name }) => name))].map((name) => {
    if (name === 'LinkCheckReq') return linkCheckAnswer(uplink);
    return name === 'DeviceTimeReq' ? buildDeviceTimeAns(uplink.timeMs ?? nowMs) : '';
  });
  return answers.join('');
}

function requestFor(uplink: Uplink, fOpts: string, entry?: WaitingEntry): Request {
  // A frame without a payload has no port either.
  const payloadBytes = entry === undefined ? -1 : entry.message.payload.length / 2;
  return {
    uplink,
    rx1DelayS: RX1_DELAY_S,
    frameBytes: FRAME_OVERHEAD_BYTES + fOpts.length / 2 + payloadBytes,
  };
}

function store({ queue }: Member, entry: Entry): void {
  replaceEntry(queue.state, entry);
  queue.touch();
}

export class Responder {
  readonly totals: QueueTotals = { sent: 0, acknowledged: 0, abandoned: 0 };

  constructor(private readonly outbox: Outbox) {}

  answer(question: Question, nowMs: number): Downlink | null {
    const { frame, uplink, session, isRepeat } = question;
    const { member } = session;
    if (isRepeat && !frame.confirmed) return null;
    if (!isRepeat) this.settleQueue(member, frame.ack);
    const fOpts = macAnswers(question, nowMs);
    const isAwaited = frame.confirmed || frame.adrAckReq || fOpts !== '';
    const [first] = waitingIn(member.queue.state);
    let entry = first !== undefined && first.attempts < MAX_ATTEMPTS ? first : undefined;
    if (!isAwaited && entry === undefined) return null;
    if (member.count.state.fCntDown > MAX_FCNT) return this.outbox.giveUp('counter-used-up');

    const { scheduler } = this.outbox;
    let booking = scheduler.schedule(requestFor(uplink, fOpts, entry), nowMs);
    if (typeof booking === 'string' && entry !== undefined) {
      // Or it would block the queue for as long as the device stays on a slow data rate.
      if (booking === 'too-large' && !isRepeat) store(member, attempted(entry));
      entry = undefined;
      if (isAwaited) booking = scheduler.schedule(requestFor(uplink, fOpts), nowMs);
    }
    if (typeof booking === 'string') return this.outbox.giveUp(booking);

    const fCnt = member.count.state.fCntDown++;
    member.count.touch();
    const type = entry?.message.confirmed ? 'confirmed-down' : 'unconfirmed-down';
    const fPending = entry !== undefined && waitingIn(member.queue.state).length > 1;
    const fields = {
      type,
      devAddr: session.devAddr,
      fCnt,
      ack: frame.confirmed,
      fPending,
      fOpts,
      ...entry?.message,
    } as const;
    return this.outbox.post({
      deviceId: member.id,
      request: requestFor(uplink, fOpts, entry),
      booking,
      phyPayload: buildDataFrame(fields, session),
      claims: [{ scope: `fcnt-down/${member.fingerprint}/${session.offer?.serial ?? 0}`, value: fCnt }],
      undo: entry && this.markSent(member, entry),
    });
  }

  /** An uplink says whether the confirmed downlink before it arrived. */
  private settleQueue(member: Member, acknowledges: boolean): void {
    const [first] = waitingIn(member.queue.state);
    if (first === undefined || first.attempts === 0) return;
    if (acknowledges && first.message.confirmed) this.totals.acknowledged++;
    else if (first.attempts >= MAX_ATTEMPTS) this.totals.abandoned++;
    else return;
    store(member, finished(first));
  }

  /** Returns the way to put it back. */
  private markSent(member: Member, entry: WaitingEntry): (cause: string) => void {
    const sent = entry.message.confirmed ? attempted(entry) : finished(entry);
    store(member, sent);
    this.totals.sent++;
    return (cause) => {
      this.totals.sent--;
      // A refused claim may mean that another agent sent it. The old revision then loses to that agent's.
      store(member, cause === 'not-claimed' ? entry : { ...attempted(entry), revision: sent.revision + 1 });
    };
  }
}
