// The load on a gateway's channels, and how much more they can take.
import { type HeardTraffic, SF_INDICES, meetTraffic, survivalOf } from '../../wasm/estimator';
import type { Device } from '../counting/device';
import { UNNAMED_GATEWAY } from '../counting/frame';
import { findGateway, framesOf, rssiMeanOf, snrMeanOf } from '../counting/tally';
import { compareText, highest, perSf, sum } from '../numbers';
import type { CapacityPoint, ChannelLoad, GatewayReport, LoadReport } from '../report';
import type { Air } from './air';
import { AIRTIMES, type Channel, type Gateway, UNKNOWN_CHANNEL } from './gateway';
import { allRecent } from './recent';
import { recentBySf, recentSeconds, trafficAt } from './surroundings';

const CURVE_POINTS = 24;
/** The curve reaches at least this load, which is past the peak of a channel with one SF. */
const CURVE_LOAD = 2;
const MOST_LOAD = 50;
const BISECTIONS = 24;

/** Those that were heard recently, or are not yet overdue. */
export function activeDevicesAt(air: Air, gateway: Gateway, devices: readonly Device[]): Device[] {
  const { lastMs, window } = air;
  return devices.filter((device) => {
    if (findGateway(device.tally, gateway.id) === undefined) return false;
    if (lastMs === null || device.lastSeenMs === null || device.recent.window >= window - 1) return true;
    return lastMs - device.lastSeenMs < 3 * device.intervalMs;
  });
}

function trafficOn(air: Air, gateway: Gateway, channel: Channel): HeardTraffic {
  return trafficAt(air, gateway, (other) => Number(other === channel));
}

/** The chance that two recent frames are from different devices. No device collides with itself. */
function rivalShare(air: Air, devices: readonly Device[]): number {
  const { window, recentFrames } = air;
  const shareOf = ({ recent }: Device): number => sum(allRecent(recent, window)) / (recentFrames || 1);
  return Math.max(0, 1 - sum(devices.map((device) => shareOf(device) ** 2)));
}

const times = (rates: number[], factor: number): number[] => rates.map((rate) => rate * factor);

/** By SF, the frames a second that were heard and those that collisions hid. */
function offeredOn(traffic: HeardTraffic, rivals: number): number[] {
  const offered = meetTraffic({ ...traffic, framesPerSecond: times(traffic.framesPerSecond, rivals) });
  return rivals > 0 ? times(offered, 1 / rivals) : traffic.framesPerSecond;
}

function loadOf(framesPerSecond: number[], { airtimeS }: HeardTraffic): number {
  return sum(SF_INDICES.map((sf) => (framesPerSecond[sf] ?? 0) * (airtimeS[sf] ?? 0)));
}

function channelLoad(air: Air, gateway: Gateway, channel: Channel, rivals: number): ChannelLoad {
  const counts = {
    frequencyHz: channel.frequencyHz,
    frames: sum(channel.frames),
    sf: perSf((sf) => channel.frames[sf] ?? 0),
  };
  const seconds = recentSeconds(air, gateway);
  if (seconds === null) return { ...counts, framesPerHour: null, duty: null, load: null, delivery: null };
  const traffic = trafficOn(air, gateway, channel);
  const offered = offeredOn(traffic, rivals);
  const duty = sum(recentBySf(air, [channel], AIRTIMES)) / 1e6 / seconds;
  return {
    ...counts,
    framesPerHour: (3600 * sum(recentBySf(air, [channel]))) / seconds,
    duty,
    load: duty === 0 ? 0 : (duty * loadOf(offered, traffic)) / loadOf(traffic.framesPerSecond, traffic),
    delivery: survivalOf(times(offered, rivals), traffic.airtimeS, false),
  };
}

/** Scales a channel's traffic, which `devices` offer at a load of `loadNow`. */
function capacityOf(
  traffic: HeardTraffic,
  rivals: number,
  loadNow: number,
  devices: number,
  target: number,
  charts: boolean,
): Pick<LoadReport, 'devicesAtTarget' | 'capacity'> {
  const offered = offeredOn(traffic, rivals);
  const deliveryAt = (load: number, multiCapture = false): number =>
    survivalOf(times(offered, load / loadNow), traffic.airtimeS, multiCapture);
  let [fits, tooMuch] = [0, MOST_LOAD];
  for (let round = 0; round < BISECTIONS; round++) {
    const load = (fits + tooMuch) / 2;
    if (deliveryAt(load) >= target) fits = load;
    else tooMuch = load;
  }
  const devicesAtTarget = Math.floor((devices * fits) / loadNow);
  if (!charts) return { devicesAtTarget };
  const capacity = Array.from({ length: CURVE_POINTS + 1 }, (_, point): CapacityPoint => {
    // Closer together at light load, where networks are.
    const load = Math.max(CURVE_LOAD, 1.5 * loadNow) * (point / CURVE_POINTS) ** 2;
    const delivery = deliveryAt(load);
    return {
      load,
      devices: Math.round((devices * load) / loadNow),
      delivery,
      throughput: load * delivery,
      multiCaptureDelivery: deliveryAt(load, true),
    };
  });
  return { devicesAtTarget, capacity };
}

export function loadReport(
  air: Air,
  devices: readonly Device[],
  target: number,
  charts: boolean,
): LoadReport {
  const gateway = air.busiestGateway();
  if (gateway === undefined)
    return { gatewayId: null, activeDevices: 0, channels: [], devicesAtTarget: null };
  const known = gateway.channels.filter(
    ({ frequencyHz, frames }) => frequencyHz !== UNKNOWN_CHANNEL && sum(frames) > 0,
  );
  known.sort((a, b) => a.frequencyHz - b.frequencyHz);
  const rivals = rivalShare(air, devices);
  const channels = known.map((channel) => channelLoad(air, gateway, channel, rivals));
  const activeDevices = activeDevicesAt(air, gateway, devices).length;
  const report = { gatewayId: gateway.id === UNNAMED_GATEWAY ? null : gateway.id, activeDevices, channels };
  const busiest = highest(channels, ({ load }) => load ?? 0);
  const channel = known.find(({ frequencyHz }) => frequencyHz === busiest?.frequencyHz);
  if (!busiest?.load || channel === undefined || activeDevices === 0)
    return { ...report, devicesAtTarget: null };
  return {
    ...report,
    ...capacityOf(trafficOn(air, gateway, channel), rivals, busiest.load, activeDevices, target, charts),
  };
}

/** The busiest first. */
export function gatewayReports(air: Air): GatewayReport[] {
  const gateways = air.gateways.all().filter(({ id }) => id !== UNNAMED_GATEWAY);
  gateways.sort((a, b) => framesOf(b.meter) - framesOf(a.meter) || compareText(a.id, b.id));
  return gateways.map(({ id, position, meter, pulse, heard, crcGood, transmitted }) => ({
    gatewayId: id,
    position,
    received: framesOf(meter),
    lastSeenMs: pulse.lastMs,
    snrMean: snrMeanOf(meter),
    rssiMean: rssiMeanOf(meter),
    heard,
    crcGood,
    transmitted,
  }));
}
