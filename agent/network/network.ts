// A small LoRaWAN 1.0.x network server for Class A. It does no I/O and is handed its clock.
import { findDevice } from '../devices/find';
import { type Device, isOtaa } from '../domain/device';
import type { Downlink, DownlinkMessage, TransmitResult, UnansweredCause } from '../domain/downlink';
import { type Observation, skipped } from '../domain/observation';
import type { RegionName } from '../domain/region';
import type { Uplink } from '../domain/uplink';
import { type DataFrame, type JoinRequest, parseFrame } from '../wasm/lorawan';
import { COUNT, emptyCount } from './count';
import { unknownDevice, wrongMic } from './hints';
import { JoinServer } from './join-server';
import { JOINS } from './joins';
import { asLoad, asReplay, unverified, verified, wasRefused } from './observations';
import { Outbox } from './outbox';
import { QUEUE, enqueue, waitingIn } from './queue';
import { type QueueTotals, Responder } from './responder';
import { KEYS, type Member, Roster, type Session } from './roster';
import { StateBook } from './saved-state';
import { Scheduler } from './scheduler';
import { type Sender, SenderSearch } from './sender';
import { follow } from './sequence';
import { AIRTIME } from './transmitter';

export interface NetworkOptions {
  region: RegionName;
  devices: readonly Device[];
  /** Whether a gateway can be sent a downlink now. Without it the network reads a log, and answers nothing. */
  reaches?: (gatewayId: string) => boolean;
}

export interface Accepted {
  observations: Observation[];
  /** To be sent once its claims are on disk. */
  downlink: Downlink | null;
}

/** Totals are since the start. */
export interface NetworkStatus extends QueueTotals {
  /** Downlinks that wait for an uplink. */
  queued: number;
  /** Frames that wait to be shown a restart or a replay. */
  held: number;
  /** Frames that called for an answer and got none. */
  unanswered: Record<UnansweredCause, number>;
}

function unanswered(observations: Observation[]): Accepted {
  return { observations, downlink: null };
}

/** A session begins with its first frame, since a join accept may be lost and the old session go on. */
function beginSession({ member, offer, devAddr }: Session, timeMs: number | null): Observation[] {
  if (offer === null || offer.serial === member.count.state.session?.serial) return [];
  member.count.state = emptyCount(offer);
  return [{ kind: 'join', timeMs, id: member.id, name: member.device.name, devAddr }];
}

export class Network {
  private readonly book = new StateBook([COUNT, KEYS, JOINS, QUEUE, AIRTIME]);
  private readonly search = new SenderSearch();
  private readonly fromLog: boolean;
  private readonly outbox: Outbox;
  private readonly responder: Responder;
  private readonly joinServer: JoinServer;
  private roster: Roster;

  constructor({ region, devices, reaches }: NetworkOptions) {
    this.fromLog = reaches === undefined;
    this.outbox = new Outbox(new Scheduler(region, reaches ?? (() => false), this.book));
    this.responder = new Responder(this.outbox);
    this.joinServer = new JoinServer(region, this.fromLog ? null : this.outbox);
    this.roster = new Roster(devices, this.book);
  }

  /** Takes an uplink whose copies have been merged. One that was opened elsewhere passes through. */
  accept(uplink: Uplink, nowMs: number): Accepted {
    if (uplink.trust !== 'unverified' || uplink.phyPayload === null) return unanswered([uplink]);
    const frame = parseFrame(uplink.phyPayload);
    switch (frame.kind) {
      case 'data':
        if (frame.uplink) return this.acceptData(frame, uplink, nowMs);
        return unanswered([skipped('downlink', 'A downlink is no part of the count of uplinks.')]);
      case 'join-request':
        return this.acceptJoin(frame, uplink, nowMs);
      case 'join-accept':
        if (this.joinServer.overhearAccept(frame.phyPayload, uplink.timeMs, this.roster))
          return unanswered([]);
        return unanswered([skipped('downlink', 'A downlink is no part of the count of uplinks.')]);
      case 'invalid':
        return unanswered(
          asLoad(uplink, skipped('not-lorawan', `A frame is not LoRaWAN: ${frame.problem}.`)),
        );
      default:
        return unanswered(
          asLoad(uplink, skipped('not-lorawan', `A ${frame.kind} frame is not part of LoRaWAN 1.0.`)),
        );
    }
  }

  /** At the end of a log: frames that are still held were followed by no restart, so they count as replays. */
  flush(): Observation[] {
    return [...this.roster.byId.values()].flatMap((member) => {
      const held = member.count.state.held.splice(0);
      if (held.length > 0) member.count.touch();
      return held.flatMap((heard) => asReplay(member, heard));
    });
  }

  /** Devices whose keys stay the same keep their state. */
  setDevices(devices: readonly Device[]): void {
    this.roster = new Roster(devices, this.book);
  }

  /** `device` is an id or a name. Returns how many now wait for it. Throws a UserError that names the cause. */
  queueDownlink(device: string, message: DownlinkMessage): number {
    const { queue } = this.member(device);
    enqueue(queue.state, message);
    queue.touch();
    return waitingIn(queue.state).length;
  }

  /** Oldest first. */
  queuedDownlinks(device: string): DownlinkMessage[] {
    return waitingIn(this.member(device).queue.state).map(({ message }) => message);
  }

  /** Takes a gateway's answer. After an error it may return the same frame for RX2, to be sent at once. */
  transmitted({ downlink, error }: TransmitResult, nowMs: number): Downlink | null {
    if (error !== null) return this.outbox.refused(downlink, nowMs);
    this.outbox.accepted(downlink);
    return null;
  }

  /** For a downlink whose claims were not granted: gives back its airtime and its place in the queue. */
  withheld(downlink: Downlink): void {
    this.outbox.withheld(downlink);
  }

  status(): NetworkStatus {
    const status = {
      ...this.responder.totals,
      queued: 0,
      held: 0,
      unanswered: { ...this.outbox.unanswered },
    };
    for (const { queue, count } of this.roster.byId.values()) {
      status.queued += waitingIn(queue.state).length;
      status.held += count.state.held.length;
    }
    return status;
  }

  /** The state that changed since the last call. */
  takeChanges(): [key: string, json: string][] {
    return this.book.takeChanges();
  }

  /** Merges a stored state with ours. Where ours holds something newer, the key counts as changed. */
  restore(key: string, json: string): void {
    this.book.restore(key, json);
  }

  private member(idOrName: string): Member {
    const byId = this.roster.byId.get(idOrName);
    if (byId !== undefined) return byId;
    const members = [...this.roster.byId.values()];
    const devices = members.map(({ device }) => device);
    return members[devices.indexOf(findDevice(devices, idOrName))] as Member;
  }

  private acceptJoin(request: JoinRequest, uplink: Uplink, nowMs: number): Accepted {
    const result = this.joinServer.request(request, uplink, this.roster, nowMs);
    const heard = { ...uplink, devEui: request.devEui };
    if (result !== null && 'reason' in result) return unanswered(asLoad(heard, result));
    return { observations: asLoad(heard), downlink: result };
  }

  private acceptData(frame: DataFrame, uplink: Uplink, nowMs: number): Accepted {
    const sessions = this.roster.sessionsAt(frame.devAddr);
    if (sessions.length === 0) {
      if (wasRefused(uplink)) return unanswered([uplink]);
      const notice = unknownDevice(frame, this.roster);
      return unanswered(notice === null ? [unverified(uplink, frame)] : [notice, unverified(uplink, frame)]);
    }
    const sender = this.search.find(frame, sessions);
    if (sender !== null) return this.acceptVerified(frame, uplink, sender, nowMs);
    return unanswered(asLoad({ ...uplink, devAddr: frame.devAddr }, wrongMic(frame, sessions)));
  }

  private acceptVerified(frame: DataFrame, uplink: Uplink, sender: Sender, nowMs: number): Accepted {
    const { member } = sender.session;
    const { id, device } = member;
    const observations = beginSession(sender.session, uplink.timeMs);
    const heard = verified(uplink, frame, sender);
    if (!isOtaa(device) && this.roster.hasChangedKeys(member)) heard.uplink.restart = true;

    const allowRestarts = !isOtaa(device) && device.allowRestarts !== false;
    const { fate, passed, replays } = follow(member.count.state, heard, {
      allowRestarts,
      fromLog: this.fromLog,
    });
    member.count.touch();
    for (const replay of replays) observations.push(...asReplay(member, replay));
    observations.push(...passed);
    if (fate === 'duplicate')
      observations.push(skipped('duplicate', `A frame of ${device.name} was delivered again.`));
    if (this.fromLog || (fate !== 'new' && fate !== 'repeat')) return unanswered(observations);

    // Fields added after a leading spread would give each frame an object shape of its own.
    const downlink = this.responder.answer({ frame, uplink, isRepeat: fate === 'repeat', ...sender }, nowMs);
    if (downlink !== null && frame.confirmed)
      observations.push({ kind: 'acknowledged', timeMs: uplink.timeMs, id, fCnt: sender.fCnt });
    return { observations, downlink };
  }
}
