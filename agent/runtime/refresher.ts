// Recomputes per-device results in rounds. However fast frames come, each device is done at most
// once a round, the work takes a bounded share of the time, and the last change is never skipped.
import { performance } from 'node:perf_hooks';

const SLICE_MS = 3;
const PAUSE_MS = 30;
/** When the process is this busy, frames come first: a result can wait, and a datagram cannot. */
const BUSY = { utilization: 0.8, pauseMs: 300 };

export class Refresher<Context> {
  private current = new Map<string, Context>();
  private next = new Map<string, Context>();
  private roundStartMs = -Infinity;
  private lastUse = performance.eventLoopUtilization();
  private timer: NodeJS.Timeout | null = null;

  constructor(
    private readonly roundMs: number,
    private readonly refresh: (id: string, context: Context) => void,
  ) {}

  request(id: string, context: Context): void {
    (this.current.has(id) ? this.current : this.next).set(id, context);
    if (this.timer === null) this.schedule(0);
  }

  close(): void {
    clearTimeout(this.timer ?? undefined);
  }

  private schedule(pauseMs: number): void {
    const untilRoundMs = this.current.size > 0 ? 0 : this.roundStartMs + this.roundMs - performance.now();
    this.timer = setTimeout(() => this.work(), Math.max(pauseMs, untilRoundMs));
  }

  private work(): void {
    const startMs = performance.now();
    if (this.current.size === 0) {
      [this.current, this.next] = [this.next, this.current];
      this.roundStartMs = startMs;
    }
    for (const [id, context] of this.current) {
      this.current.delete(id);
      this.refresh(id, context);
      if (performance.now() - startMs >= SLICE_MS) break;
    }
    this.timer = null;
    if (this.current.size + this.next.size > 0) this.schedule(this.isBusy() ? BUSY.pauseMs : PAUSE_MS);
  }

  private isBusy(): boolean {
    const before = this.lastUse;
    this.lastUse = performance.eventLoopUtilization();
    return performance.eventLoopUtilization(this.lastUse, before).utilization > BUSY.utilization;
  }
}
