/**
 * A binary heap of (time, event) pairs, where an event is a 31-bit number. Of two events at one
 * instant the lower number comes first, so the order never depends on when they were added.
 */
export class EventQueue {
  private timesUs = new Float64Array(256);
  private events = new Int32Array(256);
  private size = 0;

  /** Infinity when empty. */
  get nextUs(): number {
    return this.size === 0 ? Infinity : this.timesUs[0]!;
  }

  add(timeUs: number, event: number): void {
    if (this.size === this.events.length) this.grow();
    let hole = this.size++;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (this.precedes(parent, timeUs, event)) break;
      this.move(parent, hole);
      hole = parent;
    }
    this.timesUs[hole] = timeUs;
    this.events[hole] = event;
  }

  /** Removes the event that is due at `nextUs`. */
  take(): number {
    const first = this.events[0]!;
    const timeUs = this.timesUs[--this.size]!;
    const event = this.events[this.size]!;
    let hole = 0;
    for (let child = 1; child < this.size; child = 2 * hole + 1) {
      const sibling = child + 1;
      if (sibling < this.size && this.precedes(sibling, this.timesUs[child]!, this.events[child]!)) child++;
      if (!this.precedes(child, timeUs, event)) break;
      this.move(child, hole);
      hole = child;
    }
    this.timesUs[hole] = timeUs;
    this.events[hole] = event;
    return first;
  }

  private precedes(index: number, timeUs: number, event: number): boolean {
    const ownUs = this.timesUs[index]!;
    return ownUs < timeUs || (ownUs === timeUs && this.events[index]! < event);
  }

  private move(from: number, to: number): void {
    this.timesUs[to] = this.timesUs[from]!;
    this.events[to] = this.events[from]!;
  }

  private grow(): void {
    const { timesUs, events } = this;
    this.timesUs = new Float64Array(2 * this.size);
    this.events = new Int32Array(2 * this.size);
    this.timesUs.set(timesUs);
    this.events.set(events);
  }
}
