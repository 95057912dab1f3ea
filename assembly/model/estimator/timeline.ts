// A link's memory: a fixed number of segments, oldest first, short near the present and long in the
// past. The host keeps one timeline per link and copies it in and out.
import { SF_COUNT } from '../link-budget';
import { snrBin } from './bins';
import { disagreement } from './change';
import { Evidence } from './evidence';
import { MAX_SEGMENT_FRAMES, SEGMENT_BYTES, Segment } from './segment';

export const MAX_SEGMENTS: i32 = 16;
/** A segment is closed once it has this many received frames. */
export const SEGMENT_ARRIVALS: i32 = 8;
/** A longer run of lost frames says no more about the link. */
const LONGEST_GAP: i32 = 4000;
/** A steady link disagrees with itself this much, at any of its boundaries, less than once in 200 times. */
export const CHANGE: f64 = 16;

const STORAGE: usize = memory.data(MAX_SEGMENTS * SEGMENT_BYTES, 4);
let length = 0;

const older = new Evidence();
const newer = new Evidence();

export function segmentAt(index: i32): Segment {
  return changetype<Segment>(STORAGE + index * SEGMENT_BYTES);
}

export function timelineAddress(): usize {
  return STORAGE;
}

/** The host has copied this many bytes to `timelineAddress`. */
export function timelineOpen(bytes: i32): i32 {
  return (length = bytes / SEGMENT_BYTES);
}

export function timelineBytes(): i32 {
  return length * SEGMENT_BYTES;
}

export function gather(evidence: Evidence, from: i32, to: i32): void {
  evidence.clear();
  for (let index = from; index < to; index++) evidence.include(segmentAt(index));
}

function remove(index: i32): void {
  length--;
  const address = changetype<usize>(segmentAt(index));
  memory.copy(address, address + SEGMENT_BYTES, (length - index) * SEGMENT_BYTES);
}

/** Joins the neighbours that are shortest for their age, sparing a boundary at which the link changed. */
function makeRoom(): void {
  let best = -1;
  let lowestCost = Infinity;
  let age = segmentAt(length - 1).frames;
  for (let index = length - 3; index >= 0; index--) {
    const joined = segmentAt(index).frames + segmentAt(index + 1).frames;
    let cost = <f64>joined / <f64>(age + 4 * SEGMENT_ARRIVALS);
    age += segmentAt(index + 1).frames;
    if (joined > MAX_SEGMENT_FRAMES || cost >= lowestCost) continue;
    gather(older, index, index + 1);
    gather(newer, index + 1, index + 2);
    cost *= 1 + Math.min(2, disagreement(older, newer) / CHANGE);
    if (cost >= lowestCost) continue;
    best = index;
    lowestCost = cost;
  }
  // Once the old segments are full, forgetting the oldest beats blurring the present.
  if (best < 0 || (lowestCost > 4 && segmentAt(0).frames > MAX_SEGMENT_FRAMES / 4)) return remove(0);
  segmentAt(best).absorb(segmentAt(best + 1));
  remove(best + 1);
}

function arrivals(segment: Segment): i32 {
  let total = 0;
  for (let sf = 0; sf < SF_COUNT; sf++) total += segment.received.at(sf);
  return total;
}

function openSegment(): Segment {
  if (length > 0 && arrivals(segmentAt(length - 1)) < SEGMENT_ARRIVALS) return segmentAt(length - 1);
  if (length == MAX_SEGMENTS) makeRoom();
  segmentAt(length).clear();
  return segmentAt(length++);
}

/** How the frames lost just before a received one are accounted for. */
export enum Gap {
  /** They had its SF. */
  Pinned,
  /** Their number is known, their SF is not. */
  Unpinned,
  /** Nothing is known: the first frame of a count, or a source without counters. */
  Unknown,
}

function addFrame(segment: Segment, sf: i32, snrDb: f64, gap: Gap): void {
  segment.received.add(sf, 1);
  if (!isNaN(snrDb)) segment.snr.add(snrBin(snrDb), 1);
  if (gap != Gap.Pinned) segment.unpinned.add(sf, 1);
  if (gap == Gap.Unpinned) segment.gaps++;
}

/** A negative `sf` is unknown. */
function addLoss(segment: Segment, sf: i32, count: i32): void {
  if (sf < 0) segment.gapLost += <u16>count;
  else segment.lost.add(sf, count);
}

/** The link's next frame. `snrDb` is NaN and `timeS` 0 where unknown. */
export function timelineAppend(sf: i32, snrDb: f64, gap: Gap, lostBefore: i32, timeS: u32): void {
  const segment = openSegment();
  const lost = min(lostBefore, LONGEST_GAP);
  addFrame(segment, sf, snrDb, gap);
  addLoss(segment, gap == Gap.Pinned ? sf : -1, lost);
  segment.gapSquares += <f32>(lost * lost);
  segment.timeS = timeS;
}

/** A stronger reception of the latest frame has come. */
export function timelineAmendSnr(oldDb: f64, newDb: f64): void {
  const snr = segmentAt(length - 1).snr;
  if (!isNaN(oldDb)) {
    if (snr.at(snrBin(oldDb)) == 0) return;
    snr.add(snrBin(oldDb), -1);
  }
  snr.add(snrBin(newDb), 1);
}

function indexBack(framesBack: f64): i32 {
  let index = length - 1;
  for (; index > 0 && framesBack >= segmentAt(index).frames; index--) framesBack -= segmentAt(index).frames;
  return index;
}

/** A frame that came late: `framesBack` frames were sent after it. */
export function timelineInsert(framesBack: f64, sf: i32, snrDb: f64, gap: Gap): void {
  const segment = length == 0 ? openSegment() : segmentAt(indexBack(framesBack));
  if (segment.frames < MAX_SEGMENT_FRAMES / 2) addFrame(segment, sf, snrDb, gap);
}

/** Loss that a late frame has revealed. */
export function timelineAddLoss(framesBack: f64, sf: i32, count: f64): void {
  if (length == 0) return;
  const segment = segmentAt(indexBack(framesBack));
  const lost = <i32>Math.min(count, LONGEST_GAP);
  if (segment.frames + lost < MAX_SEGMENT_FRAMES / 2) addLoss(segment, sf, lost);
}

/** A frame that was taken for lost has come after all. It is taken from the nearest segment that has one. */
export function timelineRemoveLoss(framesBack: f64, sf: i32): void {
  const nearest = indexBack(framesBack);
  for (let step = 0; step < 2 * length; step++) {
    const index = nearest + (step % 2 == 0 ? -step / 2 : (step + 1) / 2);
    if (index < 0 || index >= length) continue;
    const segment = segmentAt(index);
    const lost = sf < 0 ? <i32>segment.gapLost : segment.lost.at(sf);
    if (lost == 0) continue;
    addLoss(segment, sf, -1);
    segment.gapSquares *= <f32>((lost - 1) * (lost - 1)) / <f32>(lost * lost);
    return;
  }
}
