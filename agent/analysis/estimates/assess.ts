// Fits a subject and draws the conclusions.
import { type LinkFit, SATURATION_DB, SF_INDICES, fitLink, snrLimitDb } from '../../wasm/estimator';
import { airtimeS } from '../counting/frame';
import { rssiMeanOf, snrMeanOf } from '../counting/tally';
import { LOWEST_SF } from '../numbers';
import type { Estimate, LossSplit, Prediction, Signal, Verdict, WhatIf } from '../report';
import { type Decision, decide } from './decide';
import { mainCause, presentLoss, scaled } from './loss';
import { type Subject, linkOf } from './subject';
import { NOTHING_YET, wordVerdict } from './wording';

export interface Question {
  target: number;
  /** The SFs that the region has for uplinks. */
  allowed: number[];
  whatIf?: WhatIf;
  extraTraffic?: number[];
}

export interface Assessment {
  predictions: (Prediction | null)[];
  verdict: Verdict;
  signal: Signal | null;
  medianErrorDb: number;
  /** The median SNR, carried on by RSSI where the SNR saturates. */
  levelDb: number | null;
  /** Of the frames from `firstSegment` on. */
  loss: LossSplit | null;
  firstSegment: number;
  expectedLoss: Estimate['expectedLoss'];
}

export function fitSubject(subject: Subject, { target, whatIf, extraTraffic }: Question): LinkFit | null {
  return fitLink({
    ...linkOf(subject),
    evidence: subject.evidence,
    extraTraffic: extraTraffic ?? [],
    powerDb: whatIf?.powerDb ?? 0,
    multiCapture: whatIf?.receiver === 'multi-capture',
    target,
  });
}

function levelOf({ tally, surroundings }: Subject, signal: Signal | null): number | null {
  const rssiDbm = rssiMeanOf(tally.all);
  if (signal === null || signal.snrMedianDb < SATURATION_DB || rssiDbm === null)
    return signal?.snrMedianDb ?? null;
  return Math.max(SATURATION_DB, rssiDbm - surroundings.noiseDbm);
}

function signalOf({ tally }: Subject, fit: LinkFit): Signal | null {
  const seenDb = fit.snrMeanDb ?? snrMeanOf(tally.all);
  if (seenDb === null) return null;
  // Saturated readings leave the median open upwards; no more is claimed than the gateway showed.
  return { snrMedianDb: Math.min(fit.medianDb, Math.max(seenDb, SATURATION_DB)), snrSpreadDb: fit.spreadDb };
}

export function assess(subject: Subject, question: Question): Assessment {
  const fit = fitSubject(subject, question);
  if (fit === null) {
    return {
      predictions: [],
      verdict: NOTHING_YET,
      signal: null,
      medianErrorDb: 0,
      levelDb: null,
      loss: null,
      firstSegment: 0,
      expectedLoss: null,
    };
  }
  const signal = signalOf(subject, fit);
  const predictions = fit.predictions.map((prediction, sf) =>
    signal !== null || fit.framesAt[sf] ? prediction : null,
  );
  const known = SF_INDICES.filter((sf) => predictions[sf] !== null);
  const allowed = known.filter((sf) => question.allowed.includes(sf));
  const decision: Decision = decide(fit, allowed.length > 0 ? allowed : known, subject.sent !== null);
  const { status, sf, confidence, settled } = decision;
  const predicted = fit.predictions[sf] as Prediction;
  const loss = presentLoss(subject, fit);
  const expectedLoss = scaled(fit.causes(sf), 1 - predicted.delivery);
  const facts = {
    status,
    sf: status === 'fails' ? null : sf + LOWEST_SF,
    predicted,
    confidence,
    settled,
    airtimeMs: status === 'fails' ? null : 1000 * airtimeS(subject.shape, sf),
    marginDb: signal && signal.snrMedianDb + (question.whatIf?.powerDb ?? 0) - snrLimitDb(sf),
    cause: mainCause(question.whatIf === undefined && loss !== null ? loss : expectedLoss),
  };
  const words = wordVerdict({
    subject,
    fit,
    decision,
    facts,
    signal,
    loss,
    expectedLoss,
    target: question.target,
    whatIf: question.whatIf,
  });
  return {
    predictions,
    verdict: { ...facts, ...words },
    signal,
    medianErrorDb: fit.medianErrorDb,
    levelDb: levelOf(subject, signal),
    loss,
    firstSegment: fit.firstSegment,
    expectedLoss,
  };
}
