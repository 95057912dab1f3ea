import type { Position } from '../../domain/uplink';
import { probeCount } from '../../wasm/survey';
import { airtimeS, elapsedMs } from '../counting/frame';
import { framesOf, rssiMeanOf, snrMeanOf } from '../counting/tally';
import type { Assessment } from '../estimates/assess';
import { channelRows, chartsOf, gatewayRows, measuredLoss } from '../link-report';
import { perSf, sum } from '../numbers';
import type { RunState, SurveyReport, SurveySf } from '../report';
import { PROBE_SHAPE, type Run, arrivalsBySf, sentBySf } from './run';

const EARTH_RADIUS_M = 6_371_008.8;
/** A run is overdue once it has taken this much longer than the node foresaw. */
const OVERDUE_FACTOR = 1.25;
const OVERDUE_S = 120;

export interface RunContext {
  deviceName: string | null;
  /** Whether its node has begun no later run. */
  isLatest: boolean;
  nowMs: number | null;
  gateways: Position[];
  charts: boolean;
}

/** By the haversine. */
function metresBetween(a: Position, b: Position): number {
  const radians = Math.PI / 180;
  const across = Math.sin(((b.longitude - a.longitude) * radians) / 2) ** 2;
  const up = Math.sin(((b.latitude - a.latitude) * radians) / 2) ** 2;
  const chord = up + Math.cos(a.latitude * radians) * Math.cos(b.latitude * radians) * across;
  return 2 * EARTH_RADIUS_M * Math.asin(Math.min(1, Math.sqrt(chord)));
}

function distanceOf({ distanceM, position }: Run, gateways: Position[]): number | null {
  if (distanceM !== null || position === null || gateways.length === 0) return distanceM;
  return Math.min(...gateways.map((gateway) => metresBetween(position, gateway)));
}

function stateOf({ outcome, remainingS }: Run, isLatest: boolean, quietS: number): RunState {
  if (outcome !== null) return outcome === 'complete' ? 'complete' : 'cut-short';
  return isLatest && quietS <= OVERDUE_FACTOR * (remainingS ?? Infinity) + OVERDUE_S ? 'running' : 'silent';
}

function sfRow(run: Run, sf: number, sent: number, { predictions }: Assessment): SurveySf {
  const meter = run.tally.sf[sf];
  const received = framesOf(meter);
  return {
    sent,
    received,
    ...measuredLoss(received, sent),
    snrMean: snrMeanOf(meter),
    rssiMean: rssiMeanOf(meter),
    predicted: predictions[sf] ?? null,
    airtimeMs: run.plan === null ? null : 1000 * airtimeS(PROBE_SHAPE, sf),
  };
}

export function runReport(run: Run, assessment: Assessment, context: RunContext): SurveyReport {
  const sentAt = sentBySf(run);
  const sent = sum(sentAt);
  const planned = run.plan === null ? sent : probeCount(run.plan);
  const quietS = Math.max(0, elapsedMs(run.lastSeenMs, context.nowMs) / 1000);
  const state = stateOf(run, context.isLatest, quietS);
  const report: SurveyReport = {
    key: run.id,
    device: run.device,
    deviceName: context.deviceName,
    site: run.site,
    run: run.run,
    name: run.name,
    position: run.position,
    distanceM: distanceOf(run, context.gateways),
    plan: run.plan,
    state,
    planned,
    sent,
    received: framesOf(run.tally.all),
    progress: planned === 0 ? 1 : sent / planned,
    remainingS:
      state === 'running' && run.remainingS !== null
        ? Math.max(0, Math.round(run.remainingS - quietS))
        : null,
    firstSeenMs: run.firstSeenMs,
    lastSeenMs: run.lastSeenMs,
    sf: perSf((sf) => sfRow(run, sf, sentAt[sf] ?? 0, assessment)),
    verdict: assessment.verdict,
    signal: assessment.signal,
    loss: assessment.loss,
    channels: channelRows(run.tally, sent),
    gateways: gatewayRows(run.tally, sent),
  };
  if (!context.charts) return report;
  const arrivals = arrivalsBySf(run);
  return { ...report, charts: { ...chartsOf(run.tally), arrivals: perSf((sf) => arrivals[sf] ?? '') } };
}
