// The state of a running agent. It is shown on the page, so no text in it may hold a key or a password.
import type { NetworkStatus } from '../network/network';

/** The broker or the database. */
export interface ServiceStatus {
  /** Such as "SQLite, /var/lib/chirpmeter/chirpmeter.db" or "mqtts://broker.example:8883". */
  description: string;
  state: 'up' | 'connecting' | 'down';
  /** While it is not up: the cause and, where there is one, the cure. */
  problem: string | null;
  /** Results that wait on disk for it. */
  waiting: number;
}

/** A gateway that talks to this agent. Times are of this machine's clock. */
export interface GatewayStatus {
  id: string;
  /** Such as "Semtech UDP" or "Basics Station". */
  protocol: string;
  lastSeenMs: number;
  /** Whether it can be sent a downlink. */
  reachable: boolean;
}

/** Downlinks that one gateway refused for one reason. */
export interface DownlinkError {
  gatewayId: string;
  /** As the gateway's TX_ACK names it, such as "TOO_LATE". */
  error: string;
  count: number;
  lastMs: number;
}

/** Totals since the agent started. */
export interface AgentCounters {
  /** Copies of frames that came in, before duplicates were merged. */
  receptions: number;
  /** Frames that were stored and counted. */
  uplinks: number;
  /** Input that was dropped because the agent could not keep up. */
  shed: number;
  /** Handed to a gateway. */
  downlinks: number;
  /** MQTT messages handed to the broker. */
  published: number;
}

export interface AgentStatus {
  name: string;
  startedMs: number;
  /** Whether uplinks are accepted. `health` answers 200 when they are, else 503. */
  accepting: boolean;
  /** Where gateways can connect, such as "Semtech UDP on 127.0.0.1:1700". */
  listeners: string[];
  gateways: GatewayStatus[];
  /** Null where the flow uses none. */
  broker: ServiceStatus | null;
  database: ServiceStatus | null;
  /** Conditions that need the user, such as a full disk: one line each, with the cause and the cure. */
  warnings: string[];
  downlinkErrors: DownlinkError[];
  counters: AgentCounters;
  network: NetworkStatus;
}
