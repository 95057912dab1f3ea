// A pcap file of LoRaTap version 0 records, which every release of Wireshark reads.
import type { Uplink } from '../domain/uplink';
import {
  LORATAP_BANDWIDTH_STEP_HZ,
  LORATAP_HEADER_BYTES,
  LORATAP_LINK_TYPE,
  LORATAP_RSSI_OFFSET_DB,
  LORATAP_UNKNOWN_RSSI,
  LORAWAN_SYNC_WORD,
} from '../sources/files/loratap';

const RECORD_HEADER_BYTES = 16;

export function pcapHeader(): Buffer {
  const header = Buffer.alloc(24);
  header.writeUInt32LE(0xa1b2c3d4, 0);
  header.writeUInt16LE(2, 4);
  header.writeUInt16LE(4, 6);
  header.writeUInt32LE(0xffff, 16);
  header.writeUInt32LE(LORATAP_LINK_TYPE, 20);
  return header;
}

function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, Math.round(value)));
}

/** The strongest reception of a frame. Empty when the source did not give the frame's bytes. */
export function pcapRecord(uplink: Uplink): Buffer {
  if (uplink.phyPayload === null) return Buffer.alloc(0);
  const packetBytes = LORATAP_HEADER_BYTES + uplink.phyPayload.length / 2;
  const record = Buffer.allocUnsafe(RECORD_HEADER_BYTES + packetBytes).fill(0);
  const timeUs = clamp((uplink.timeMs ?? 0) * 1000, 0, 0xffff_ffff * 1e6);
  record.writeUInt32LE(Math.floor(timeUs / 1e6), 0);
  record.writeUInt32LE(timeUs % 1e6, 4);
  record.writeUInt32LE(packetBytes, 8);
  record.writeUInt32LE(packetBytes, 12);

  const { rssiDbm = null, snrDb = null } = uplink.receptions[0] ?? {};
  const packet = record.subarray(RECORD_HEADER_BYTES);
  packet.writeUInt16BE(LORATAP_HEADER_BYTES, 2);
  packet.writeUInt32BE(clamp(uplink.frequencyHz ?? 0, 0, 0xffff_ffff), 4);
  packet[8] = Math.round((uplink.bandwidthHz ?? 0) / LORATAP_BANDWIDTH_STEP_HZ);
  packet[9] = uplink.sf ?? 0;
  // Packet, maximum and current RSSI.
  packet.fill(
    rssiDbm === null ? LORATAP_UNKNOWN_RSSI : clamp(rssiDbm + LORATAP_RSSI_OFFSET_DB, 0, 254),
    10,
    13,
  );
  packet.writeInt8(clamp((snrDb ?? 0) * 4, -128, 127), 13);
  packet[14] = LORAWAN_SYNC_WORD;
  packet.write(uplink.phyPayload, LORATAP_HEADER_BYTES, 'hex');
  return record;
}
