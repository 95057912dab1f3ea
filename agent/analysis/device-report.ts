import { type Device, receivedBy, sentBy } from './counting/device';
import { airtimeS } from './counting/frame';
import { OUTAGE } from './counting/stretch';
import { framesOf, rssiMeanOf, snrMeanOf } from './counting/tally';
import type { Assessment } from './estimates/assess';
import { channelRows, gatewayRows, measuredLoss } from './link-report';
import { LOWEST_SF, addAt, perSf, ratio, sum } from './numbers';
import type { DeviceQuery, DeviceReport, DeviceRow } from './report';
import { type Run, lostInOutagesBySf, receivedBySf, sentBySf } from './surveys/run';

/** Lowest first. Unknown goes last. */
const SORT_KEYS: Record<
  Exclude<DeviceQuery['sort'], 'name' | undefined>,
  (device: Device) => number | null
> = {
  delivery: (device) => ratio(receivedBy(device), sentBy(device)),
  snr: ({ tally }) => snrMeanOf(tally.all),
  lastSeen: ({ lastSeenMs }) => (lastSeenMs === null ? null : -lastSeenMs),
  received: (device) => -receivedBy(device),
};

/** Takes the devices in the order of their names, which also settles ties. */
export function selectDevices(
  byName: readonly Device[],
  { search, sort = 'name', reverse }: DeviceQuery,
): readonly Device[] {
  const wanted = search?.trim().toLowerCase();
  const matches = ({ id, name, latest }: Device): boolean =>
    [id, name, latest?.devAddr].some((text) => text?.toLowerCase().includes(wanted ?? ''));
  const found = wanted ? byName.filter(matches) : byName;
  if (sort === 'name') return reverse ? found.toReversed() : found;
  const keyed = found.map((device) => ({
    device,
    key: (SORT_KEYS[sort](device) ?? NaN) * (reverse ? -1 : 1),
  }));
  const known = keyed.filter(({ key }) => !Number.isNaN(key)).sort((a, b) => a.key - b.key);
  return [...known, ...keyed.filter(({ key }) => Number.isNaN(key))].map(({ device }) => device);
}

export function deviceRow(device: Device, { verdict }: Assessment): DeviceRow {
  const { id, name, trust, restarts, lastSeenMs, latest, tally } = device;
  const [received, sent] = [receivedBy(device), sentBy(device)];
  const lastSf = latest?.sf ?? null;
  return {
    id,
    name,
    trust,
    received,
    sent,
    delivery: ratio(received, sent),
    restarts,
    lastSeenMs,
    lastSf: lastSf === null ? null : lastSf + LOWEST_SF,
    snrMean: snrMeanOf(tally.all),
    rssiMean: rssiMeanOf(tally.all),
    verdict,
  };
}

/** A test node's runs tell the SF of each lost probe. */
function lostBySf(device: Device, runs: readonly Run[]): number[] {
  const lost = device.lost.slice(0, 6);
  for (const run of runs) {
    const [received, inOutages] = [receivedBySf(run), lostInOutagesBySf(run)];
    sentBySf(run).forEach((sent, sf) => addAt(lost, sf, sent - (received[sf] ?? 0) - (inOutages[sf] ?? 0)));
  }
  return lost;
}

export interface DeviceContext {
  runs: readonly Run[];
  /** The run that the assessment is about, if any. */
  run: Run | undefined;
  allowed: number[];
}

export function deviceReport(
  device: Device,
  assessment: Assessment,
  { runs, run, allowed }: DeviceContext,
): DeviceReport {
  const { tally, latest, acknowledgements, missedAcknowledgements: missed } = device;
  const row = deviceRow(device, assessment);
  const lost = lostBySf(device, runs);
  const lostInOutages = device.lost[OUTAGE] ?? 0;
  const sentAt = (sf: number): number | null =>
    row.sent === null ? null : framesOf(tally.sf[sf]) + (lost[sf] ?? 0);
  return {
    ...row,
    devAddr: latest?.devAddr ?? null,
    firstSeenMs: device.firstSeenMs,
    position: run?.position ?? device.position,
    repeats: device.repeats,
    joins: device.joins,
    lostInOutages,
    lostAtUnknownSf: Math.max(0, sum(device.lost) - lostInOutages - sum(lost)),
    site: run?.site ?? null,
    sf: perSf((sf) => ({
      received: framesOf(tally.sf[sf]),
      sent: sentAt(sf),
      ...measuredLoss(framesOf(tally.sf[sf]), sentAt(sf)),
      snrMean: snrMeanOf(tally.sf[sf]),
      rssiMean: rssiMeanOf(tally.sf[sf]),
      predicted: assessment.predictions[sf] ?? null,
      airtimeMs: latest === null ? null : 1000 * airtimeS(latest, sf),
      allowed: allowed.includes(sf),
    })),
    signal: assessment.signal,
    loss: assessment.loss,
    downlink:
      acknowledgements === 0 ? null : { sent: acknowledgements, missed, loss: missed / acknowledgements },
    channels: channelRows(tally, row.sent === null ? null : row.sent - lostInOutages),
    gateways: gatewayRows(tally, row.sent),
  };
}
