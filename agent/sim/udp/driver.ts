import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { Endpoint } from '../../domain/endpoint';
import type { RunControl } from '../run';
import type { HeardFrame, Simulation } from '../simulation';
import { AwaitedAnswers } from './answers';
import type { Pace } from './pace';
import { VirtualGateway } from './virtual-gateway';

const KEEP_ALIVE_MS = 5000;
const STATUS_INTERVAL_US = 30e6;
/** A sped-up run would otherwise send more status reports than frames. */
const LEAST_STATUS_GAP_MS = 200;
const LONGEST_PAUSE_MS = 500;
const EVENTS_BETWEEN_YIELDS = 2000;
const UNANSWERED_BEFORE_WARNING = 3;

export interface DriveControl extends RunControl {
  onWarning?: (message: string) => void;
}

/** Plays a simulation into a Semtech UDP server. Each frame waits for its acknowledgement, so none is lost. */
export class UdpDriver {
  private readonly gateways: VirtualGateway[];
  private readonly answers = new AwaitedAnswers();
  private readonly heard: HeardFrame[] = [];
  private lastStatus = { virtualUs: 0, realMs: 0 };
  private warned = false;
  private endPause = (): void => {};

  constructor(
    private readonly simulation: Simulation,
    private readonly pace: Pace,
    private readonly control: DriveControl,
  ) {
    this.gateways = simulation.scenario.gateways.map(
      (_, index) => new VirtualGateway(simulation, index, pace.startMs, this.answers, () => this.endPause()),
    );
    simulation.listen({ wants: 'every-frame', hear: (frame) => this.heard.push(frame) });
  }

  async drive(server: Endpoint): Promise<void> {
    const { signal } = this.control;
    const keepAlive = setInterval(
      () => this.gateways.forEach((gateway) => gateway.keepAlive()),
      KEEP_ALIVE_MS,
    );
    const close = (): void => {
      clearInterval(keepAlive);
      for (const gateway of this.gateways) gateway.close();
      this.endPause();
    };
    signal?.addEventListener('abort', close);
    try {
      await Promise.all(this.gateways.map((gateway) => gateway.connect(server)));
      while (!this.simulation.finished) {
        signal?.throwIfAborted();
        await this.step();
      }
      await this.reportStatus();
    } finally {
      signal?.removeEventListener('abort', close);
      close();
    }
  }

  private async step(): Promise<void> {
    const waitMs = this.playUntilHeard();
    const frame = this.heard.pop();
    if (frame) await this.forward(frame);
    else await (waitMs > 0 ? this.pause(waitMs) : yieldToEventLoop());
    if (this.statusIsDue()) await this.reportStatus();
    this.warnOfSilence();
    this.control.onProgress?.(this.simulation.progress);
  }

  /** Gives the real time to wait when it stops for that reason, else 0. */
  private playUntilHeard(): number {
    const { simulation } = this;
    for (
      let left = EVENTS_BETWEEN_YIELDS;
      left > 0 && this.heard.length === 0 && !simulation.finished;
      left--
    ) {
      const { nextUs } = simulation.clock;
      const waitMs = Math.max(this.pace.waitMs(nextUs), this.answers.waitMs(nextUs));
      if (waitMs > 0) return waitMs;
      simulation.advance(1);
    }
    return 0;
  }

  private async forward(frame: HeardFrame): Promise<void> {
    this.answers.note(frame);
    await Promise.all(
      frame.receptions.map((reception) => this.gateways[reception.gateway]!.forward(frame, reception)),
    );
  }

  /** A downlink ends it early. */
  private pause(waitMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(waitMs, LONGEST_PAUSE_MS));
      this.endPause = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private statusIsDue(): boolean {
    return (
      this.simulation.clock.nowUs - this.lastStatus.virtualUs >= STATUS_INTERVAL_US &&
      performance.now() - this.lastStatus.realMs >= LEAST_STATUS_GAP_MS
    );
  }

  private async reportStatus(): Promise<void> {
    this.lastStatus = { virtualUs: this.simulation.clock.nowUs, realMs: performance.now() };
    await Promise.all(this.gateways.map((gateway) => gateway.reportStatus()));
  }

  private warnOfSilence(): void {
    if (this.warned || this.answers.answered > 0 || this.answers.unanswered < UNANSWERED_BEFORE_WARNING)
      return;
    this.warned = true;
    this.control.onWarning?.(
      'The server answers no join or confirmed frame, and each is waited for in real time. It needs the keys ' +
        'of this seed (--devices-out), the same region, and no memory of an earlier run with them.',
    );
  }
}
