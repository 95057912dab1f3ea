import { EventQueue } from './event-queue';

/** At one instant, in this order: a frame that ends makes room for one that starts. */
export enum EventKind {
  UplinkEnds,
  WindowOpens,
  DownlinkEnds,
  FirmwareTimer,
  /** Its subject is a group; that of the others is a node. */
  Arrival,
  Message,
  Resume,
  SlotBegins,
}

const SUBJECT_BITS = 20;

/** Virtual time, in whole microseconds from the start of the run. */
export class Clock {
  nowUs = 0;
  private readonly queue = new EventQueue();

  /** Nothing new begins at or after `endUs`; exchanges under way are played to their close. */
  constructor(readonly endUs: number) {}

  /** The firmware's time. Rounding up keeps it from ending an off-time early. */
  get nowMs(): number {
    return Math.ceil(this.nowUs / 1000);
  }

  /** Infinity once the run is over. */
  get nextUs(): number {
    return this.queue.nextUs;
  }

  schedule(timeUs: number, kind: EventKind, subject: number): void {
    this.queue.add(timeUs, (kind << SUBJECT_BITS) | subject);
  }

  /** For what may start a frame: on one of the firmware's milliseconds, and only within the run. */
  scheduleAction(timeUs: number, kind: EventKind, subject: number): void {
    if (timeUs < this.endUs) this.schedule(Math.ceil(timeUs / 1000) * 1000, kind, subject);
  }

  /** Moves to the next event and hands it over. */
  tick(handler: { handle(kind: EventKind, subject: number): void }): void {
    this.nowUs = this.queue.nextUs;
    const event = this.queue.take();
    handler.handle(event >> SUBJECT_BITS, event & ((1 << SUBJECT_BITS) - 1));
  }
}
