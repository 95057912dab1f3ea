// The JSON of Semtech's packet forwarder: `rxpk` and `stat`.
import { type GatewayStats, type Observation, type Skipped, skipped } from '../../domain/observation';
import type { Reception, Uplink } from '../../domain/uplink';
import {
  BAD_CRC,
  NOT_LORA,
  NO_CRC,
  buildUplink,
  codingRateOf,
  frequencyHzOf,
  modulationOfText,
  receptionOf,
} from '../radio';
import { believedTimeMs, gpsTimeMs, timeMsOf } from '../time';
import {
  type Fields,
  base64AsHex,
  fieldsOf,
  identifierOf,
  isFields,
  listOf,
  numberOf,
  positionOf,
  unsignedOf,
} from '../values';
import { DOWNLINK, type MessageFormat, gatewayInTopic, overheardDownlink } from './format';

export interface PushOrigin {
  gatewayId: string | null;
  arrivalMs: number | null;
  /** Given by a link that can answer. */
  replyContext?: (rxpk: Fields, antenna: number | null) => string | null;
}

function receptionsOf(rxpk: Fields, origin: PushOrigin): Reception[] {
  const antennas = listOf(rxpk.rsig);
  return (antennas.length > 0 ? antennas : [rxpk]).map((signal) => {
    const rssi = signal.rssic ?? rxpk.rssi ?? signal.rssis;
    const reception = receptionOf(origin.gatewayId, signal.ant, rssi, signal.lsnr ?? rxpk.lsnr);
    const replyContext = origin.replyContext?.(rxpk, reception.antenna);
    if (replyContext) reception.replyContext = replyContext;
    return reception;
  });
}

function readRxpk(rxpk: unknown, origin: PushOrigin): Uplink | Skipped {
  if (!isFields(rxpk)) return skipped('malformed', 'An entry of rxpk is not an object.');
  const crc = numberOf(rxpk.stat);
  if (crc === -1) return BAD_CRC;
  if (crc === 0) return NO_CRC;
  if (typeof rxpk.modu === 'string' && rxpk.modu.toUpperCase() !== 'LORA') return NOT_LORA;
  const phyPayload = base64AsHex(rxpk.data);
  if (phyPayload === null) return skipped('malformed', 'An entry of rxpk has no base64 `data`.');
  if (phyPayload.length / 2 < (numberOf(rxpk.size) ?? 0)) {
    return skipped('short-frame', 'An entry of rxpk has less `data` than its `size` says.');
  }
  return buildUplink(modulationOfText(rxpk.datr), {
    timeMs: believedTimeMs(timeMsOf(rxpk.time) ?? gpsTimeMs(numberOf(rxpk.tmms)), origin.arrivalMs),
    frequencyHz: frequencyHzOf(rxpk.freq),
    codingRate: codingRateOf(rxpk.codr),
    receptions: receptionsOf(rxpk, origin),
    phyPayload,
  });
}

function readStat(stat: unknown, origin: PushOrigin): GatewayStats | Skipped {
  if (!isFields(stat)) return skipped('malformed', "A gateway's `stat` is not an object.");
  return {
    kind: 'gateway',
    timeMs: believedTimeMs(timeMsOf(stat.time), origin.arrivalMs),
    gatewayId: origin.gatewayId ?? UNNAMED_GATEWAY,
    position: positionOf(stat.lati, stat.long, stat.alti),
    heard: unsignedOf(stat.rxnb),
    crcGood: unsignedOf(stat.rxok),
    forwarded: unsignedOf(stat.rxfw),
    transmitted: unsignedOf(stat.txnb),
  };
}

/** A forwarder's console output does not repeat the gateway's EUI. */
export const UNNAMED_GATEWAY = 'unknown';

/** The body of a PUSH_DATA. One odd entry does not spoil the others. */
export function readPushData(body: Fields, origin: PushOrigin): Observation[] {
  const { rxpk, stat } = body;
  const entries: unknown[] = Array.isArray(rxpk) ? rxpk : rxpk === undefined || rxpk === null ? [] : [rxpk];
  const observations: Observation[] = entries.map((entry) => readRxpk(entry, origin));
  if (stat !== undefined && stat !== null) observations.push(readStat(stat, origin));
  return observations;
}

export const readPacketForwarder: MessageFormat = (message, { topic, gatewayId, arrivalMs }) => {
  if ('txpk' in message) return [overheardDownlink(base64AsHex(fieldsOf(message.txpk).data), arrivalMs)];
  if ('txpk_ack' in message) return [DOWNLINK];
  const isPush = 'rxpk' in message || isFields(message.stat);
  if (!isPush && !('datr' in message && 'data' in message)) return null;
  const named = message.gateway ?? message.gatewayId ?? message.gweui ?? message.mac;
  const origin = {
    gatewayId: identifierOf(named, 8) ?? gatewayInTopic(topic) ?? gatewayId ?? null,
    arrivalMs,
  };
  if (isPush) return readPushData(message, origin);
  return [message.ipol === true ? DOWNLINK : readRxpk(message, origin)];
};
