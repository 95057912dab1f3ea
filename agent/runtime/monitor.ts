// What the agent says about itself on the page, in `health`, in `metrics` and in the log.
import type { AgentCounters, DownlinkError, GatewayStatus, ServiceStatus } from '../web/status';

const MAX_GATEWAYS = 1000;
const MAX_DOWNLINK_ERRORS = 100;
/** How long a warning about something that has passed stays up. */
const NOTICE_MS = 15 * 60_000;

function setBounded<Value>(map: Map<string, Value>, key: string, value: Value, limit: number): void {
  if (!map.has(key) && map.size >= limit) map.delete(map.keys().next().value ?? key);
  map.set(key, value);
}

export class Monitor {
  readonly startedMs = Date.now();
  readonly counters: AgentCounters = { receptions: 0, uplinks: 0, shed: 0, downlinks: 0, published: 0 };
  readonly listeners = new Set<string>();
  readonly gateways = new Map<string, Omit<GatewayStatus, 'reachable'>>();
  readonly downlinkErrors = new Map<string, DownlinkError>();
  /** Parts that are starting or could not start. While there is one, the agent is not healthy. */
  readonly unready = new Set<object>();
  broker: (() => ServiceStatus) | null = null;
  private readonly warningsBySubject = new Map<string, { message: string; untilMs: number }>();

  constructor(private readonly log: (line: string) => void) {}

  get warnings(): string[] {
    const nowMs = performance.now();
    const current = [...this.warningsBySubject.values()].filter(({ untilMs }) => untilMs > nowMs);
    return [...new Set(current.map(({ message }) => message))];
  }

  warning(subject: string): string | null {
    return this.warningsBySubject.get(subject)?.message ?? null;
  }

  /** A condition that lasts until it is cleared with null. It is logged when it begins or changes. */
  warn(subject: string, message: string | null, untilMs = Infinity): void {
    if (message === null) return void this.warningsBySubject.delete(subject);
    if (!this.warnings.includes(message)) this.log(message);
    this.warningsBySubject.set(subject, { message, untilMs });
  }

  /** Something that happened once. */
  notice(subject: string, message: string | null): void {
    if (message !== null) this.warn(subject, message, performance.now() + NOTICE_MS);
  }

  gatewaySeen(id: string, protocol: string): void {
    setBounded(this.gateways, id, { id, protocol, lastSeenMs: Date.now() }, MAX_GATEWAYS);
  }

  downlinkFailed(gatewayId: string, error: string): void {
    const key = `${gatewayId} ${error}`;
    const count = (this.downlinkErrors.get(key)?.count ?? 0) + 1;
    setBounded(
      this.downlinkErrors,
      key,
      { gatewayId, error, count, lastMs: Date.now() },
      MAX_DOWNLINK_ERRORS,
    );
  }
}
