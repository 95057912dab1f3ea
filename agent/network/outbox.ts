// Downlinks from the moment they are scheduled until their fate is known.
import type { Claim, Downlink, UnansweredCause } from '../domain/downlink';
import type { Booking, Request, Scheduler } from './scheduler';

export interface Parcel {
  deviceId: string;
  request: Request;
  booking: Booking;
  phyPayload: string;
  claims: Claim[];
  /** Called when the frame has not gone out and never will. */
  undo?: (cause: 'gateway-refused' | 'not-claimed') => void;
}

export class Outbox {
  readonly unanswered: Record<UnansweredCause, number> = {
    'no-gateway': 0,
    'outside-region': 0,
    'duty-cycle': 0,
    'too-large': 0,
    'counter-used-up': 0,
    'gateway-refused': 0,
    'not-claimed': 0,
  };
  /** A device has one pair of windows open at a time. */
  private readonly latest = new Map<string, Parcel>();

  constructor(readonly scheduler: Scheduler) {}

  post(parcel: Parcel): Downlink {
    const { deviceId, booking, phyPayload, claims } = parcel;
    this.latest.set(deviceId, parcel);
    return {
      deviceId,
      gatewayId: booking.gatewayId,
      replyContext: booking.replyContext,
      window: booking.window,
      phyPayload,
      claims,
    };
  }

  giveUp(cause: UnansweredCause): null {
    this.unanswered[cause]++;
    return null;
  }

  accepted(downlink: Downlink): void {
    this.take(downlink);
  }

  /** A frame that a gateway refused for RX1 gets a second chance in RX2. Its claims have been granted. */
  refused(downlink: Downlink, nowMs: number): Downlink | null {
    const parcel = this.take(downlink);
    parcel?.booking.cancel();
    if (parcel?.booking.window.name === 'rx1') {
      const booking = this.scheduler.schedule({ ...parcel.request, rx2Only: true }, nowMs);
      if (typeof booking !== 'string') return this.post({ ...parcel, booking, claims: [] });
    }
    parcel?.undo?.('gateway-refused');
    return this.giveUp('gateway-refused');
  }

  withheld(downlink: Downlink): void {
    const parcel = this.take(downlink);
    parcel?.booking.cancel();
    parcel?.undo?.('not-claimed');
    this.giveUp('not-claimed');
  }

  private take({ deviceId, phyPayload }: Downlink): Parcel | undefined {
    const parcel = this.latest.get(deviceId);
    if (parcel?.phyPayload !== phyPayload) return undefined;
    this.latest.delete(deviceId);
    return parcel;
  }
}
