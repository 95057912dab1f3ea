// Where a device's frame counters stand.
import type { Uplink } from '../domain/uplink';
import type { Offer } from './joins';
import type { RecordKind } from './saved-state';

export const NOT_HEARD = -1;
const MAX_GATEWAYS = 8;
const GAP_BITS = 30;

/** An uplink whose MIC is right. */
export interface Heard {
  uplink: Uplink;
  /** All 32 bits. */
  fCnt: number;
  /** Of port and payload: tells a repeat from another frame under the same counter. */
  digest: number;
}

type GatewayProgress = [gatewayId: string | null, fCnt: number];

export interface Count {
  /** The join that began this session. Null for ABP, and before the first join. */
  session: Offer | null;
  /** The next to use. It goes on through ABP restarts, since the keys are still the same. */
  fCntDown: number;
  restarts: number;
  /** The highest counter before any restart. */
  formerHigh: number;

  /** The newest frame, and its latest transmission. */
  fCnt: number;
  digest: number;
  transmissions: number;
  timeMs: number | null;
  /** Bit i is set when counter fCnt - 1 - i was skipped over. */
  gaps: number;
  /** The highest counter that each gateway has delivered. The first brought the latest transmission. */
  gateways: GatewayProgress[];

  /** Frames that are either replays or the start of a new count. Later frames will tell. */
  held: Heard[];
}

export function emptyCount(session: Offer | null = null): Count {
  return {
    session,
    fCntDown: 0,
    restarts: 0,
    formerHigh: NOT_HEARD,
    fCnt: NOT_HEARD,
    digest: 0,
    transmissions: 0,
    timeMs: null,
    gaps: 0,
    gateways: [],
    held: [],
  };
}

/** Keeps the order of `first`. */
function combine(first: GatewayProgress[], second: GatewayProgress[]): GatewayProgress[] {
  const highest = new Map<string | null, number>();
  for (const [gatewayId, fCnt] of [...first, ...second])
    highest.set(gatewayId, Math.max(fCnt, highest.get(gatewayId) ?? fCnt));
  return [...highest].slice(0, MAX_GATEWAYS);
}

/** Logs that name no gateway count as one gateway. */
export function gatewaysOf({ receptions }: Uplink): (string | null)[] {
  return receptions.length === 0 ? [null] : receptions.map(({ gatewayId }) => gatewayId);
}

function progressOf({ uplink, fCnt }: Heard): GatewayProgress[] {
  return gatewaysOf(uplink).map((gatewayId) => [gatewayId, fCnt]);
}

export function isNewToItsGateways(count: Count, { uplink, fCnt }: Heard): boolean {
  const gateways = gatewaysOf(uplink);
  return !count.gateways.some(([gatewayId, highest]) => highest >= fCnt && gateways.includes(gatewayId));
}

function gapBit(count: Count, fCnt: number): number {
  const behind = count.fCnt - 1 - fCnt;
  return behind >= 0 && behind < GAP_BITS ? 1 << behind : 0;
}

export function wasSkipped(count: Count, fCnt: number): boolean {
  return (count.gaps & gapBit(count, fCnt)) !== 0;
}

/** Takes the newest frame, or another transmission of it. */
export function advance(count: Count, heard: Heard): void {
  if (heard.fCnt !== count.fCnt) {
    const step = Math.min(heard.fCnt - count.fCnt, GAP_BITS + 1);
    const gaps = (count.gaps << step) | (2 ** (step - 1) - 1);
    count.gaps = count.fCnt === NOT_HEARD ? 0 : gaps & (2 ** GAP_BITS - 1);
    count.fCnt = heard.fCnt;
    count.digest = heard.digest;
    count.transmissions = 0;
  }
  count.transmissions++;
  count.timeMs = heard.uplink.timeMs;
  count.gateways = combine(progressOf(heard), count.gateways);
}

/** Takes a frame that came the slow way. */
export function noteLate(count: Count, heard: Heard): void {
  count.gaps &= ~gapBit(count, heard.fCnt);
  count.gateways = combine(count.gateways.slice(0, 1), [...progressOf(heard), ...count.gateways]);
}

export function startAgain(count: Count): void {
  count.restarts++;
  count.formerHigh = Math.max(count.formerHigh, count.fCnt);
  count.fCnt = NOT_HEARD;
  count.gateways = [];
}

function mergeCounts(ours: Count, theirs: Count): Count {
  const sessionLead = (ours.session?.serial ?? 0) - (theirs.session?.serial ?? 0);
  if (sessionLead !== 0) return sessionLead > 0 ? ours : theirs;
  if (ours.fCnt === NOT_HEARD) return theirs;
  const lead =
    ours.restarts - theirs.restarts ||
    ours.fCnt - theirs.fCnt ||
    ours.transmissions - theirs.transmissions ||
    ours.held.length - theirs.held.length;
  const [ahead, behind] = lead > 0 ? [ours, theirs] : [theirs, ours];
  return {
    ...ahead,
    fCntDown: Math.max(ours.fCntDown, theirs.fCntDown),
    gateways: ours.restarts === theirs.restarts ? combine(ahead.gateways, behind.gateways) : ahead.gateways,
  };
}

export const COUNT: RecordKind<Count> = { name: 'count', empty: emptyCount, merge: mergeCounts };
