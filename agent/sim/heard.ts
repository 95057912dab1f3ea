import { type Uplink, createUplink } from '../domain/uplink';
import type { HeardFrame } from './simulation';

/** Where virtual time begins in a run that no outside server sees: fixed, so that output repeats. */
export const VIRTUAL_EPOCH_MS: number = Date.UTC(2025, 0, 1);

/** The frame as the agent would have it after merging the gateways' copies. */
export function toUplink(frame: HeardFrame, codingRate: string, startMs: number = VIRTUAL_EPOCH_MS): Uplink {
  const { endUs, frequencyHz, sf, bandwidthHz } = frame.emission;
  return createUplink({
    timeMs: startMs + endUs / 1000,
    frequencyHz,
    sf,
    bandwidthHz,
    codingRate,
    sizeBytes: frame.bytes.length,
    phyPayload: frame.bytes.toString('hex'),
    receptions: frame.receptions.map(({ gateway, ...reception }) => ({
      ...reception,
      replyContext: String(gateway),
    })),
  });
}
