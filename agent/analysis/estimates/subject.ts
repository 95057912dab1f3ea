// A device or a survey run, as the estimator sees it.
import { type Counts, type Link, type Period, SF_INDICES } from '../../wasm/estimator';
import type { Air } from '../air/air';
import { type Surroundings, surroundingsOf } from '../air/surroundings';
import { type Device, sentBy } from '../counting/device';
import { type Shape, USUAL_SHAPE, airtimeS } from '../counting/frame';
import { OUTAGE } from '../counting/stretch';
import { type Tally, saturatedRssiDbm, snrMeanOf } from '../counting/tally';
import { sum } from '../numbers';
import { PROBE_SHAPE, type Run, lostInOutagesBySf, receivedBySf, sentBySf } from '../surveys/run';

export interface Subject {
  evidence: Counts | Period;
  tally: Tally;
  /** Null without counters. */
  sent: number | null;
  lostInOutages: number;
  shape: Shape;
  surroundings: Surroundings;
}

export function linkOf({ shape, tally, surroundings }: Subject): Link {
  const rssiDbm = saturatedRssiDbm(tally);
  return {
    airtimeS: SF_INDICES.map((sf) => airtimeS(shape, sf)),
    strongLevelDb: rssiDbm === null ? null : rssiDbm - surroundings.noiseDbm,
    edgeLogOdds: surroundings.edgeLogOdds,
    traffic: surroundings.traffic,
  };
}

export function deviceSubject(air: Air, device: Device): Subject {
  const { tally, timeline, recent, latest, lost } = device;
  return {
    evidence: { timeline },
    tally,
    sent: sentBy(device),
    lostInOutages: lost[OUTAGE] ?? 0,
    shape: latest ?? USUAL_SHAPE,
    surroundings: surroundingsOf(air, tally, recent),
  };
}

export function runSubject(run: Run): Subject {
  const { tally, plan, surroundings } = run;
  const [sent, received, inOutages] = [sentBySf(run), receivedBySf(run), lostInOutagesBySf(run)];
  const evidence = {
    received,
    lost: sent.map((frames, sf) => frames - (received[sf] ?? 0) - (inOutages[sf] ?? 0)),
    meanSnrDb: plan === null ? tally.sf.map(snrMeanOf) : [],
    readings: tally.snr,
  };
  return {
    evidence,
    tally,
    sent: sum(sent),
    lostInOutages: sum(inOutages),
    shape: PROBE_SHAPE,
    surroundings,
  };
}
