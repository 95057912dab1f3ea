import type { Endpoint } from '../../domain/endpoint';
import { gatewayId } from '../devices';
import type { GatewayReception } from '../radio/air';
import { toCoordinates } from '../radio/geometry';
import { Random } from '../random';
import type { HeardFrame, Simulation } from '../simulation';
import type { AwaitedAnswers } from './answers';
import { Connection } from './connection';
import { type GatewayCounts, type TransmitRequest, rxpk, stat } from './semtech';

const IF_CHANNELS = 8;
const IMMEDIATE_LEAD_US = 80_000;

const noCounts = (): GatewayCounts => ({ forwarded: 0, downlinksAsked: 0, downlinksSent: 0 });

/** The packet forwarder of one simulated gateway. */
export class VirtualGateway {
  private readonly connection: Connection;
  /** Each concentrator's counter starts somewhere else, and wraps. */
  private readonly tmstAtStart: number;
  private readonly channelsHz: number[] = [];
  private counts = noCounts();

  constructor(
    private readonly simulation: Simulation,
    private readonly index: number,
    private readonly startMs: number,
    private readonly answers: AwaitedAnswers,
    onDownlink: () => void,
  ) {
    this.tmstAtStart = new Random(simulation.scenario.seed, `tmst/${index}`).uint32();
    this.connection = new Connection(gatewayId(index), (request) => {
      onDownlink();
      return this.transmit(request);
    });
  }

  async connect(server: Endpoint): Promise<void> {
    await this.connection.open(server);
    this.keepAlive();
    await this.reportStatus();
  }

  keepAlive(): void {
    this.connection.pull();
  }

  forward({ emission, bytes }: HeardFrame, { rssiDbm, snrDb }: GatewayReception): Promise<void> {
    if (!this.channelsHz.includes(emission.frequencyHz)) this.channelsHz.push(emission.frequencyHz);
    this.counts.forwarded++;
    const packet = rxpk({
      emission,
      bytes,
      rssiDbm,
      snrDb,
      codingRate: this.simulation.scenario.codingRate,
      channel: this.channelsHz.indexOf(emission.frequencyHz) % IF_CHANNELS,
      unixUs: this.startMs * 1000 + emission.endUs,
      tmst: this.tmst(emission.endUs),
    });
    return this.connection.push({ rxpk: [packet] });
  }

  reportStatus(): Promise<void> {
    const { scenario, links, clock } = this.simulation;
    const position = scenario.origin ? toCoordinates(links.gateways[this.index]!, scenario.origin) : null;
    const report = stat(this.startMs + clock.nowMs, position, this.counts);
    this.counts = noCounts();
    return this.connection.push({ stat: report });
  }

  close(): void {
    this.connection.close();
  }

  private transmit({ tmst, ...request }: TransmitRequest): string | null {
    const { nowUs } = this.simulation.clock;
    const leadUs = tmst === null ? IMMEDIATE_LEAD_US : (tmst - this.tmst(nowUs)) | 0;
    const refusal = this.simulation.sendDownlink({
      ...request,
      gateway: this.index,
      startUs: nowUs + leadUs,
    });
    this.counts.downlinksAsked++;
    // After a refusal the server may still try the second window.
    if (refusal !== null) return refusal;
    this.counts.downlinksSent++;
    this.answers.settle(nowUs + leadUs);
    return null;
  }

  private tmst(virtualUs: number): number {
    return (this.tmstAtStart + virtualUs) % 2 ** 32;
  }
}
