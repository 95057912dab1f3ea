// `txInfo` and `rxInfo`, which ChirpStack's application and gateway events share, in v3's and v4's spellings.
import type { Skipped } from '../../domain/observation';
import type { Reception, Uplink } from '../../domain/uplink';
import {
  type Modulation,
  NOT_LORA,
  codingRateOf,
  frequencyHzOf,
  modulationOf,
  modulationOfDataRate,
  receptionOf,
  snrOrOmittedZero,
} from '../radio';
import { believedTimeMs, timeMsOf } from '../time';
import { type Fields, fieldsOf, identifierOf, listOf, locationOf, textOf } from '../values';
import { type MessageContext, gatewayInTopic } from './format';

export interface ChirpStackRadio {
  modulation: Modulation | Skipped;
  known: Partial<Uplink>;
}

export function gatewayIdOf(info: Fields, topic: string | undefined): string | null {
  const id = info.gatewayId || info.gatewayID || info.gatewayIdLegacy || info.mac;
  return identifierOf(id, 8) ?? textOf(id) ?? gatewayInTopic(topic);
}

/** The server's time comes first, then a logger's, then any gateway's. */
export function eventTimeMs(event: Fields, { arrivalMs }: MessageContext): number | null {
  const times = [event.time, event.publishedAt, event._timestamp, event.timestamp];
  for (const info of listOf(event.rxInfo)) times.push(info.nsTime, info.gwTime, info.time);
  for (const time of times) {
    const ms = timeMsOf(time);
    if (ms !== null && believedTimeMs(ms, arrivalMs) === ms) return ms;
  }
  return arrivalMs;
}

function readReception(info: Fields, topic: string | undefined): Reception {
  const snr = snrOrOmittedZero('snr' in info ? info.snr : info.loRaSNR, info.rssi);
  const position = locationOf(info.location ?? info);
  return receptionOf(gatewayIdOf(info, topic), info.antenna ?? 0, info.rssi, snr, position);
}

export function readChirpStackRadio(event: Fields, context: MessageContext): ChirpStackRadio {
  const infos = listOf(event.rxInfo);
  // Gateway events before v3 had no txInfo, and kept its fields in rxInfo.
  const txInfo = fieldsOf(event.txInfo ?? infos[0]);
  const lora = fieldsOf(fieldsOf(txInfo.modulation).lora ?? txInfo.loRaModulationInfo ?? txInfo.dataRate);
  const frequencyHz = frequencyHzOf(txInfo.frequency);
  const sf = lora.spreadingFactor ?? lora.spreadFactor;
  const namesModulation = txInfo.modulation !== undefined && txInfo.modulation !== 'LORA';
  const dataRate = event.dr ?? txInfo.dr ?? 0;
  return {
    modulation: sf
      ? modulationOf(sf, lora.bandwidth)
      : namesModulation
        ? NOT_LORA
        : modulationOfDataRate(frequencyHz === null ? event.dr : dataRate, frequencyHz, context.region),
    known: {
      timeMs: eventTimeMs(event, context),
      frequencyHz,
      codingRate: codingRateOf(lora.codeRate ?? txInfo.codeRate),
      receptions: infos.map((info) => readReception(info, context.topic)),
    },
  };
}
