// What the nodes of one configuration share: the network server, the ledger and the gateway links.
import { parseDevices } from '../devices';
import type { Device } from '../domain/device';
import type { Downlink, DownlinkMessage, GatewayLink, TransmitResult } from '../domain/downlink';
import type { Observation } from '../domain/observation';
import type { Uplink } from '../domain/uplink';
import { Network } from '../network/network';
import type { AgentStatus } from '../web/status';
import { ClockWatch } from './clock-watch';
import { DevicesWatch, devicesIn } from './devices-watch';
import { Ledger, type LedgerSettings } from './ledger';
import { Monitor } from './monitor';

export interface AgentSettings extends LedgerSettings {
  name: string;
  devicesFile: string | null;
  /** In addition to those of the file. */
  devices: Device[];
}

const CLOCK_CHECK_MS = 5000;

export class Agent {
  readonly monitor: Monitor;
  readonly network: Network;
  readonly ledger: Ledger;
  readonly links = new Set<GatewayLink>();
  /** Until the stored sessions are back, no frame may be judged. */
  ready = false;
  devices: Device[];
  private readonly stops: (() => void)[] = [];

  constructor(
    readonly settings: AgentSettings,
    log: (line: string) => void,
  ) {
    this.monitor = new Monitor(log);
    const watch = settings.devicesFile === null ? null : new DevicesWatch(settings.devicesFile);
    this.devices = this.readDevices();
    this.network = new Network({
      region: settings.region,
      devices: this.devices,
      // No counter can be claimed without the database, so none is spent.
      reaches: (gatewayId) => this.ledger.connected && this.linkTo(gatewayId) !== undefined,
    });
    this.ledger = new Ledger(settings, this.network, this.monitor);
    void this.ledger.opened.then(() => (this.ready = true));

    const clock = new ClockWatch(Date.now(), performance.now());
    const timer = setInterval(
      () => this.monitor.notice('clock', clock.check(Date.now(), performance.now())),
      CLOCK_CHECK_MS,
    );
    this.stops.push(() => clearInterval(timer));
    if (watch !== null) {
      const reload = (): void => this.network.setDevices((this.devices = this.readDevices()));
      this.stops.push(watch.start(reload, (message) => this.monitor.warn('devices', message)));
    }
  }

  /** Checks and opens a frame whose copies have been merged, and answers it where an answer is due. */
  accept(uplink: Uplink): Observation[] {
    const { observations, downlink } = this.network.accept(uplink, Date.now());
    if (downlink === null) return observations;
    this.answer(
      downlink,
      observations.filter(({ kind }) => kind === 'acknowledged'),
    );
    return observations.filter(({ kind }) => kind !== 'acknowledged');
  }

  /** Takes a gateway's answer to a downlink. One that was refused may get a second chance in RX2. */
  transmitted(result: TransmitResult): void {
    if (result.error !== null) this.monitor.downlinkFailed(result.downlink.gatewayId, result.error);
    const again = this.network.transmitted(result, Date.now());
    if (again !== null) this.transmit(again);
  }

  /** `device` is an id or a name. Resolves after the next commit, which holds the queue. */
  async queueDownlink(device: string, message: DownlinkMessage): Promise<void> {
    await this.ledger.opened;
    this.network.queueDownlink(device, message);
    await new Promise((committed) => this.ledger.claim([], committed));
  }

  /** Stores what a gateway sent while the flow was stopping. */
  salvage(observation: Observation): void {
    void this.ledger.opened.then(() => {
      for (const kept of observation.kind === 'uplink' ? this.accept(observation) : [observation])
        this.ledger.record(kept);
    });
  }

  status(): AgentStatus {
    const { monitor } = this;
    return {
      name: this.settings.name,
      startedMs: monitor.startedMs,
      accepting: this.ready && monitor.unready.size === 0 && this.ledger.hasRoom,
      listeners: [...monitor.listeners],
      gateways: [...monitor.gateways.values()].map((gateway) => ({
        ...gateway,
        reachable: this.linkTo(gateway.id) !== undefined,
      })),
      broker: monitor.broker?.() ?? null,
      database: this.ledger.status(),
      warnings: monitor.warnings,
      downlinkErrors: [...monitor.downlinkErrors.values()],
      counters: monitor.counters,
      network: this.network.status(),
    };
  }

  close(): Promise<void> {
    for (const stop of this.stops) stop();
    return this.ledger.close();
  }

  /** A downlink leaves only once its counter is on disk, so that no crash can make it be used again. */
  private answer(downlink: Downlink, onceSent: Observation[]): void {
    this.ledger.claim(downlink.claims, (grant) => {
      if (grant === 'away') this.monitor.downlinkFailed(downlink.gatewayId, 'DATABASE_AWAY');
      if (grant !== 'granted') return this.network.withheld(downlink);
      if (this.transmit(downlink)) for (const observation of onceSent) this.ledger.record(observation);
    });
  }

  private transmit(downlink: Downlink): boolean {
    const link = this.linkTo(downlink.gatewayId);
    if (link === undefined) {
      this.transmitted({ downlink, error: 'NO_PATH' });
      return false;
    }
    link.transmit(downlink);
    this.monitor.counters.downlinks++;
    return true;
  }

  private linkTo(gatewayId: string): GatewayLink | undefined {
    for (const link of this.links) if (link.reaches(gatewayId)) return link;
    return undefined;
  }

  private readDevices(): Device[] {
    const fromFile = devicesIn(this.settings.devicesFile);
    // Parsed again as one list, which refuses a device that stands in both.
    return this.settings.devices.length === 0
      ? fromFile
      : parseDevices([...fromFile, ...this.settings.devices]);
  }
}
