import type { UplinkResult } from '../../wasm/firmware';
import { EventKind } from '../clock';
import type { Station } from '../radio/links';
import type { Group } from '../scenario/schema';
import { type NodeContext, SimulatedNode } from './node';
import type { NodeSettings } from './settings';

const APPLICATION_PORT = 1;

enum State {
  Unjoined,
  Joining,
  Idle,
  /** The firmware has a message, and may be waiting for the duty cycle. */
  Queued,
  Sent,
  Delivered,
}

/** What the sensors of one group share. */
export interface SensorKind {
  group: Group;
  settings: NodeSettings;
  payload: Uint8Array;
}

/** An ordinary device. While its firmware is busy it keeps one message, the newest. */
export class Sensor extends SimulatedNode {
  private state: State;
  private holdsMessage = false;
  private joinStartUs = 0;

  constructor(
    context: NodeContext,
    index: number,
    station: Station,
    private readonly kind: SensorKind,
    /** Null leaves it to ADR. */
    private readonly sf: number | null,
  ) {
    const { group, settings } = kind;
    super(context, index, station, settings, group.activation === 'otaa' || group.confirmed || sf === null);
    this.state = group.activation === 'otaa' ? State.Unjoined : State.Idle;
  }

  override newMessage(): void {
    const { firmware, clock, events } = this.context;
    events.messagesOffered++;
    this.holdsMessage = true;
    if (this.state !== State.Unjoined) return this.resume();
    this.state = State.Joining;
    this.joinStartUs = clock.nowUs;
    events.nodesJoining++;
    firmware.join(this.index, clock.nowMs);
  }

  resume(): void {
    if (this.state !== State.Idle || !this.holdsMessage) return;
    const { firmware, clock } = this.context;
    const { group, payload } = this.kind;
    this.holdsMessage = false;
    this.state = State.Queued;
    const request = { fPort: APPLICATION_PORT, payload, sf: this.sf, confirmed: group.confirmed };
    // A server's MAC commands can leave too little room for the payload; the message then stays unsent.
    if (firmware.send(this.index, clock.nowMs, request) !== 'accepted') this.state = State.Idle;
  }

  override frameEnded(received: boolean): void {
    const { events } = this.context;
    if (this.state === State.Joining) events.joinRequests++;
    if (this.state === State.Queued) {
      this.state = State.Sent;
      events.messagesSent++;
      if (this.kind.group.confirmed) events.confirmedSent++;
    }
    if (this.state === State.Sent && received) {
      this.state = State.Delivered;
      events.messagesDelivered++;
    }
  }

  override onJoined(): void {
    const { events, clock } = this.context;
    events.nodesJoined++;
    events.joinWaitUs += clock.nowUs - this.joinStartUs;
    this.becomeIdle();
  }

  override onUplinkDone(result: UplinkResult): void {
    if (result === 'acknowledged') this.context.events.confirmedAcknowledged++;
    this.becomeIdle();
  }

  private becomeIdle(): void {
    const { clock } = this.context;
    this.state = State.Idle;
    if (this.holdsMessage) clock.scheduleAction(clock.nowUs, EventKind.Resume, this.index);
  }
}
