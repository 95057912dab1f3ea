import { type Observation, type Skipped, skipped } from '../../domain/observation';
import type { RegionName } from '../../domain/region';
import { createUplink } from '../../domain/uplink';
import { parseFrame } from '../../wasm/lorawan';
import type { Fields } from '../values';

export interface MessageContext {
  /** The MQTT topic, or the path and query of an HTTP request. */
  topic?: string | undefined;
  /** For messages that do not name their gateway. */
  gatewayId?: string | undefined;
  region: RegionName;
  /** Null for a log that does not say. */
  arrivalMs: number | null;
}

/** Gives null for a message of another format. */
export type MessageFormat = (message: Fields, context: MessageContext) => Observation[] | null;

export function otherEvent(server: string): Skipped {
  return skipped('other-event', `Events of ${server} that are neither uplinks nor joins are left out.`);
}

export const DOWNLINK = skipped('downlink', 'Downlinks are left out.');

/** A join accept is passed on, since the keys of the session that follows are derived from it. */
export function overheardDownlink(phyPayload: string | null, timeMs: number | null): Observation {
  const isJoinAccept = phyPayload !== null && parseFrame(phyPayload).kind === 'join-accept';
  return isJoinAccept ? createUplink({ phyPayload, timeMs }) : DOWNLINK;
}

/** The EUI in a topic such as eu868/gateway/<EUI>/event/up. */
export function gatewayInTopic(topic: string | undefined): string | null {
  return /(?:^|\/)gateway\/([0-9a-f]{16})\//i.exec(topic ?? '')?.[1]?.toLowerCase() ?? null;
}
