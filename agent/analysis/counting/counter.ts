// Counts a device's frames: each once, with the loss before it put down to an SF or an outage.
import type { Join } from '../../domain/observation';
import { GAP, type Gap, amendSnr, appendArrival, correctLoss, insertArrival } from '../../wasm/estimator';
import type { Air } from '../air/air';
import { addRecent } from '../air/recent';
import { addAt, earliest, latest } from '../numbers';
import type { Skips } from '../skips';
import type { Surveys } from '../surveys/surveys';
import type { Device } from './device';
import {
  type Frame,
  SAME_TRANSMISSION_MS,
  differInPayload,
  elapsedMs,
  isSameTransmission,
  mergeCopies,
  shareGateway,
} from './frame';
import { confirms, placeFrame } from './sequence';
import { OUTAGE, type Stretch, UNKNOWN_SF, addGap, beginStretch, fillGap, isMissing } from './stretch';
import { count, countLaggards } from './tally';

/** Running means forget at this rate. */
const MEMORY_FRAMES = 8;
/** A device that changes SF this often may have sent its lost frames at any. */
const HOPPING = 0.3;
/** Frames of unknown SF are taken for the slowest, which promises least for the others. */
const ASSUMED_SF = 5;

const OLD_COUNTER = 'old-counter';

export class Counter {
  constructor(
    private readonly air: Air,
    private readonly surveys: Surveys,
    private readonly skips: Skips,
  ) {}

  /** True unless the frame had been counted already. */
  add(device: Device, frame: Frame): boolean {
    device.firstSeenMs = earliest(device.firstSeenMs, frame.timeMs);
    device.lastSeenMs = latest(device.lastSeenMs, frame.timeMs);
    if (frame.fCnt === null) return this.addUncounted(device, frame);
    if (device.held !== null && this.settleHeld(device, device.held, frame, frame.fCnt)) return false;
    const place = placeFrame(device, frame, frame.fCnt);
    if (place.kind === 'same') return this.addRepeat(device, frame);
    if (place.kind === 'late') return this.addLate(device, frame, place.stretch, place.counter);
    this.transmitted(device, frame);
    if (place.kind === 'next') this.advance(device, frame, place.stretch, place.counter);
    else if (place.kind === 'start') this.start(device, frame);
    else this.hold(device, frame);
    return true;
  }

  /** False for a join that another agent has reported. */
  join(device: Device, { timeMs }: Join): boolean {
    const isTimed = timeMs !== null && device.joinedMs !== null;
    if (isTimed && elapsedMs(device.joinedMs, timeMs) < SAME_TRANSMISSION_MS) return false;
    device.joins++;
    device.joinedMs = timeMs;
    device.joining = elapsedMs(device.lastSeenMs, timeMs) >= 0;
    return true;
  }

  acknowledge(device: Device): boolean {
    if (device.acknowledged) return false;
    device.acknowledgements++;
    return (device.acknowledged = true);
  }

  private transmitted(device: Device, frame: Frame): void {
    device.serial = this.air.carry(frame);
    if (frame.sf !== null && this.air.isRecent(frame)) addRecent(device.recent, this.air.window, frame.sf, 1);
  }

  /** Another server's acknowledgements are not in its log, but it sends one for each confirmed frame. */
  private awaitAnswer(device: Device, frame: Frame): void {
    device.resentMs = frame.timeMs;
    device.acknowledged = false;
    if (frame.confirmed && frame.trust === 'server') this.acknowledge(device);
  }

  private take(device: Device, frame: Frame, gap: Gap, lostBefore: number): void {
    const arrival = { sf: frame.sf ?? ASSUMED_SF, snrDb: frame.sightings[0].snrDb, gap };
    device.timeline = appendArrival(device.timeline, arrival, lostBefore, frame.timeMs);
    count(device.tally, frame, 1);
    device.latest = frame;
    device.joining = false;
    this.awaitAnswer(device, frame);
    this.surveys.add(device, frame, true);
  }

  private addUncounted(device: Device, frame: Frame): boolean {
    const before = device.latest;
    if (before !== null && frame.timeMs !== null && before.timeMs !== null) {
      const isCopy =
        isSameTransmission(before, frame) && Math.abs(frame.timeMs - before.timeMs) < SAME_TRANSMISSION_MS;
      if (isCopy && !shareGateway(before, frame) && !differInPayload(before, frame))
        return this.addRepeat(device, frame);
    }
    this.transmitted(device, frame);
    this.take(device, frame, GAP.unknown, 0);
    return true;
  }

  private start(device: Device, frame: Frame): void {
    if (device.current !== null) device.restarts++;
    device.former = device.current;
    device.current = beginStretch(frame.fCnt ?? 0, frame);
    this.take(device, frame, GAP.unknown, 0);
  }

  private advance(device: Device, frame: Frame, stretch: Stretch, counter: number): void {
    const missing = counter - stretch.last - 1;
    const hopped = frame.sf !== device.latest?.sf;
    const isPinned = !hopped && frame.survey === null && device.hopping < HOPPING;
    const blame = isPinned ? (frame.sf ?? UNKNOWN_SF) : UNKNOWN_SF;
    const [before, inOutage] = missing > 0 ? this.findOutage(device, frame, stretch, missing) : [0, 0];
    const lost = missing - inOutage;
    addGap(stretch, stretch.last + 1, before, blame);
    addGap(stretch, stretch.last + 1 + before, inOutage, OUTAGE);
    addGap(stretch, stretch.last + 1 + before + inOutage, lost - before, blame);
    addAt(device.lost, blame, lost);
    addAt(device.lost, OUTAGE, inOutage);
    this.air.countSent(frame, lost);

    const intervalMs = Math.max(0, elapsedMs(stretch.lastMs, frame.timeMs)) / (missing + 1);
    // A pause must not pass for the device's pace.
    const stepMs = Math.min(intervalMs, MEMORY_FRAMES * device.intervalMs) - device.intervalMs;
    device.intervalMs = Math.round(
      device.intervalMs === 0 ? intervalMs : device.intervalMs + stepMs / MEMORY_FRAMES,
    );
    device.hopping =
      Math.floor(1000 * (device.hopping + (Number(hopped) - device.hopping) / MEMORY_FRAMES)) / 1000;
    stretch.last = counter;
    stretch.lastMs = frame.timeMs ?? stretch.lastMs;
    this.take(device, frame, isPinned ? GAP.pinned : GAP.unpinned, lost);
  }

  private findOutage(
    device: Device,
    frame: Frame,
    stretch: Stretch,
    missing: number,
  ): [before: number, inside: number] {
    // From a test node, silence is usually the finding.
    const mayBeOutage = frame.survey === null || this.surveys.interruptsRun(device, frame);
    return mayBeOutage ? this.air.blameOutage(stretch.lastMs, frame, missing, device.intervalMs) : [0, 0];
  }

  private addRepeat(device: Device, frame: Frame): boolean {
    const first = device.latest as Frame;
    device.repeats++;
    if (!isSameTransmission(first, frame)) {
      const isResent =
        device.resentMs === null || elapsedMs(device.resentMs, frame.timeMs) >= SAME_TRANSMISSION_MS;
      if (!isResent) return false;
      this.transmitted(device, frame);
      if (device.acknowledged) device.missedAcknowledgements++;
      this.awaitAnswer(device, frame);
      return false;
    }
    const merged = mergeCopies(first, frame);
    const [oldDb, newDb] = [first.sightings[0].snrDb, merged.sightings[0].snrDb];
    if (newDb !== null && newDb !== oldDb) device.timeline = amendSnr(device.timeline, oldDb, newDb);
    count(device.tally, first, -1);
    count(device.tally, merged, 1);
    device.latest = merged;
    this.air.amend(first, merged);
    this.surveys.amend(device, first, merged);
    return false;
  }

  private addLate(device: Device, frame: Frame, stretch: Stretch, counter: number): boolean {
    const isOutside = counter > stretch.last || (counter < stretch.first && stretch.horizon === 0);
    if (isOutside || isMissing(stretch, counter)) {
      this.transmitted(device, frame);
      this.insert(device, frame, stretch, counter);
      return true;
    }
    if (counter < stretch.horizon) {
      this.skips.add(
        'too-late',
        1,
        `A frame of ${device.name ?? device.id} came so late that it may have been counted already.`,
      );
    } else {
      device.repeats++;
      this.air.hear(frame, countLaggards(device.tally, frame), 1);
    }
    return false;
  }

  private insert(device: Device, frame: Frame, stretch: Stretch, counter: number): void {
    const current = device.current ?? stretch;
    const back =
      Math.max(0, stretch.last - counter) + (stretch === current ? 0 : current.last - current.first + 1);
    const blame = fillGap(stretch, counter) ?? this.extend(device, frame, stretch, counter, back);
    addAt(device.lost, blame, -1);
    let gap: Gap = GAP.unknown;
    if (blame === OUTAGE) this.air.recover(frame.timeMs);
    else {
      device.timeline = correctLoss(device.timeline, back, blame === UNKNOWN_SF ? null : blame, -1);
      gap = blame === frame.sf ? GAP.pinned : GAP.unpinned;
    }
    const arrival = { sf: frame.sf ?? ASSUMED_SF, snrDb: frame.sightings[0].snrDb, gap };
    device.timeline = insertArrival(device.timeline, back, arrival);
    count(device.tally, frame, 1);
    this.surveys.add(device, frame, false);
  }

  /** Widens the stretch to a counter outside it. All that it gains, that counter too, is lost for now. */
  private extend(device: Device, frame: Frame, stretch: Stretch, counter: number, back: number): number {
    const isSteady = frame.sf === device.latest?.sf && frame.survey === null && device.hopping < HOPPING;
    const sf = isSteady ? frame.sf : null;
    const blame = sf ?? UNKNOWN_SF;
    const gained = Math.max(stretch.first - counter, counter - stretch.last);
    addGap(stretch, Math.min(counter, stretch.last) + 1, gained - 1, blame);
    addAt(device.lost, blame, gained);
    device.timeline = correctLoss(device.timeline, back, sf, gained);
    stretch.first = Math.min(stretch.first, counter);
    stretch.last = Math.max(stretch.last, counter);
    stretch.startMs = earliest(stretch.startMs, frame.timeMs);
    return blame;
  }

  private hold(device: Device, frame: Frame): void {
    device.held = frame;
    const detail = `Counter ${frame.fCnt} of ${device.name ?? device.id} is out of sequence, and no frame has counted on from it.`;
    this.skips.add(OLD_COUNTER, 1, detail);
  }

  /** True if `frame` is only a copy of the held one. */
  private settleHeld(device: Device, held: Frame, frame: Frame, fCnt: number): boolean {
    if (fCnt === held.fCnt && !differInPayload(held, frame)) {
      if (isSameTransmission(held, frame)) {
        device.held = mergeCopies(held, frame);
        this.air.amend(held, device.held);
      }
      device.repeats++;
      return true;
    }
    device.held = null;
    if (confirms(device, held, frame, placeFrame(device, frame, fCnt))) {
      this.skips.add(OLD_COUNTER, -1);
      this.start(device, held);
    } else if (device.current !== null && held.fCnt !== null && isMissing(device.current, held.fCnt)) {
      this.skips.add(OLD_COUNTER, -1);
      this.insert(device, held, device.current, held.fCnt);
    }
    return false;
  }
}
