// Time on air, and the regions' tables.
import { UsageError } from '../../domain/errors';
import { type RegionName, parseRegion } from '../../domain/region';
import * as core from '../../wasm/lorawan';
import { checkObject, readChoice, readFlag, readWhole } from './arguments';

/** Give one of the two sizes. */
export interface AirtimeInput {
  sf: number;
  /** The whole frame (PHYPayload). */
  frameBytes?: number;
  /** The application payload; the frame has 13 more. */
  appBytes?: number;
  /** Default 125,000. */
  bandwidthHz?: number;
  /** Default 4/5. */
  codingRate?: (typeof core.CODING_RATES)[number];
  /** Downlinks carry no CRC. */
  downlink?: boolean;
}

function frameBytesOf({ frameBytes, appBytes }: AirtimeInput): number {
  const { MAX_FRAME_BYTES, FRAME_OVERHEAD_BYTES } = core;
  if ((frameBytes === undefined) === (appBytes === undefined))
    throw new UsageError('Give either appBytes, the application payload, or frameBytes, the whole frame.');
  if (appBytes === undefined) return readWhole('frameBytes', frameBytes, 0, MAX_FRAME_BYTES);
  return FRAME_OVERHEAD_BYTES + readWhole('appBytes', appBytes, 0, MAX_FRAME_BYTES - FRAME_OVERHEAD_BYTES);
}

export function airtimeMs(frame: AirtimeInput): number {
  checkObject('frame', frame, ['sf', 'frameBytes', 'appBytes', 'bandwidthHz', 'codingRate', 'downlink']);
  const airtimeUs = core.airtimeUs({
    sf: readWhole('sf', frame.sf, 7, 12),
    frameBytes: frameBytesOf(frame),
    bandwidthHz: readWhole('bandwidthHz', frame.bandwidthHz ?? 125_000, 7800, 500_000),
    codingRate: readChoice('codingRate', frame.codingRate ?? '4/5', core.CODING_RATES),
    downlink: readFlag('downlink', frame.downlink),
  });
  return airtimeUs / 1000;
}

/** A copy, since the network server reads the same tables. */
export function regionalParameters(region: RegionName): core.RegionalParameters {
  return structuredClone(core.regionalParameters(parseRegion(typeof region === 'string' ? region : '')));
}
