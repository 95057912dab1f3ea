// Holds each frame briefly for its copies from other gateways, then has the agent open it.
import type { Observation } from '../domain/observation';
import type { Uplink } from '../domain/uplink';
import { Deduplicator } from '../network/deduplicator';
import type { Agent } from './agent';

export const DEFAULT_WAIT_MS = 150;
const CAPACITY = 20_000;
const TICK_MS = 5;

/** `Context` travels with a frame; of several copies, the first one's is kept. */
export class Receiver<Context> {
  private readonly deduplicator: Deduplicator;
  /** One for each frame that waits, in the same order. */
  private readonly contexts: Context[] = [];
  private timer: NodeJS.Timeout | null = null;

  constructor(
    private readonly agent: Agent,
    waitMs: number,
    private readonly accepted: (observations: Observation[], context: Context) => void,
  ) {
    this.deduplicator = new Deduplicator(waitMs, CAPACITY);
  }

  add(uplink: Uplink, context: Context): void {
    this.agent.monitor.counters.receptions++;
    if (!this.deduplicator.add(uplink, performance.now())) return this.agent.ledger.shed(1);
    if (this.deduplicator.size > this.contexts.length) this.contexts.push(context);
    this.timer ??= setInterval(() => this.agent.ready && this.open(performance.now()), TICK_MS);
  }

  /** Opens all that still waits. */
  async close(): Promise<void> {
    await this.agent.ledger.opened;
    this.open(Infinity);
  }

  private open(nowMs: number): void {
    const due = this.deduplicator.takeDue(nowMs);
    const contexts = this.contexts.splice(0, due.length);
    if (this.deduplicator.size === 0) {
      clearInterval(this.timer ?? undefined);
      this.timer = null;
    }
    for (const [index, uplink] of due.entries())
      this.accepted(this.agent.accept(uplink), contexts[index] as Context);
  }
}
