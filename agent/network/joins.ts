// The nonces of a device's joins. Session keys are not kept: they follow from an offer and the AppKey.
import type { RecordKind } from './saved-state';

const REMEMBERED_NONCES = 32;
/** A device that missed an accept asks again, and a late accept may still reach it. */
const OPEN_OFFERS = 4;
/** DevNonces this close together come from a counter rather than from a random generator. */
const COUNTER_RANGE = 1024;
const NONCES_THAT_SHOW_A_COUNTER = 4;

/** A join accept. Its session begins with the first uplink under its keys; until then the old one holds. */
export interface Offer {
  /** Orders a device's sessions. In this server's own accepts it is the JoinNonce. */
  serial: number;
  joinNonce: number;
  devNonce: number;
  netId: string;
  devAddr: string;
}

export interface Joins {
  /** The latest, oldest first. */
  offers: Offer[];
  /** Those of the latest requests that were answered, oldest first. */
  devNonces: number[];
  /** Of the last of those requests. */
  timeMs: number | null;
}

export function lastSerial({ offers }: Joins): number {
  return offers.at(-1)?.serial ?? 0;
}

/**
 * LoRaWAN 1.0.4 devices count their DevNonce up; earlier ones draw it at random. So one that is far
 * below the highest is taken only from a device that has not shown itself to be counting.
 */
export function isFreshDevNonce({ devNonces }: Joins, devNonce: number): boolean {
  const highest = Math.max(-1, ...devNonces);
  if (devNonce > highest) return true;
  const isNear = (nonce: number): boolean => highest - nonce < COUNTER_RANGE;
  const counts = devNonces.length >= NONCES_THAT_SHOW_A_COUNTER && devNonces.every(isNear);
  return !counts && !isNear(devNonce) && !devNonces.includes(devNonce);
}

export function addOffer(joins: Joins, offer: Offer, timeMs: number | null): void {
  joins.offers = [...joins.offers, offer].slice(-OPEN_OFFERS);
  joins.devNonces = [...joins.devNonces, offer.devNonce].slice(-REMEMBERED_NONCES);
  joins.timeMs = timeMs;
}

function mergeJoins(ours: Joins, theirs: Joins): Joins {
  const [ahead, behind] = lastSerial(ours) > lastSerial(theirs) ? [ours, theirs] : [theirs, ours];
  const isKnown = (offer: Offer): boolean =>
    ahead.offers.some(({ serial, devNonce }) => serial === offer.serial && devNonce === offer.devNonce);
  return {
    offers: [...behind.offers.filter((offer) => !isKnown(offer)), ...ahead.offers]
      .sort((a, b) => a.serial - b.serial)
      .slice(-OPEN_OFFERS),
    devNonces: [
      ...behind.devNonces.filter((nonce) => !ahead.devNonces.includes(nonce)),
      ...ahead.devNonces,
    ].slice(-REMEMBERED_NONCES),
    timeMs: ahead.timeMs,
  };
}

export const JOINS: RecordKind<Joins> = {
  name: 'joins',
  empty: () => ({ offers: [], devNonces: [], timeMs: null }),
  merge: mergeJoins,
};
