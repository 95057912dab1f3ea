// What a link is up against at the gateway that hears it most.
import { type HeardTraffic, SF_INDICES } from '../../wasm/estimator';
import { USUAL_SHAPE, airtimeS } from '../counting/frame';
import { type Tally, framesOf, mainGateway } from '../counting/tally';
import { addAt, sum, zeros } from '../numbers';
import type { Air } from './air';
import { AIRTIMES, type Channel, type Gateway, UNKNOWN_CHANNEL, noiseDbm } from './gateway';
import { type Recent, allRecent, recentAt } from './recent';

/** Of a gateway whose channels are not known. */
const USUAL_CHANNELS = 8;
/** Rates need at least this much time. */
const SHORTEST_SPAN_S = 5;
/** Without counters, the most frames that are supposed to be sent for each one heard. */
const MOST_GROWTH = 4;
const USUAL_AIRTIMES_S = SF_INDICES.map((sf) => airtimeS(USUAL_SHAPE, sf));

export interface Surroundings {
  /** Without the link's own frames. */
  traffic: HeardTraffic;
  edgeLogOdds: number;
  noiseDbm: number;
}

export function quietSurroundings(edgeLogOdds = 0): Surroundings {
  const traffic = {
    framesPerSecond: zeros(),
    airtimeS: USUAL_AIRTIMES_S,
    levels: [],
    channels: USUAL_CHANNELS,
    mostGrowth: 1,
  };
  return { traffic, edgeLogOdds, noiseDbm: noiseDbm(undefined) };
}

/** Null while there is too little time to tell a rate. */
export function recentSeconds(air: Air, gateway: Gateway): number | null {
  const seconds = air.recentMs(gateway) / 1000;
  return seconds >= SHORTEST_SPAN_S ? seconds : null;
}

/** By SF, over the given channels. With `offset` AIRTIMES, microseconds of airtime. */
export function recentBySf(air: Air, channels: Channel[], offset = 0): number[] {
  const totals = zeros();
  for (const { recent } of channels) {
    for (const sf of SF_INDICES) addAt(totals, sf, recentAt(recent, air.window, offset + sf));
  }
  return totals;
}

/** The traffic on a mix of a gateway's channels, whose weights add up to 1. */
export function trafficAt(air: Air, gateway: Gateway, weightOf: (channel: Channel) => number): HeardTraffic {
  const seconds = recentSeconds(air, gateway) ?? Infinity;
  const frames = recentBySf(air, gateway.channels);
  const airtimesUs = recentBySf(air, gateway.channels, AIRTIMES);
  const framesPerSecond = zeros();
  for (const channel of gateway.channels) {
    const weight =
      weightOf(channel) / seconds / (channel.frequencyHz === UNKNOWN_CHANNEL ? USUAL_CHANNELS : 1);
    for (const sf of SF_INDICES)
      addAt(framesPerSecond, sf, weight * recentAt(channel.recent, air.window, sf));
  }
  const sent = air.recentFrames * (air.sentPerReceived ?? MOST_GROWTH);
  const rate = sum(framesPerSecond);
  return {
    framesPerSecond,
    airtimeS: USUAL_AIRTIMES_S.map((usual, sf) =>
      frames[sf] ? (airtimesUs[sf] ?? 0) / frames[sf] / 1e6 : usual,
    ),
    levels: allRecent(gateway.levels, air.window),
    channels: rate > 0 ? sum(frames) / seconds / rate : USUAL_CHANNELS,
    mostGrowth: Math.max(1, sent / Math.max(1, sum(frames))),
  };
}

/** `own` holds the recent frames of the link's device. */
export function surroundingsOf(air: Air, tally: Tally, own: Recent): Surroundings {
  const row = mainGateway(tally);
  const gateway = row && air.gateways.get(row.gatewayId);
  if (gateway === undefined) return quietSurroundings();
  const received = framesOf(tally.all);
  const used = new Map(
    tally.channels.map(([frequencyHz, meter]) => [frequencyHz, framesOf(meter) / received]),
  );
  used.set(UNKNOWN_CHANNEL, Math.max(0, 1 - sum([...used.values()])));
  const traffic = trafficAt(air, gateway, ({ frequencyHz }) => used.get(frequencyHz) ?? 0);
  const heard = recentBySf(air, gateway.channels);
  const isAlone = sum(SF_INDICES.map((sf) => recentAt(own, air.window, sf))) >= air.recentFrames;
  const heardShare = framesOf(row?.meter) / received;
  traffic.framesPerSecond = traffic.framesPerSecond.map((rate, sf) => {
    const ownShare = (heardShare * recentAt(own, air.window, sf)) / (heard[sf] || 1);
    return isAlone ? 0 : rate * Math.max(0, 1 - ownShare);
  });
  // The levels of a lone link say nothing of where other devices would be.
  if (isAlone) traffic.levels = [];
  return { traffic, edgeLogOdds: gateway.edge / 1000, noiseDbm: noiseDbm(gateway) };
}
