// LoRaTap, the header that precedes a LoRa frame in a capture. Its integers are big-endian.
import { type Observation, skipped } from '../../domain/observation';
import { overheardDownlink } from '../messages/format';
import {
  BAD_CRC,
  NOT_LORA,
  buildUplink,
  codingRateOf,
  frequencyHzOf,
  modulationOf,
  receptionOf,
} from '../radio';

export const LORATAP_LINK_TYPE = 270;
export const LORATAP_HEADER_BYTES = 15;
export const LORATAP_BANDWIDTH_STEP_HZ = 125_000;
export const LORATAP_RSSI_OFFSET_DB = 139;
export const LORATAP_UNKNOWN_RSSI = 255;
export const LORAWAN_SYNC_WORD = 0x34;

const VERSION_1_HEADER_BYTES = 35;

enum Flag {
  Fsk = 1,
  InvertedIq = 2,
  BadCrc = 16,
}

export function readLoraTap(packet: Buffer, timeMs: number | null): Observation {
  const headerBytes = packet.length < LORATAP_HEADER_BYTES ? 0 : packet.readUInt16BE(2);
  if (headerBytes < LORATAP_HEADER_BYTES || headerBytes > packet.length) {
    return skipped('malformed', 'A packet has no whole LoRaTap header.');
  }
  const isVersion1 = packet[0] !== 0 && headerBytes >= VERSION_1_HEADER_BYTES;
  const flags = isVersion1 ? packet.readUInt8(27) : 0;
  const phyPayload = packet.toString('hex', headerBytes);
  if (flags & Flag.BadCrc) return BAD_CRC;
  if (flags & Flag.Fsk) return NOT_LORA;
  if (flags & Flag.InvertedIq) return overheardDownlink(phyPayload, timeMs);

  const rssi = packet.readUInt8(10);
  const gatewayId = isVersion1 && packet.readBigUInt64BE(15) !== 0n ? packet.toString('hex', 15, 23) : null;
  // SNR has no mark for "unknown": a writer that measured nothing leaves it at 0.
  const snrDb = rssi === LORATAP_UNKNOWN_RSSI && packet[13] === 0 ? null : packet.readInt8(13) / 4;
  const rssiDbm = rssi === LORATAP_UNKNOWN_RSSI ? null : rssi - LORATAP_RSSI_OFFSET_DB;
  return buildUplink(modulationOf(packet[9] || null, packet.readUInt8(8) * LORATAP_BANDWIDTH_STEP_HZ), {
    timeMs,
    frequencyHz: frequencyHzOf(packet.readUInt32BE(4)),
    codingRate: isVersion1 ? codingRateOf(`4/${packet[28]}`) : null,
    receptions: [receptionOf(gatewayId, null, rssiDbm, snrDb)],
    phyPayload,
  });
}
