// Populations in model.wasm: links of mixed SFs to one gateway.
import {
  FADINGS,
  type Fading,
  INTER_SF_MATRICES,
  type InterSfMatrix,
  RECEIVERS,
  type Receiver,
} from './model-enums';

export type FrameFading = Exclude<Fading, 'gamma-shadowed'>;

export interface Link {
  sf: number;
  /** Before the fading of each frame. */
  meanSnrDb: number;
  framesPerSecond: number;
  airtimeS: number;
}

/** Devices spread evenly over a disc. Each has a shadowing of its own, normal in dB round the median. */
export interface Cell {
  radiusM: number;
  /** The median falls from this by 10 `alpha` log10(d + 1) dB. */
  snrAtGatewayDb: number;
  alpha: number;
  shadowingNepers: number;
}

/** The devices of a cell that use one SF: those in a ring whose mean SNR lies in a band. */
export interface Zone {
  sf: number;
  /** Of one device. */
  framesPerSecond: number;
  airtimeS: number;
  innerM: number;
  outerM: number;
  weakestDb: number;
  strongestDb: number;
}

export interface Gateway {
  receiver: Receiver;
  channels: number;
  /** Null for no limit. */
  demodulators: number | null;
  interSf: InterSfMatrix;
  /** Within one SF. Null for the matrix' own; Infinity for no capture. */
  marginDb: number | null;
}

/** A frame is delivered, or lost to the first of these causes that applies. */
export interface Outcome {
  delivery: number;
  weakSignal: number;
  noDemodulator: number;
  collision: number;
}

export interface PopulationExports {
  clearPopulation(fading: number, sigma: number, thresholdDb: number): void;
  addLink(sf: number, meanSnrDb: number, framesPerSecond: number, airtimeS: number): void;
  setCell(radiusM: number, snrAtGatewayDb: number, alpha: number, sigma: number): void;
  cellSnrAt(distanceM: number): number;
  addZone(...fields: number[]): number;
  closePopulation(): void;
  offerTraffic(...fields: number[]): void;
  exposeFrames(sf: number, airtimeS: number): void;
  outcomeOfSf(sf: number): void;
  outcomeOfLink(sf: number, meanSnrDb: number): void;
  outcomeInZone(sf: number, distanceM: number): void;
}

/** Holds one population at a time: `clear`, a `place` call, then `offer` and `expose` before any outcome. */
export class PopulationModel {
  constructor(
    private readonly wasm: PopulationExports,
    private readonly answer: (index: number) => number,
  ) {}

  /** `sigma` is in nepers. A null threshold gives each SF its own limit. */
  clear(fading: FrameFading, sigma: number, thresholdDb: number | null): void {
    this.wasm.clearPopulation(FADINGS.indexOf(fading), sigma, thresholdDb ?? NaN);
  }

  placeLinks(links: readonly Link[]): void {
    for (const link of links) this.wasm.addLink(link.sf, link.meanSnrDb, link.framesPerSecond, link.airtimeS);
    this.wasm.closePopulation();
  }

  /** Places the traffic of one device, and returns the share of the cell's devices that each zone holds. */
  placeCell(cell: Cell, zones: readonly Zone[]): number[] {
    this.wasm.setCell(cell.radiusM, cell.snrAtGatewayDb, cell.alpha, cell.shadowingNepers);
    const shares = zones.map(({ sf, framesPerSecond, airtimeS, innerM, outerM, weakestDb, strongestDb }) =>
      this.wasm.addZone(sf, framesPerSecond, airtimeS, innerM, outerM, weakestDb, strongestDb),
    );
    this.wasm.closePopulation();
    return shares;
  }

  medianSnrDb(distanceM: number): number {
    return this.wasm.cellSnrAt(distanceM);
  }

  /** Puts `scale` times the placed traffic on the air. */
  offer(scale: number, gateway: Gateway): void {
    this.wasm.offerTraffic(
      scale,
      RECEIVERS.indexOf(gateway.receiver),
      gateway.channels,
      gateway.demodulators ?? 0,
      INTER_SF_MATRICES.indexOf(gateway.interSf),
      gateway.marginDb ?? NaN,
    );
  }

  /** Sets the length of the frames that this SF's outcomes are about. */
  expose(sf: number, airtimeS: number): void {
    this.wasm.exposeFrames(sf, airtimeS);
  }

  outcomeOfSf(sf: number): Outcome {
    this.wasm.outcomeOfSf(sf);
    return this.outcome();
  }

  outcomeOfLink(link: Link): Outcome {
    this.wasm.outcomeOfLink(link.sf, link.meanSnrDb);
    return this.outcome();
  }

  /** The parts add up to the share of the devices at this distance that use the SF. */
  outcomeInZone(sf: number, distanceM: number): Outcome {
    this.wasm.outcomeInZone(sf, distanceM);
    return this.outcome();
  }

  private outcome(): Outcome {
    return {
      delivery: Math.min(1, this.answer(0)),
      weakSignal: Math.min(1, this.answer(1)),
      noDemodulator: this.answer(2),
      collision: this.answer(3),
    };
  }
}
