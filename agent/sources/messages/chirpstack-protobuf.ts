// ChirpStack's gateway events in protobuf, their default encoding. They are turned into their JSON form.
import type { Root } from 'protobufjs';
import { type Fields, fieldsOf } from '../values';

/** Only the fields that are read. The numbers are ChirpStack's; v3's layouts live on in v4 as fields 2 and 3. */
const SCHEMA = `
  syntax = "proto3";
  enum CodeRate { UNDEFINED = 0; CR_4_5 = 1; CR_4_6 = 2; CR_4_7 = 3; CR_4_8 = 4; }
  enum Crc { NO_CRC = 0; BAD_CRC = 1; CRC_OK = 2; }
  enum ModulationV3 { LORA = 0; FSK = 1; LR_FHSS = 2; }
  message Time { int64 seconds = 1; int32 nanos = 2; }
  message Location { double latitude = 1; double longitude = 2; double altitude = 3; }
  message Lora { uint32 bandwidth = 1; uint32 spreadingFactor = 2; CodeRate codeRate = 5; }
  message LoraV3 { uint32 bandwidth = 1; uint32 spreadingFactor = 2; string codeRate = 3; }
  message Modulation { Lora lora = 3; }
  message Tx { uint32 frequency = 1; Modulation modulation = 2; }
  message TxV3 { uint32 frequency = 1; ModulationV3 modulation = 2; LoraV3 loRaModulationInfo = 3; }
  message Rx {
    string gatewayId = 1; Time time = 3; int32 rssi = 6; float snr = 7;
    uint32 antenna = 11; Location location = 12; Crc crcStatus = 16;
  }
  message RxV3 {
    bytes gatewayId = 1; Time time = 2; int32 rssi = 5; double snr = 6;
    uint32 antenna = 10; Location location = 11; Crc crcStatus = 17;
  }
  message Up { bytes phyPayload = 1; TxV3 txV3 = 2; RxV3 rxV3 = 3; Tx tx = 4; Rx rx = 5; }
  message Stats {
    bytes gatewayIdLegacy = 1; Time time = 2; Location location = 3; uint32 rxPacketsReceived = 5;
    uint32 rxPacketsReceivedOk = 6; uint32 txPacketsEmitted = 8; string gatewayId = 17;
  }`;

let schema: Root | undefined;

function decode(type: 'Up' | 'Stats', bytes: Uint8Array): Fields {
  // Loaded at the first use, which most agents never come to.
  schema ??= (require('protobufjs') as typeof import('protobufjs')).parse(SCHEMA, { keepCase: true }).root;
  const codec = schema.lookupType(type);
  try {
    return codec.toObject(codec.decode(bytes), { longs: Number, enums: String, bytes: String });
  } catch {
    return {};
  }
}

function withUnixTime(fields: Fields): Fields {
  const { seconds = 0, nanos = 0 } = fieldsOf(fields.time);
  return { ...fields, time: Number(seconds) * 1000 + Math.floor(Number(nanos) / 1e6) };
}

/** Protobuf does not name its type, so statistics are known by their topic alone. Null for other bytes. */
export function decodeGatewayEvent(bytes: Uint8Array, topic: string | undefined): Fields | null {
  if (topic?.endsWith('/stats')) {
    const stats = decode('Stats', bytes);
    return stats.gatewayId || stats.gatewayIdLegacy ? withUnixTime(stats) : null;
  }
  const { phyPayload, txV3, rxV3, tx = txV3, rx = rxV3 } = decode('Up', bytes);
  if (!phyPayload || !fieldsOf(tx).frequency || !rx) return null;
  return { phyPayload, txInfo: tx, rxInfo: withUnixTime(fieldsOf(rx)) };
}
