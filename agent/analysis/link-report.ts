// The parts of the report that come straight from a link's tally.
import { shareInterval } from '../wasm/estimator';
import { UNNAMED_GATEWAY } from './counting/frame';
import { type Bins, type Tally, framesOf, rssiMeanOf, snrMeanOf } from './counting/tally';
import { compareText, ratio, sum } from './numbers';
import type { Histogram, LinkChannel, LinkCharts, LinkGateway, MeasuredLoss } from './report';

/** A poor channel is this many standard errors below the usual one, and below this share of it. */
const POOR_ERRORS = 3;
const POOR_SHARE = 0.85;

function histogramOf({ fromDb, frames }: Bins): Histogram {
  const first = Math.max(
    0,
    frames.findIndex((count) => count > 0),
  );
  const counts = frames.slice(first, frames.findLastIndex((count) => count > 0) + 1);
  return { from: fromDb + first - 0.5, step: 1, counts };
}

export function chartsOf({ snr, rssi }: Pick<Tally, 'snr' | 'rssi'>): LinkCharts {
  return { snr: histogramOf(snr), rssi: histogramOf(rssi) };
}

export function measuredLoss(received: number, sent: number | null): MeasuredLoss {
  if (!sent) return { per: null, perLow: null, perHigh: null };
  const [perLow, perHigh] = shareInterval(sent - received, sent);
  return { per: (sent - received) / sent, perLow, perHigh };
}

export function channelRows(tally: Tally, sent: number | null): LinkChannel[] {
  const channels = tally.channels.filter(([, meter]) => framesOf(meter) > 0).sort((a, b) => a[0] - b[0]);
  const counts = channels.map(([, meter]) => framesOf(meter)).sort((a, b) => a - b);
  const usual = counts[Math.floor(counts.length / 2)] ?? 0;
  // Frames of unknown frequency are shared out too.
  const sentOnEach = sent === null ? null : (sent * sum(counts)) / framesOf(tally.all) / channels.length;
  // Uneven hopping alone is no loss, so the shortfalls are scaled to add up to what was really lost.
  const shortfalls = counts.map((received) => (sentOnEach ?? 0) - received);
  const realShare = ratio(sum(shortfalls), sum(shortfalls.filter((frames) => frames > 0))) ?? 0;
  return channels.map(([frequencyHz, meter]) => {
    const received = framesOf(meter);
    const error = Math.sqrt(usual + usual / Math.max(1, channels.length - 1));
    return {
      frequencyHz,
      received,
      share: received / framesOf(tally.all),
      loss:
        sentOnEach === null || channels.length < 2
          ? null
          : Math.max(0, realShare) * Math.max(0, 1 - received / sentOnEach),
      snrMean: snrMeanOf(meter),
      poor: received < POOR_SHARE * usual && usual - received > POOR_ERRORS * error,
    };
  });
}

/** The busiest first. */
export function gatewayRows(tally: Tally, sent: number | null): LinkGateway[] {
  const rows = tally.gateways.filter(
    ({ gatewayId, meter }) => gatewayId !== UNNAMED_GATEWAY && framesOf(meter) > 0,
  );
  rows.sort((a, b) => framesOf(b.meter) - framesOf(a.meter) || compareText(a.gatewayId, b.gatewayId));
  return rows.map(({ gatewayId, meter, alone }) => ({
    gatewayId,
    received: framesOf(meter),
    delivery: ratio(framesOf(meter), sent),
    alone,
    snrMean: snrMeanOf(meter),
    rssiMean: rssiMeanOf(meter),
  }));
}
