// Plain JSON throughout, so the same value passes through flows, MQTT and the database.
// Bytes and identifiers are lower-case hex. Unknown is null, never 0.

export interface Position {
  latitude: number;
  longitude: number;
  altitudeM: number | null;
}

/** One gateway antenna hearing a frame. */
export interface Reception {
  gatewayId: string | null;
  antenna: number | null;
  rssiDbm: number | null;
  snrDb: number | null;
  /** The gateway's position, where the source gives it. */
  position?: Position;
  /** What the gateway needs back to time an answer. Only the source that wrote it can read it. */
  replyContext?: string;
}

/** Who vouches for the sender: our MIC check, a network server or log, or nobody. */
export type Trust = 'mic' | 'server' | 'unverified';

/** A LoRa frame as any source gives it. Gateways know only the radio fields and `phyPayload`. */
export interface Uplink {
  kind: 'uplink';
  /** Unix time of the end of the frame: the source's where believable, else that of arrival. */
  timeMs: number | null;
  frequencyHz: number | null;
  sf: number | null;
  bandwidthHz: number | null;
  /** Such as "4/5". */
  codingRate: string | null;
  /** Of the whole PHYPayload. */
  sizeBytes: number | null;
  /** Strongest first. */
  receptions: Reception[];
  phyPayload: string | null;

  /** The DevEUI where known, else the DevAddr, else a file's own text. Null until the frame is opened. */
  id: string | null;
  name: string | null;
  devEui: string | null;
  devAddr: string | null;
  trust: Trust;
  /** All 32 bits where `trust` is 'mic'; other sources may give only the 16 sent on air. */
  fCnt: number | null;
  fPort: number | null;
  confirmed: boolean | null;
  /** The decrypted application payload. */
  payload: string | null;
  /** Set when the network layer knows that this frame begins a new count. */
  restart?: true;
  /** The sender's position, where a mapping log gives it. */
  position?: Position;
}

export function createUplink(known: Partial<Uplink>): Uplink {
  return {
    kind: 'uplink',
    timeMs: null,
    frequencyHz: null,
    sf: null,
    bandwidthHz: null,
    codingRate: null,
    sizeBytes: null,
    receptions: [],
    phyPayload: null,
    id: null,
    name: null,
    devEui: null,
    devAddr: null,
    trust: 'unverified',
    fCnt: null,
    fPort: null,
    confirmed: null,
    payload: null,
    ...known,
  };
}

/** Sorts receptions by SNR; RSSI decides where SNR is equal or unknown. */
export function strongestFirst(a: Reception, b: Reception): number {
  return (b.snrDb ?? -999) - (a.snrDb ?? -999) || (b.rssiDbm ?? -999) - (a.rssiDbm ?? -999);
}
