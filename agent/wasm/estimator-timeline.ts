// A link's memory: at most 2,112 bytes, kept by the caller. Each change returns the array to keep.
import { wasm } from './estimator-module';

export type Timeline = Uint8Array;

export const EMPTY_TIMELINE: Timeline = new Uint8Array(0);

/** How the frames lost just before a received one are accounted for, in the order of the enum Gap. */
export const GAP = { pinned: 0, unpinned: 1, unknown: 2 } as const;
export type Gap = (typeof GAP)[keyof typeof GAP];

export interface Arrival {
  sf: number;
  snrDb: number | null;
  gap: Gap;
}

const storage = new Uint8Array(wasm.memory.buffer, wasm.timelineAddress());

export function isTimeline({ length }: Uint8Array): boolean {
  const segments = length / wasm.SEGMENT_BYTES.value;
  return Number.isInteger(segments) && segments <= wasm.MAX_SEGMENTS.value;
}

/** Returns the number of segments. */
export function openTimeline(timeline: Timeline): number {
  storage.set(timeline);
  return wasm.timelineOpen(timeline.length);
}

function changed(timeline: Timeline): Timeline {
  const bytes = wasm.timelineBytes();
  if (bytes !== timeline.length) return storage.slice(0, bytes);
  timeline.set(storage.subarray(0, bytes));
  return timeline;
}

export function appendArrival(
  timeline: Timeline,
  arrival: Arrival,
  lostBefore: number,
  timeMs: number | null,
): Timeline {
  openTimeline(timeline);
  const timeS = Math.max(0, (timeMs ?? 0) / 1000);
  wasm.timelineAppend(arrival.sf, arrival.snrDb ?? NaN, arrival.gap, Math.min(lostBefore, 2 ** 30), timeS);
  return changed(timeline);
}

/** A stronger reception of the latest frame has come. */
export function amendSnr(timeline: Timeline, oldDb: number | null, newDb: number): Timeline {
  if (openTimeline(timeline) > 0) wasm.timelineAmendSnr(oldDb ?? NaN, newDb);
  return changed(timeline);
}

/** A frame that came after `framesBack` later ones. */
export function insertArrival(timeline: Timeline, framesBack: number, arrival: Arrival): Timeline {
  openTimeline(timeline);
  wasm.timelineInsert(framesBack, arrival.sf, arrival.snrDb ?? NaN, arrival.gap);
  return changed(timeline);
}

/** Adds loss that a late frame has revealed or, with a count of -1, takes back a frame that came after all. */
export function correctLoss(
  timeline: Timeline,
  framesBack: number,
  sf: number | null,
  count: number,
): Timeline {
  openTimeline(timeline);
  if (count < 0) wasm.timelineRemoveLoss(framesBack, sf ?? -1);
  else wasm.timelineAddLoss(framesBack, sf ?? -1, count);
  return changed(timeline);
}
