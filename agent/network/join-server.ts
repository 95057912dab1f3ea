// Over-the-air activation: answers join requests or, in a log, follows another server's answers.
import type { Downlink } from '../domain/downlink';
import { type Skipped, skipped } from '../domain/observation';
import type { RegionName } from '../domain/region';
import type { Uplink } from '../domain/uplink';
import {
  JOIN_RX1_DELAY_S,
  type JoinRequest,
  MAX_JOIN_NONCE,
  PRIVATE_NET_ID,
  RX1_DELAY_S,
  buildJoinAccept,
  channelGroupCfList,
  hasValidJoinMic,
  openJoinAccept,
  regionalParameters,
} from '../wasm/lorawan';
import { unknownJoin, wrongJoinEui, wrongJoinMic } from './hints';
import { addOffer, isFreshDevNonce, lastSerial } from './joins';
import type { Outbox } from './outbox';
import type { OtaaMember, Roster } from './roster';

const HOUR_MS = 3_600_000;
const FIRST_HOUR_MS = Date.UTC(2025, 0);
/** Requests in a log that an accept could still belong to. */
const OVERHEARD_REQUESTS = 64;

/** A device refuses a JoinNonce that it has seen. Starting from the date spares it that after a lost database. */
function firstJoinNonce(nowMs: number): number {
  return Math.min(Math.max(1, Math.floor((nowMs - FIRST_HOUR_MS) / HOUR_MS)), MAX_JOIN_NONCE >> 1);
}

function refuseDevNonce({ device, joins }: OtaaMember, { devNonce }: JoinRequest, timeMs: number): Skipped {
  const { devNonces, timeMs: answeredMs } = joins.state;
  if (devNonces.at(-1) === devNonce && Math.abs(timeMs - (answeredMs ?? 0)) < 1000 * JOIN_RX1_DELAY_S) {
    return skipped('duplicate', `A join request of ${device.name} came again after it had been answered.`);
  }
  return skipped(
    'old-dev-nonce',
    `${device.name} asked to join with DevNonce ${devNonce}, but has reached ${Math.max(...devNonces)}; if it has lost its memory, let it count past that or give it a new AppKey.`,
  );
}

export class JoinServer {
  private overheard: { member: OtaaMember; devNonce: number }[] = [];

  constructor(
    private readonly region: RegionName,
    private readonly outbox: Outbox | null,
  ) {}

  /** Null when the request was in order but no accept goes out. */
  request(request: JoinRequest, uplink: Uplink, roster: Roster, nowMs: number): Downlink | Skipped | null {
    const member = roster.otaaMember(request.devEui);
    if (member === undefined) return unknownJoin(request, roster);
    if (!hasValidJoinMic(request, member.device.appKey)) return wrongJoinMic(request, member.device);
    if (request.joinEui !== member.device.joinEui) return wrongJoinEui(request, member.device);
    if (this.outbox === null) {
      this.overheard = [
        { member, devNonce: request.devNonce },
        ...this.overheard.slice(0, OVERHEARD_REQUESTS - 1),
      ];
      return null;
    }
    if (!isFreshDevNonce(member.joins.state, request.devNonce))
      return refuseDevNonce(member, request, uplink.timeMs ?? nowMs);
    return this.accept(member, request, uplink, this.outbox, nowMs);
  }

  /** A capture that holds both halves of a join gives the session's keys. False when the accept is nobody's. */
  overhearAccept(phyPayload: string, timeMs: number | null, roster: Roster): boolean {
    for (const { member, devNonce } of this.overheard) {
      const accept = openJoinAccept(phyPayload, member.device.appKey);
      if (accept === null) continue;
      const { joinNonce, netId, devAddr } = accept;
      const joins = member.joins.state;
      addOffer(joins, { serial: lastSerial(joins) + 1, joinNonce, devNonce, netId, devAddr }, timeMs);
      roster.addAddress(member, devAddr);
      return true;
    }
    return false;
  }

  private accept(
    member: OtaaMember,
    { devNonce }: JoinRequest,
    uplink: Uplink,
    outbox: Outbox,
    nowMs: number,
  ): Downlink | null {
    const { id, device, devAddr, fingerprint, joins } = member;
    const joinNonce = joins.state.offers.length === 0 ? firstJoinNonce(nowMs) : lastSerial(joins.state) + 1;
    if (joinNonce > MAX_JOIN_NONCE) return outbox.giveUp('counter-used-up');
    const offer = { serial: joinNonce, joinNonce, devNonce, netId: PRIVATE_NET_ID, devAddr };
    const settings = {
      rx1Offset: 0,
      rx1DelayS: RX1_DELAY_S,
      rx2DataRate: regionalParameters(this.region).rx2DataRate,
      cfList: channelGroupCfList(this.region, uplink.frequencyHz ?? 0),
    };
    const phyPayload = buildJoinAccept({ ...offer, ...settings }, device.appKey);
    const request = { uplink, rx1DelayS: JOIN_RX1_DELAY_S, frameBytes: phyPayload.length / 2 };
    const booking = outbox.scheduler.schedule(request, nowMs);
    // The DevNonce stays unused, for another agent that can reach the device.
    if (typeof booking === 'string') return outbox.giveUp(booking);

    addOffer(joins.state, offer, uplink.timeMs ?? nowMs);
    joins.touch();
    const claims = [
      // A scope of its own, since a DevNonce may be random and need not rise.
      { scope: `dev-nonce/${fingerprint}/${devNonce}`, value: 1 },
      { scope: `join-nonce/${fingerprint}`, value: joinNonce },
    ];
    return outbox.post({ deviceId: id, request, booking, phyPayload, claims });
  }
}
