// One gateway's transmitter: the airtime it has used in the last hour, and when it is booked.
import type { SubBand } from '../wasm/lorawan';
import type { RecordKind, Saved } from './saved-state';

const MINUTE_MS = 60_000;
/** The hour's 60, and one more since the current minute has only begun. */
const MINUTES_COUNTED = 61;
const REMEMBERED_SLOTS = 64;
/** A packet forwarder needs about this long between two frames. */
const GUARD_MS = 45;

type Use = [minute: number, subBand: number, airtimeUs: number];

interface Airtime {
  uses: Use[];
}

/** A stretch of the gateway's time. */
export interface Slot {
  subBand: SubBand;
  startMs: number;
  airtimeUs: number;
}

function lastMinuteOf(uses: Use[]): number {
  return uses.reduce((last, [minute]) => Math.max(last, minute), 0);
}

function mergeAirtime(ours: Airtime, theirs: Airtime): Airtime {
  const all = [...theirs.uses, ...ours.uses];
  const expired = lastMinuteOf(all) - MINUTES_COUNTED;
  const highest = new Map<string, Use>();
  for (const use of all.filter(([minute]) => minute > expired)) {
    const key = `${use[0]} ${use[1]}`;
    if (use[2] > (highest.get(key)?.[2] ?? -1)) highest.set(key, use);
  }
  return { uses: [...highest.values()] };
}

export const AIRTIME: RecordKind<Airtime> = {
  name: 'airtime',
  empty: () => ({ uses: [] }),
  merge: mergeAirtime,
};

function overlap(a: Slot, b: Slot): boolean {
  const endMs = ({ startMs, airtimeUs }: Slot): number => startMs + airtimeUs / 1000 + GUARD_MS;
  return a.startMs < endMs(b) && b.startMs < endMs(a);
}

export class Transmitter {
  private clockMs: number;
  private lastNowMs: number | null = null;
  private booked: Slot[] = [];

  constructor(private readonly airtime: Saved<Airtime>) {
    this.clockMs = lastMinuteOf(airtime.state.uses) * MINUTE_MS;
  }

  /**
   * Follows the frames' own times, so that sped-up traffic is charged as the real thing would be. When
   * those go back it runs on with the agent's clock, so no airtime is forgiven early.
   */
  setClock(frameTimeMs: number, nowMs: number): void {
    const elapsedMs = Math.max(0, nowMs - (this.lastNowMs ?? nowMs));
    this.clockMs = frameTimeMs >= this.clockMs ? frameTimeMs : this.clockMs + elapsedMs;
    this.lastNowMs = nowMs;
  }

  mayUse({ subBand, airtimeUs }: Slot): boolean {
    if (subBand.dutyDivisor === 1) return true;
    const usedUs = this.recentUses().reduce((sum, use) => sum + (use[1] === subBand.index ? use[2] : 0), 0);
    return usedUs + airtimeUs <= subBand.hourlyBudgetMs * 1000;
  }

  isFree(slot: Slot): boolean {
    return !this.booked.some((other) => overlap(slot, other));
  }

  /** Returns the way to take it back, for a frame that was not sent after all. */
  book(slot: Slot): () => void {
    const minute = this.minute;
    this.booked = [...this.booked.slice(1 - REMEMBERED_SLOTS), slot];
    this.charge(minute, slot.subBand, slot.airtimeUs);
    return () => {
      this.booked = this.booked.filter((other) => other !== slot);
      this.charge(minute, slot.subBand, -slot.airtimeUs);
    };
  }

  private get minute(): number {
    return Math.floor(this.clockMs / MINUTE_MS);
  }

  private recentUses(): Use[] {
    const expired = this.minute - MINUTES_COUNTED;
    return this.airtime.state.uses.filter(([minute]) => minute > expired);
  }

  private charge(minute: number, { index, dutyDivisor }: SubBand, airtimeUs: number): void {
    if (dutyDivisor === 1) return;
    const uses = this.recentUses();
    const use = uses.find(([at, subBand]) => at === minute && subBand === index);
    if (use !== undefined) use[2] += airtimeUs;
    else if (airtimeUs > 0) uses.push([minute, index, airtimeUs]);
    this.airtime.state = { uses };
    this.airtime.touch();
  }
}
