// The emulated modem and its host share one of these clocks. Times are in milliseconds.

/** Time passes only inside `runUntil` and `runFor`. */
export class VirtualClock {
  nowMs = 0;
  tasks = [];

  /** Returns a function that cancels the task. Tasks of one instant run in the order given. */
  after(delayMs, run) {
    const task = { atMs: this.nowMs + Math.max(0, delayMs), run };
    this.tasks.splice(this.tasks.findLastIndex((other) => other.atMs <= task.atMs) + 1, 0, task);
    return () => (this.tasks = this.tasks.filter((other) => other !== task));
  }

  /** True if `done` came true within the limit. */
  runUntil(done, limitMs) {
    const endMs = this.nowMs + limitMs;
    while (!done()) {
      if (this.tasks.length === 0 || this.tasks[0].atMs > endMs) {
        this.nowMs = endMs;
        return false;
      }
      const task = this.tasks.shift();
      this.nowMs = task.atMs;
      task.run();
    }
    return true;
  }

  runFor(durationMs) {
    this.runUntil(() => false, durationMs);
  }
}

/** Wall time. Its timers do not keep the process alive. */
export const realClock = {
  get nowMs() {
    return performance.now();
  },
  after(delayMs, run) {
    const timer = setTimeout(run, delayMs).unref();
    return () => clearTimeout(timer);
  },
};
