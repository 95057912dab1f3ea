// Figures over all devices.
import { type Device, receivedBy, sentBy } from './counting/device';
import { addToBins, emptyBins, framesOf } from './counting/tally';
import { chartsOf } from './link-report';
import { earliest, latest, ratio, sum } from './numbers';
import type { LinkCharts, Totals } from './report';
import type { Run } from './surveys/run';

export function totalsOf(devices: readonly Device[], runs: readonly Run[]): Totals {
  const totals: Totals = {
    devices: devices.length,
    unverifiedDevices: 0,
    surveys: runs.length,
    received: 0,
    sent: 0,
    delivery: null,
    repeats: 0,
    firstSeenMs: null,
    lastSeenMs: null,
  };
  let uncounted = 0;
  for (const device of devices) {
    const sent = sentBy(device);
    if (device.trust === 'unverified') totals.unverifiedDevices++;
    if (sent === null) uncounted += receivedBy(device);
    totals.received += receivedBy(device);
    totals.sent += sent ?? 0;
    totals.repeats += device.repeats;
    totals.firstSeenMs = earliest(totals.firstSeenMs, device.firstSeenMs);
    totals.lastSeenMs = latest(totals.lastSeenMs, device.lastSeenMs);
  }
  // The frames of other runs are counted under their devices.
  for (const { tally, tableSent } of runs.filter(({ plan }) => plan === null)) {
    totals.received += framesOf(tally.all);
    totals.sent += sum(tableSent);
  }
  return { ...totals, delivery: ratio(totals.received - uncounted, totals.sent) };
}

export function overallCharts(devices: readonly Device[]): LinkCharts {
  const all = { snr: emptyBins(), rssi: emptyBins() };
  for (const { tally } of devices) {
    tally.snr.frames.forEach((frames, bin) => addToBins(all.snr, tally.snr.fromDb + bin, frames));
    tally.rssi.frames.forEach((frames, bin) => addToBins(all.rssi, tally.rssi.fromDb + bin, frames));
  }
  return chartsOf(all);
}
