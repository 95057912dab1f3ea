// One station's connection, from its `version` message on.
import type { WebSocket } from 'ws';
import type { Downlink } from '../../domain/downlink';
import { skipped } from '../../domain/observation';
import type { RegionName } from '../../domain/region';
import { readBasicsStation } from '../messages/basics-station';
import { gpsTimeUsAt } from '../time';
import { type Fields, isFields, parseJson, unsignedOf } from '../values';
import type { LinkHandlers } from './link';

/** A station confirms a downlink as it goes on air, and says nothing of one that it drops. */
const CONFIRMATION_WAIT_MS = 3000;
/** A station that reads nothing is dropped before its answers fill our memory. */
const MAX_UNSENT_BYTES = 1 << 20;
/** The station only needs it to be other than zero, or it confirms nothing. */
const PLACEHOLDER_DEV_EUI = '00-00-00-00-00-00-00-01';

const NOT_A_MESSAGE = skipped(
  'malformed',
  'A message from a Basics Station is not JSON with a known msgtype.',
);

/** A 64-bit field as its digits, since JSON.parse would round it. */
export function digitsOf(json: string, field: 'xtime' | 'rctx' | 'router'): string | undefined {
  return new RegExp(`"${field}"\\s*:\\s*(0|-?[1-9]\\d{0,19})\\s*[,}]`).exec(json)?.[1];
}

export class StationSession {
  private readonly pending = new Map<number, { downlink: Downlink; timer: NodeJS.Timeout }>();
  private lastDownlinkId = 0;

  constructor(
    readonly socket: WebSocket,
    private readonly gatewayId: string,
    private readonly plan: { region: RegionName; config: Fields },
    private readonly handlers: LinkHandlers,
  ) {
    socket.on('message', (data, isBinary) => this.receive(isBinary ? '' : data.toString()));
    socket.on('pong', () => handlers.seen(gatewayId));
    socket.on('close', () => {
      for (const id of this.pending.keys()) this.settle(id, 'NO_TX_ACK');
    });
  }

  transmit(downlink: Downlink): void {
    const { replyContext, window, phyPayload } = downlink;
    const [, xtime, rctx] = /^xtime:(-?\d+):(-?\d+)$/.exec(replyContext) ?? [];
    if (xtime === undefined) return this.handlers.transmitted({ downlink, error: 'NO_PATH' });
    const diid = ++this.lastDownlinkId;
    const timer = setTimeout(
      () => this.settle(diid, 'NO_TX_ACK'),
      1000 * window.delayS + CONFIRMATION_WAIT_MS,
    );
    this.pending.set(diid, { downlink, timer });
    // The window is chosen and its airtime booked, so it goes as the only one: the station may not pick another.
    const json = JSON.stringify({
      msgtype: 'dnmsg',
      DevEui: PLACEHOLDER_DEV_EUI,
      dC: 0,
      diid,
      pdu: phyPayload,
      RxDelay: window.delayS,
      RX1DR: window.dataRate,
      RX1Freq: window.frequencyHz,
      priority: 0,
    });
    this.send(`${json.slice(0, -1)},"xtime":${xtime},"rctx":${rctx}}`);
  }

  private receive(json: string): void {
    this.handlers.seen(this.gatewayId);
    const message = parseJson(json);
    if (!isFields(message)) return this.handlers.observe(NOT_A_MESSAGE);
    switch (message.msgtype) {
      case 'version':
        // MuxTime sets the clock by which the station dates its uplinks.
        return this.send(JSON.stringify({ ...this.plan.config, MuxTime: Date.now() / 1000 }));
      case 'timesync': {
        const txtime = unsignedOf(message.txtime, Number.MAX_SAFE_INTEGER) ?? 0;
        return this.send(JSON.stringify({ msgtype: 'timesync', txtime, gpstime: gpsTimeUsAt(Date.now()) }));
      }
      case 'dntxed':
        return this.settle(unsignedOf(message.diid ?? message.seqno) ?? 0, null);
      default:
        return this.receiveFrame(message, json);
    }
  }

  private receiveFrame(message: Fields, json: string): void {
    const context = { region: this.plan.region, gatewayId: this.gatewayId, arrivalMs: Date.now() };
    const xtime = digitsOf(json, 'xtime');
    for (const observation of readBasicsStation(message, context) ?? [NOT_A_MESSAGE]) {
      const reception = observation.kind === 'uplink' ? observation.receptions[0] : undefined;
      if (reception && xtime) reception.replyContext = `xtime:${xtime}:${digitsOf(json, 'rctx') ?? 0}`;
      this.handlers.observe(observation);
    }
  }

  private settle(downlinkId: number, error: string | null): void {
    const pending = this.pending.get(downlinkId);
    if (pending === undefined) return;
    clearTimeout(pending.timer);
    this.pending.delete(downlinkId);
    this.handlers.transmitted({ downlink: pending.downlink, error });
  }

  private send(json: string): void {
    if (this.socket.bufferedAmount > MAX_UNSENT_BYTES) this.socket.terminate();
    else this.socket.send(json);
  }
}
