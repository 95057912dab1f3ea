// An uplink reduced to what is counted.
import { SURVEY_PORT } from '../../domain/survey';
import type { Trust, Uplink } from '../../domain/uplink';
import { SF_INDICES } from '../../wasm/estimator';
import { airtimeUs } from '../../wasm/lorawan';
import { LOWEST_SF, compareText } from '../numbers';

/** A device waits longer than this before it sends again. */
export const SAME_TRANSMISSION_MS = 1000;
/** Logs with a row per gateway may give each gateway's own clock, or only the minute. */
const CLOCKS_DIFFER_MS = 60_000;
/** A near node leaks into other channels, at least this much weaker. */
const LEAK_DB = 20;
const MAX_SIGHTINGS = 64;

/** Stands for the gateway of a log that names none. */
export const UNNAMED_GATEWAY = '';

/** One gateway's best reception of a frame. */
export interface Sighting {
  gatewayId: string;
  snrDb: number | null;
  rssiDbm: number | null;
}

export interface Shape {
  sizeBytes: number;
  bandwidthHz: number;
  codingRate: string | null;
}

/** Assumed where a log does not say: 12 bytes of application payload. */
export const USUAL_SHAPE: Shape = { sizeBytes: 25, bandwidthHz: 125_000, codingRate: null };

export interface Frame extends Shape {
  timeMs: number | null;
  fCnt: number | null;
  sf: number | null;
  frequencyHz: number | null;
  /** Strongest first, and never empty. */
  sightings: [Sighting, ...Sighting[]];
  /** Of the application payload: tells a repeat from another frame under the same counter. */
  digest: number | null;
  /** The payload, where it came on the survey's port. */
  survey: string | null;
  devAddr: string | null;
  trust: Trust;
  restart: boolean;
  confirmed: boolean;
}

/** Adding 0 turns -0 into 0, as storing it would. */
function within(value: number | null, low: number, high: number): number | null {
  return value !== null && value >= low && value <= high ? value + 0 : null;
}

/** FNV-1a, cut to a small integer. */
function digestOf(payload: string): number {
  let digest = 0x811c9dc5;
  for (let at = 0; at < payload.length; at++) digest = Math.imul(digest ^ payload.charCodeAt(at), 0x01000193);
  return digest >>> 2;
}

function byStrength(a: Sighting, b: Sighting): number {
  return (
    (b.snrDb ?? -999) - (a.snrDb ?? -999) ||
    (b.rssiDbm ?? -999) - (a.rssiDbm ?? -999) ||
    compareText(a.gatewayId, b.gatewayId)
  );
}

function beats(sighting: Sighting, twin: Sighting): boolean {
  const louderDb = (sighting.rssiDbm ?? NaN) - (twin.rssiDbm ?? NaN);
  return Math.abs(louderDb) >= LEAK_DB ? louderDb > 0 : byStrength(sighting, twin) < 0;
}

function bestOfEach(sightings: Sighting[]): Frame['sightings'] {
  if (sightings.length === 0) return [{ gatewayId: UNNAMED_GATEWAY, snrDb: null, rssiDbm: null }];
  if (sightings.length === 1) return sightings as Frame['sightings'];
  const best = new Map<string, Sighting>();
  for (const sighting of sightings) {
    const twin = best.get(sighting.gatewayId);
    if (twin === undefined || beats(sighting, twin)) best.set(sighting.gatewayId, sighting);
  }
  return [...best.values()].sort(byStrength).slice(0, MAX_SIGHTINGS) as Frame['sightings'];
}

/** Values that no radio can give count as unknown. */
export function frameOf(uplink: Uplink): Frame {
  const sf = (uplink.sf ?? NaN) - LOWEST_SF;
  const sightings = uplink.receptions.map(({ gatewayId, snrDb, rssiDbm }) => ({
    gatewayId: gatewayId ?? UNNAMED_GATEWAY,
    snrDb: within(snrDb, -40, 40),
    rssiDbm: within(rssiDbm, -200, 30),
  }));
  return {
    timeMs: within(uplink.timeMs, 0, 8e15),
    fCnt: Number.isInteger(uplink.fCnt) ? within(uplink.fCnt, 0, 2 ** 32) : null,
    sf: SF_INDICES.includes(sf) ? sf : null,
    frequencyHz: within(uplink.frequencyHz, 1, 1e10),
    sizeBytes: within(uplink.sizeBytes, 0, 255) ?? USUAL_SHAPE.sizeBytes,
    bandwidthHz: within(uplink.bandwidthHz, 7800, 2e6) ?? USUAL_SHAPE.bandwidthHz,
    codingRate: uplink.codingRate,
    sightings: bestOfEach(sightings),
    digest: uplink.payload ? digestOf(uplink.payload) : null,
    survey: uplink.fPort === SURVEY_PORT ? uplink.payload : null,
    devAddr: uplink.devAddr,
    trust: uplink.trust,
    restart: uplink.restart === true,
    confirmed: uplink.confirmed === true,
  };
}

export function airtimeS({ sizeBytes, bandwidthHz, codingRate }: Shape, sf: number): number {
  return airtimeUs({ sf: sf + LOWEST_SF, bandwidthHz, frameBytes: sizeBytes, codingRate }) / 1e6;
}

/** 0 where either time is unknown. */
export function elapsedMs(fromMs: number | null, toMs: number | null): number {
  return fromMs === null || toMs === null ? 0 : toMs - fromMs;
}

export function differInPayload(a: Frame, b: Frame): boolean {
  return a.digest !== null && b.digest !== null && a.digest !== b.digest;
}

export function isSeenBy(frame: Frame, gatewayId: string): boolean {
  return frame.sightings.some((sighting) => sighting.gatewayId === gatewayId);
}

export function shareGateway(a: Frame, b: Frame): boolean {
  return b.sightings.some(({ gatewayId }) => isSeenBy(a, gatewayId));
}

/** For two frames of one counter: whether they are one transmission, or the device sent it again. */
export function isSameTransmission(a: Frame, b: Frame): boolean {
  if (a.sf !== b.sf) return false;
  const apartMs = Math.abs(elapsedMs(a.timeMs, b.timeMs));
  if (apartMs < SAME_TRANSMISSION_MS) return true;
  return apartMs <= CLOCKS_DIFFER_MS && a.frequencyHz === b.frequencyHz && !shareGateway(a, b);
}

function loudestDbm({ sightings }: Frame): number {
  return Math.max(...sightings.map(({ rssiDbm }) => rssiDbm ?? -Infinity));
}

/** The loudest copy says which channel was used. */
export function mergeCopies(first: Frame, copy: Frame): Frame {
  const frequencyHz = loudestDbm(copy) > loudestDbm(first) ? copy.frequencyHz : first.frequencyHz;
  return {
    ...first,
    frequencyHz: frequencyHz ?? first.frequencyHz ?? copy.frequencyHz,
    sightings: bestOfEach([...first.sightings, ...copy.sightings]),
  };
}
