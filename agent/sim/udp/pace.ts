/** Ties virtual time to the wall clock: it goes no faster than `speed`, and never passes the present. */
export class Pace {
  /** Unix time of the run's start. */
  readonly startMs: number;
  private readonly begunMs = performance.now();

  /** Starts so far in the past that, at full speed, `catchUpMs` of virtual time ends in the present. */
  constructor(
    private readonly speed: number,
    catchUpMs: number,
  ) {
    this.startMs = Math.floor(Date.now() - catchUpMs * (1 - 1 / speed));
  }

  /** The real time that must pass before this virtual instant. Negative when it is overdue. */
  waitMs(virtualUs: number): number {
    const virtualMs = virtualUs / 1000;
    return Math.max(
      this.begunMs + virtualMs / this.speed - performance.now(),
      this.startMs + virtualMs - Date.now(),
    );
  }
}
