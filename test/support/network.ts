// A network server on a virtual clock, fed with frames that lora-packet builds.
import { createUplink } from '../../agent/domain/uplink';
import { Network } from '../../agent/network/network';
import { peerDataFrame, peerJoinRequest, peerOpenAccept } from './lora-packet';

export const WALKER = {
  name: 'walker',
  devAddr: '26011f2a',
  nwkSKey: '000102030405060708090a0b0c0d0e0f',
  appSKey: '101112131415161718191a1b1c1d1e1f',
};
export const ROOF = {
  name: 'roof',
  devEui: '020000000000002a',
  joinEui: '0200000000000001',
  appKey: '202122232425262728292a2b2c2d2e2f',
};
export const START_MS = Date.UTC(2026, 2, 1);

export function reception(gatewayId, rssiDbm = -90, snrDb = 5) {
  return { gatewayId, antenna: 0, rssiDbm, snrDb, replyContext: `context of ${gatewayId}` };
}

export function rawUplink(phyPayload, fields = {}) {
  const radio = {
    timeMs: START_MS,
    frequencyHz: 868_100_000,
    sf: 7,
    bandwidthHz: 125_000,
    receptions: [reception('a')],
  };
  return createUplink({ ...radio, phyPayload, sizeBytes: phyPayload.length / 2, ...fields });
}

export class Bench {
  clockMs = START_MS;
  observations = [];

  constructor(options = {}) {
    this.network = new Network({ region: 'EU868', devices: [WALKER, ROOF], reaches: () => true, ...options });
  }

  /** By default a minute after the frame before. Returns the downlink. */
  hear(phyPayload, { afterMs = 60_000, ...fields } = {}) {
    this.clockMs += afterMs;
    const { observations, downlink } = this.network.accept(
      rawUplink(phyPayload, { timeMs: this.clockMs, ...fields }),
      this.clockMs,
    );
    this.observations.push(...observations);
    return downlink;
  }

  send(session, frame, radio = {}) {
    return this.hear(peerDataFrame(session, frame), radio);
  }

  count(session, counters, radio = {}) {
    for (const fCnt of counters) this.send(session, { fCnt }, radio);
    return this;
  }

  /** Null when there was no accept. */
  join(device, devNonce, radio = {}) {
    const downlink = this.hear(peerJoinRequest(device, devNonce), radio);
    return downlink && { ...peerOpenAccept(device, downlink.phyPayload, devNonce), downlink };
  }

  /** The counters passed on for a device, with "R" before each that restarts and "J" for a join. */
  story(id = WALKER.devAddr) {
    return this.observations
      .filter((seen) => seen.id === id && seen.kind !== 'acknowledged')
      .map((seen) => (seen.kind === 'join' ? 'J' : `${seen.restart ? 'R' : ''}${seen.fCnt}`))
      .join(' ');
  }

  get skips() {
    return this.observations.filter(({ kind }) => kind === 'skipped');
  }

  get reasons() {
    return this.skips.map(({ reason }) => reason);
  }

  /** Frames that count as load and for no device. */
  get loadOnly() {
    return this.observations.filter(({ kind, id }) => kind === 'uplink' && id === null).length;
  }

  /** Hands its changed state to others, as the database does. Returns it. */
  share(...others) {
    const changes = this.network.takeChanges();
    for (const other of others) for (const [key, json] of changes) other.network.restore(key, json);
    return changes;
  }

  /** A new process that has only the state not yet taken from this one. */
  restarted(options = {}) {
    const next = new Bench(options);
    next.clockMs = this.clockMs;
    next.observations = this.observations;
    this.share(next);
    return next;
  }
}

export function range(from, to) {
  return Array.from({ length: to - from + 1 }, (_, index) => from + index);
}
