// Decides what a frame's counter means. For a frame whose MIC was checked, the network layer has
// already told restarts from replays. For the rest that is done here, from counters and times.
import type { Device } from './device';
import { type Frame, SAME_TRANSMISSION_MS, differInPayload, elapsedMs } from './frame';
import { type Stretch, isMissing } from './stretch';

const WRAP = 0x1_0000;
/** How far one gateway or agent may lag behind another, or its clock differ. */
const LAG_MS = 30_000;
/** How far, in time and in frames, copies may overtake each other. */
const REORDER_MS = 2000;
const REORDER_FRAMES = 3;
/** Lost frames that are believed across a 16-bit wrap, whatever the times say. */
const WRAP_ALLOWANCE = 256;
/** LoRaWAN 1.0's MAX_FCNT_GAP. A larger step must also be possible at one frame a second. */
const LARGEST_PLAIN_STEP = 16_384;

export type Place =
  /** The first of a new count. */
  | { kind: 'start' }
  /** The latest frame again. */
  | { kind: 'same' }
  /** A restart or an old frame played again. The next frame will tell. */
  | { kind: 'doubtful' }
  | { kind: 'next' | 'late'; stretch: Stretch; counter: number };

/** Carries a counter that may be 16 bits wide over its wrap. */
function unwrap(device: Device, stretch: Stretch, frame: Frame, fCnt: number): number {
  const isWide = frame.trust === 'mic' || fCnt >= WRAP || (device.latest?.fCnt ?? 0) >= WRAP;
  if (isWide) return fCnt;
  const plain = stretch.last - (stretch.last % WRAP) + fCnt;
  const paced = Math.abs(elapsedMs(stretch.lastMs, frame.timeMs)) / (device.intervalMs || Infinity);
  const allowed = Math.min(WRAP / 2, WRAP_ALLOWANCE + 2 * paced);
  if (plain + WRAP - stretch.last <= allowed) return plain + WRAP;
  return plain >= WRAP && stretch.last - (plain - WRAP) <= WRAP_ALLOWANCE ? plain - WRAP : plain;
}

function precedes(frame: Frame, current: Stretch, former: Stretch): boolean {
  if (elapsedMs(current.startMs, frame.timeMs) > -SAME_TRANSMISSION_MS) return false;
  // Before both is no latecomer: a clock was set back.
  return elapsedMs(former.startMs, frame.timeMs) > -LAG_MS;
}

/** Whether a join, a new address or the network layer shows that the count has started again. */
function isAnnounced(device: Device, current: Stretch, frame: Frame, counter: number): boolean {
  const { latest, former } = device;
  const sinceMs = elapsedMs(current.lastMs, frame.timeMs);
  if (frame.restart) {
    if (frame.timeMs === null || current.lastMs === null) return true;
    // In a fleet, each agent announces the restart.
    const isKnown = former !== null && elapsedMs(current.startMs, frame.timeMs) > -LAG_MS;
    return !(isKnown && sinceMs < SAME_TRANSMISSION_MS);
  }
  if (sinceMs < 0 || latest === null) return false;
  const moved = frame.devAddr !== null && latest.devAddr !== null && frame.devAddr !== latest.devAddr;
  if (counter > current.last) return moved && (device.joining || counter > current.last + REORDER_FRAMES);
  const isCopy = counter === current.last && sinceMs < SAME_TRANSMISSION_MS;
  return moved || (device.joining && !isCopy);
}

function leaps(current: Stretch, frame: Frame, counter: number): boolean {
  if (frame.trust === 'mic' || frame.timeMs === null || current.lastMs === null) return false;
  return counter - current.last > Math.max(LARGEST_PLAIN_STEP, (frame.timeMs - current.lastMs) / 1000);
}

function isLate(current: Stretch, frame: Frame, counter: number): boolean {
  const sinceMs = elapsedMs(current.lastMs, frame.timeMs);
  if (frame.trust === 'mic' || sinceMs < 0) return true;
  const behind = current.last - counter;
  if (sinceMs < REORDER_MS && behind <= REORDER_FRAMES) return true;
  return sinceMs < LAG_MS && behind <= 4 * REORDER_FRAMES && isMissing(current, counter);
}

export function placeFrame(device: Device, frame: Frame, fCnt: number): Place {
  const { current, former, latest } = device;
  if (current === null || latest === null) return { kind: 'start' };
  if (former !== null && precedes(frame, current, former)) {
    return { kind: 'late', stretch: former, counter: unwrap(device, former, frame, fCnt) };
  }
  const counter = unwrap(device, current, frame, fCnt);
  if (isAnnounced(device, current, frame, counter)) return { kind: 'start' };
  if (counter > current.last) {
    return leaps(current, frame, counter)
      ? { kind: 'doubtful' }
      : { kind: 'next', stretch: current, counter };
  }
  if (counter === current.last) {
    // A node that forgets its counter in sleep sends every frame under the same one.
    const isOther = frame.trust !== 'mic' && differInPayload(latest, frame);
    return { kind: isOther ? 'start' : 'same' };
  }
  return isLate(current, frame, counter) ? { kind: 'late', stretch: current, counter } : { kind: 'doubtful' };
}

/** Whether `frame` counts on from a doubtful one, and not from where the device was. */
export function confirms(device: Device, held: Frame, frame: Frame, place: Place): boolean {
  const step = (frame.fCnt ?? 0) - (held.fCnt ?? 0);
  if (step === 0) return differInPayload(held, frame);
  if (step < 0 || step > LARGEST_PLAIN_STEP || place.kind === 'next') return false;
  if (place.kind === 'same') return frame.digest === null || frame.digest !== device.latest?.digest;
  return elapsedMs(held.timeMs, frame.timeMs) >= 0;
}
