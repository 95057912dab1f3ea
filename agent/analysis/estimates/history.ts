// Measured against predicted over a device's life. Each prediction uses only the frames before it.
import { SF_INDICES, segmentsOf } from '../../wasm/estimator';
import type { Device } from '../counting/device';
import { sum } from '../numbers';
import type { HistoryPoint } from '../report';
import { type Question, fitSubject } from './assess';
import type { Subject } from './subject';

export function historyOf({ timeline }: Device, subject: Subject, question: Question): HistoryPoint[] {
  if (subject.sent === null) return [];
  const segments = segmentsOf(timeline);
  let sentSoFar = Math.max(
    0,
    subject.sent - subject.lostInOutages - sum(segments.map(({ frames }) => frames)),
  );
  return segments.map(({ timeMs, frames, received, snrMeanDb }, before) => {
    const fit = fitSubject({ ...subject, evidence: { timeline, before } }, question);
    // Only the SFs of the frames that arrived are known. Each stands for as many as it took to get one through.
    const needed =
      fit &&
      sum(SF_INDICES.map((sf) => (received[sf] ?? 0) / Math.max(0.01, fit.predictions[sf]?.delivery ?? 0)));
    sentSoFar += frames;
    return {
      timeMs,
      sentSoFar,
      sent: frames,
      received: sum(received),
      measured: sum(received) / frames,
      predicted: needed ? sum(received) / needed : null,
      snrMean: snrMeanDb,
    };
  });
}
