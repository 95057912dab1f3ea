// Chooses the gateway and the receive window for an answer.
import type { ReceiveWindow, UnansweredCause } from '../domain/downlink';
import type { RegionName } from '../domain/region';
import type { Uplink } from '../domain/uplink';
import {
  type DataRate,
  FRAME_OVERHEAD_BYTES,
  RX2_AFTER_RX1_S,
  airtimeUs,
  dataRateOf,
  regionalParameters,
  rx1DataRateOf,
  rx1FrequencyHzOf,
  subBandOf,
  uplinkDataRateOf,
} from '../wasm/lorawan';
import type { StateBook } from './saved-state';
import { AIRTIME, type Slot, Transmitter } from './transmitter';

export interface Request {
  uplink: Uplink;
  rx1DelayS: number;
  frameBytes: number;
  rx2Only?: boolean;
}

export interface Booking {
  gatewayId: string;
  replyContext: string;
  window: ReceiveWindow;
  cancel(): void;
}

interface Opening {
  window: ReceiveWindow;
  slot: Slot;
}

export class Scheduler {
  private readonly transmitters = new Map<string, Transmitter>();

  constructor(
    private readonly region: RegionName,
    private readonly reaches: (gatewayId: string) => boolean,
    private readonly book: StateBook,
  ) {}

  /** The strongest gateway that has airtime left, in RX1 if it can and else in RX2. */
  schedule(request: Request, nowMs: number): Booking | UnansweredCause {
    const { frequencyHz, receptions, timeMs } = request.uplink;
    const paths = receptions.flatMap(({ gatewayId, replyContext }) =>
      gatewayId !== null && replyContext !== undefined && this.reaches(gatewayId)
        ? [{ gatewayId, replyContext }]
        : [],
    );
    if (paths.length === 0) return 'no-gateway';
    // With the wrong region set, even RX2 could be outside the local band.
    if (frequencyHz === null || subBandOf(this.region, frequencyHz) === null) return 'outside-region';
    const uplinkEndMs = timeMs ?? nowMs;
    const openings = this.openings(request, frequencyHz, uplinkEndMs);
    if (openings.length === 0) return 'too-large';

    const legal = paths.flatMap((path) => {
      const transmitter = this.transmitter(path.gatewayId);
      transmitter.setClock(uplinkEndMs, nowMs);
      return openings
        .filter(({ slot }) => transmitter.mayUse(slot))
        .map((opening) => ({ path, transmitter, ...opening }));
    });
    // Our idea of the gateway's time is rough, so when all seems taken the gateway is left to judge.
    const chosen = legal.find(({ transmitter, slot }) => transmitter.isFree(slot)) ?? legal[0];
    if (chosen === undefined) return 'duty-cycle';
    return { window: chosen.window, cancel: chosen.transmitter.book(chosen.slot), ...chosen.path };
  }

  private openings(
    { uplink, rx1DelayS, frameBytes, rx2Only }: Request,
    uplinkHz: number,
    uplinkEndMs: number,
  ): Opening[] {
    const { region } = this;
    const open = (
      name: ReceiveWindow['name'],
      delayS: number,
      frequencyHz: number | null,
      rate: DataRate | null,
    ): Opening[] => {
      const subBand = frequencyHz === null ? null : subBandOf(region, frequencyHz);
      if (frequencyHz === null || subBand === null || rate === null) return [];
      if (frameBytes > rate.maxPayloadBytes + FRAME_OVERHEAD_BYTES) return [];
      const { sf, bandwidthHz, index: dataRate } = rate;
      const window = {
        name,
        delayS,
        frequencyHz,
        dataRate,
        sf,
        bandwidthHz,
        powerDbm: subBand.gatewayEirpDbm,
      };
      const startMs = uplinkEndMs + 1000 * delayS;
      return [
        {
          window,
          slot: { subBand, startMs, airtimeUs: airtimeUs({ sf, bandwidthHz, frameBytes, downlink: true }) },
        },
      ];
    };
    const uplinkRate = rx2Only ? null : uplinkDataRateOf(region, uplink.sf ?? 0, uplink.bandwidthHz ?? 0);
    const { rx2FrequencyHz, rx2DataRate } = regionalParameters(region);
    return [
      ...open(
        'rx1',
        rx1DelayS,
        rx1FrequencyHzOf(region, uplinkHz),
        uplinkRate && rx1DataRateOf(region, uplinkRate.index),
      ),
      ...open('rx2', rx1DelayS + RX2_AFTER_RX1_S, rx2FrequencyHz, dataRateOf(region, rx2DataRate)),
    ];
  }

  private transmitter(gatewayId: string): Transmitter {
    const transmitter =
      this.transmitters.get(gatewayId) ??
      new Transmitter(this.book.open(AIRTIME, encodeURIComponent(gatewayId)));
    this.transmitters.set(gatewayId, transmitter);
    return transmitter;
  }
}
