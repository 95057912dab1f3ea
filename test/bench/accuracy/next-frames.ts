// Real logs: the share of the next 100 frames that arrives, predicted from the frames before them.
import { Analysis } from '../../../agent/analysis/analysis';
import { shareInterval } from '../../../agent/wasm/estimator';
import { coversSample, mean, meanError, points } from './measures';

const BLOCK = 100;

/** Gives each uplink of a one-device log its place among the frames sent. */
function numbered(uplinks) {
  let [place, last] = [-1, null];
  return uplinks.map((uplink) => {
    place += last === null || uplink.fCnt < last ? 1 : uplink.fCnt - last;
    last = uplink.fCnt;
    return { uplink, place };
  });
}

/** Blocks that touch an outage, or from which nothing arrived, are left out for both methods. */
export function nextFrames(observations) {
  const frames = numbered(observations.filter(({ kind }) => kind === 'uplink'));
  const blocks = Array.from({ length: Math.floor(frames.at(-1).place / BLOCK) }, () => []);
  for (const frame of frames) blocks[Math.floor(frame.place / BLOCK)]?.push(frame);
  const analysis = new Analysis({ region: 'EU868' });
  const { id } = frames[0].uplink;
  const steps = blocks.map((block) => {
    const before = analysis.device(id, { charts: false });
    for (const { uplink } of block) analysis.add(uplink);
    const sawOutage = analysis.device(id, { charts: false }).lostInOutages > (before?.lostInOutages ?? 0);
    const arrived = new Set(block.map(({ place }) => place)).size;
    return { prediction: before?.sf[before.lastSf].predicted, arrived, sawOutage };
  });
  const cases = [];
  let previous = null;
  steps.forEach(({ prediction, arrived, sawOutage }, index) => {
    const next = steps.slice(index + 1).find((step) => step.arrived > 0);
    if (arrived === 0 || sawOutage || next?.sawOutage) return;
    const truth = arrived / BLOCK;
    if (previous !== null) {
      const [low, high] = shareInterval(previous, BLOCK);
      cases.push({
        truth,
        predicted: prediction.delivery,
        covered: coversSample(prediction, truth, BLOCK),
        average: previous / BLOCK,
        averageCovered: coversSample({ delivery: previous / BLOCK, low, high }, truth, BLOCK),
      });
    }
    previous = arrived;
  });
  return {
    blocks: cases.length,
    error: points(meanError(cases)),
    covered: points(mean(cases.map(({ covered }) => covered))),
    'moving average: error': points(meanError(cases, 'average')),
    'moving average: covered': points(mean(cases.map(({ averageCovered }) => averageCovered))),
  };
}
