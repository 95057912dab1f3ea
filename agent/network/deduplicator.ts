// Merges the copies of one transmission that several gateways, antennas or channels deliver.
import { type Reception, type Uplink, strongestFirst } from '../domain/uplink';

/** A device waits longer than this before it repeats a frame, so what comes sooner is a copy. */
export const SAME_TRANSMISSION_MS = 1000;
const MAX_RECEPTIONS = 128;

interface Waiting {
  uplink: Uplink;
  sinceMs: number;
}

function rssiOf(reception: Reception): number {
  return reception.rssiDbm ?? -Infinity;
}

function bestRssiOf({ receptions }: Uplink): number {
  return receptions.reduce((best, reception) => Math.max(best, rssiOf(reception)), -Infinity);
}

function mergeReceptions(known: Reception[], added: Reception[]): Reception[] {
  const merged = [...known];
  for (const reception of added) {
    const { gatewayId, antenna } = reception;
    const twin = merged.find((other) => other.gatewayId === gatewayId && other.antenna === antenna);
    if (twin === undefined) merged.push(reception);
    else if ((rssiOf(reception) - rssiOf(twin) || strongestFirst(twin, reception)) > 0)
      merged[merged.indexOf(twin)] = reception;
  }
  return merged.sort(strongestFirst).slice(0, MAX_RECEPTIONS);
}

/** A near node also leaks into other channels, so the loudest copy says which one it used. */
function merge(first: Uplink, copy: Uplink): Uplink {
  return {
    ...(bestRssiOf(copy) > bestRssiOf(first) ? copy : first),
    timeMs: first.timeMs ?? copy.timeMs,
    receptions: mergeReceptions(first.receptions, copy.receptions),
  };
}

/** In sped-up traffic a true repeat arrives within the wait. Only one gateway's own times can show that. */
function isRepeat(first: Uplink, other: Uplink): boolean {
  if (first.timeMs === null || other.timeMs === null) return false;
  if (Math.abs(other.timeMs - first.timeMs) < SAME_TRANSMISSION_MS) return false;
  return other.receptions.some(({ gatewayId }) =>
    first.receptions.some((known) => known.gatewayId === gatewayId),
  );
}

/** Frames that a server opened have been merged by that server. */
function keyOf({ trust, phyPayload }: Uplink): string | null {
  return trust === 'unverified' ? phyPayload : null;
}

export class Deduplicator {
  private readonly inOrder: Waiting[] = [];
  private readonly byFrame = new Map<string, Waiting>();

  constructor(
    private readonly waitMs: number,
    private readonly capacity: number,
  ) {}

  get size(): number {
    return this.inOrder.length;
  }

  /** When the oldest frame is due; null when none waits. */
  get nextDueMs(): number | null {
    const [oldest] = this.inOrder;
    return oldest === undefined ? null : oldest.sinceMs + this.waitMs;
  }

  /** False when it is full and the uplink was not taken. */
  add(uplink: Uplink, nowMs: number): boolean {
    const key = keyOf(uplink);
    const earlier = key === null ? undefined : this.byFrame.get(key);
    if (earlier !== undefined && !isRepeat(earlier.uplink, uplink)) {
      earlier.uplink = merge(earlier.uplink, uplink);
      return true;
    }
    if (this.size >= this.capacity) return false;
    const waiting = { uplink, sinceMs: nowMs };
    this.inOrder.push(waiting);
    if (key !== null) this.byFrame.set(key, waiting);
    return true;
  }

  /** In order of arrival. Infinity takes all. A clock that went back holds nothing up. */
  takeDue(nowMs: number): Uplink[] {
    const notDue = this.inOrder.findIndex(({ sinceMs }) => Math.abs(nowMs - sinceMs) < this.waitMs);
    return this.inOrder.splice(0, notDue < 0 ? this.size : notDue).map((waiting) => {
      const key = keyOf(waiting.uplink);
      if (key !== null && this.byFrame.get(key) === waiting) this.byFrame.delete(key);
      return waiting.uplink;
    });
  }
}
