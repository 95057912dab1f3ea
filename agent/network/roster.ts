// The listed devices, with their saved state, found by what a frame says about its sender.
import { createHash } from 'node:crypto';
import { devicesById } from '../devices/find';
import { type Device, type OtaaDevice, isOtaa } from '../domain/device';
import { type SessionKeys, deriveSessionKeys, privateDevAddr } from '../wasm/lorawan';
import { COUNT, type Count } from './count';
import { JOINS, type Joins, type Offer } from './joins';
import { QUEUE, type Queue } from './queue';
import type { RecordKind, Saved, StateBook } from './saved-state';

export interface Member {
  id: string;
  device: Device;
  /**
   * Stands for the device's address and key without revealing them. State is kept under it, so new
   * keys start afresh, and old keys that come back find their counters where they left them.
   */
  fingerprint: string;
  /** For an OTAA device, the one that every accept gives it. */
  devAddr: string;
  count: Saved<Count>;
  queue: Saved<Queue>;
}

export interface OtaaMember extends Member {
  device: OtaaDevice;
  joins: Saved<Joins>;
}

export interface Session extends SessionKeys {
  member: Member;
  devAddr: string;
  /** Null for ABP. */
  offer: Offer | null;
}

/** The keys under which a device's id was last heard. */
export const KEYS: RecordKind<{ fingerprint: string | null }> = {
  name: 'keys',
  empty: () => ({ fingerprint: null }),
  merge: (_ours, theirs) => theirs,
};

function fingerprintOf(device: Device): string {
  const secret = isOtaa(device) ? `${device.devEui} ${device.appKey}` : `${device.devAddr} ${device.nwkSKey}`;
  return createHash('sha256').update(`chirpmeter ${secret}`).digest('hex').slice(0, 16);
}

function isOtaaMember(member: Member): member is OtaaMember {
  return isOtaa(member.device);
}

export class Roster {
  readonly byId = new Map<string, Member>();
  private readonly byDevAddr = new Map<string, Member[]>();
  private readonly derived = new WeakMap<Offer, Session>();

  constructor(
    devices: readonly Device[],
    private readonly book: StateBook,
  ) {
    for (const [id, device] of devicesById(devices)) {
      const member = this.enrol(id, device);
      this.byId.set(id, member);
      this.addAddress(member, member.devAddr);
    }
  }

  otaaMember(devEui: string): OtaaMember | undefined {
    const member = this.byId.get(devEui);
    return member !== undefined && isOtaaMember(member) ? member : undefined;
  }

  addAddress(member: Member, devAddr: string): void {
    const members = this.byDevAddr.get(devAddr);
    if (members === undefined) this.byDevAddr.set(devAddr, [member]);
    else if (!members.includes(member)) members.push(member);
  }

  /** Every session that a frame from this address could belong to. */
  sessionsAt(devAddr: string): Session[] {
    const sessions: Session[] = [];
    for (const member of this.byDevAddr.get(devAddr) ?? []) {
      const { device } = member;
      if (isOtaaMember(member)) sessions.push(...this.joinedSessions(member, devAddr));
      else if (!isOtaa(device))
        sessions.push({ member, devAddr, nwkSKey: device.nwkSKey, appSKey: device.appSKey, offer: null });
    }
    return sessions;
  }

  /** Notes that the member was heard. True when its id had last been heard under other keys. */
  hasChangedKeys({ id, fingerprint }: Member): boolean {
    const keys = this.book.open(KEYS, id);
    const before = keys.state.fingerprint;
    if (before === fingerprint) return false;
    keys.state = { fingerprint };
    keys.touch();
    return before !== null;
  }

  private enrol(id: string, device: Device): Member | OtaaMember {
    const fingerprint = fingerprintOf(device);
    const common = {
      id,
      fingerprint,
      count: this.book.open(COUNT, fingerprint),
      queue: this.book.open(QUEUE, fingerprint),
    };
    if (!isOtaa(device)) return { device, devAddr: device.devAddr, ...common };
    // Not drawn at random, so that agents which answer the same request agree.
    const devAddr = privateDevAddr(parseInt(fingerprint.slice(0, 8), 16));
    return { device, devAddr, joins: this.book.open(JOINS, fingerprint), ...common };
  }

  private joinedSessions(member: OtaaMember, devAddr: string): Session[] {
    const current = member.count.state.session;
    const open = member.joins.state.offers.filter(({ serial }) => serial > (current?.serial ?? 0));
    return (current === null ? open : [current, ...open])
      .filter((offer) => offer.devAddr === devAddr)
      .map((offer) => {
        const session = this.derived.get(offer) ?? {
          member,
          devAddr,
          offer,
          ...deriveSessionKeys(offer, offer.devNonce, member.device.appKey),
        };
        this.derived.set(offer, session);
        return session;
      });
  }
}
