// Plain data that crosses from worker threads and adds up over repeats.
import { LOSS_CAUSES, type LossCause } from '../radio/capture';

export interface Counts {
  received: number;
  lost: Record<LossCause, number>;
  /** How many the model expected to be received. */
  expected: number;
}

export function noCounts(): Counts {
  const lost = { 'weak-signal': 0, 'gateway-transmitting': 0, 'no-demodulator': 0, collision: 0 };
  return { received: 0, lost, expected: 0 };
}

export function sentOf({ received, lost }: Counts): number {
  return LOSS_CAUSES.reduce((sum, cause) => sum + lost[cause], received);
}

export function addCounts(total: Counts, more: Counts): Counts {
  total.received += more.received;
  total.expected += more.expected;
  for (const cause of LOSS_CAUSES) total.lost[cause] += more.lost[cause];
  return total;
}

export type Breakdown = Map<number, Counts>;

export function addTo(breakdown: Breakdown, key: number, counts: Counts): void {
  breakdown.set(key, addCounts(breakdown.get(key) ?? noCounts(), counts));
}

/** Of all that is not an uplink frame. */
export class EventCounts {
  messagesOffered = 0;
  messagesSent = 0;
  messagesDelivered = 0;
  confirmedSent = 0;
  confirmedAcknowledged = 0;
  nodesJoining = 0;
  nodesJoined = 0;
  joinRequests = 0;
  joinWaitUs = 0;
  downlinksSent = 0;
  downlinksRefused = 0;
  downlinksReceived = 0;
  airtimeUs = 0;
}

export const DISTANCE_STEP_M = 10;

export interface RunCounts {
  seed: number;
  channels: number;
  events: EventCounts;
  bySf: Breakdown;
  /** By whole steps of DISTANCE_STEP_M. */
  byDistance: Breakdown;
  byGroup: Breakdown;
  byGateway: Breakdown;
  /** The sites of all surveys in order, each by SF. */
  sites: { distanceM: number; bySf: Breakdown }[];
}
