// What is sorted, and its form on disk. Uplinks go without their field names, which are most of their JSON.
import type { Observation } from '../../domain/observation';
import type { Reception, Uplink } from '../../domain/uplink';

/** An observation and its place in the order. */
export interface Entry {
  timeMs: number;
  file: number;
  /** Rises from a file's oldest observation to its newest. */
  position: number;
  observation: Observation;
}

type ValuesOf<T, Keys> = { [At in keyof Keys]: T[Keys[At] & keyof T] };
type Radio = ['timeMs', 'frequencyHz', 'sf', 'bandwidthHz', 'codingRate', 'sizeBytes', 'phyPayload'];
type Sender = ['id', 'name', 'devEui', 'devAddr', 'trust', 'fCnt', 'fPort', 'confirmed', 'payload'];
type PackedReception = ValuesOf<Reception, ['gatewayId', 'antenna', 'rssiDbm', 'snrDb']> | Reception;
type PackedUplink = [
  ValuesOf<Uplink, Radio>,
  ValuesOf<Uplink, Sender>,
  PackedReception[],
  Pick<Uplink, 'restart' | 'position'>,
];
export type Packed = [timeMs: number, file: number, position: number, PackedUplink | Observation];

function packReception(one: Reception): PackedReception {
  return (one.position ?? one.replyContext) ? one : [one.gatewayId, one.antenna, one.rssiDbm, one.snrDb];
}

function unpackReception(one: PackedReception): Reception {
  return Array.isArray(one) ? { gatewayId: one[0], antenna: one[1], rssiDbm: one[2], snrDb: one[3] } : one;
}

function packUplink(up: Uplink): PackedUplink {
  return [
    [up.timeMs, up.frequencyHz, up.sf, up.bandwidthHz, up.codingRate, up.sizeBytes, up.phyPayload],
    [up.id, up.name, up.devEui, up.devAddr, up.trust, up.fCnt, up.fPort, up.confirmed, up.payload],
    up.receptions.map(packReception),
    { restart: up.restart, position: up.position },
  ];
}

function unpackUplink([radio, sender, packed, optional]: PackedUplink): Uplink {
  const [timeMs, frequencyHz, sf, bandwidthHz, codingRate, sizeBytes, phyPayload] = radio;
  const [id, name, devEui, devAddr, trust, fCnt, fPort, confirmed, payload] = sender;
  return {
    kind: 'uplink',
    timeMs,
    frequencyHz,
    sf,
    bandwidthHz,
    codingRate,
    sizeBytes,
    receptions: packed.map(unpackReception),
    phyPayload,
    id,
    name,
    devEui,
    devAddr,
    trust,
    fCnt,
    fPort,
    confirmed,
    payload,
    ...optional,
  };
}

export function pack({ timeMs, file, position, observation }: Entry): Packed {
  return [timeMs, file, position, observation.kind === 'uplink' ? packUplink(observation) : observation];
}

export function unpack([timeMs, file, position, packed]: Packed): Entry {
  return { timeMs, file, position, observation: Array.isArray(packed) ? unpackUplink(packed) : packed };
}
