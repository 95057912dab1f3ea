// What the outbox needs from a broker, be it the embedded one or another.

export interface Message {
  topic: string;
  payload: string;
  retain: boolean;
}

export interface BrokerConnection {
  /** At QoS 1. `accepted` is not called if the connection ends first. */
  publish(message: Message, accepted: () => void): void;
  close(): Promise<void>;
}

export interface BrokerEvents {
  connected(connection: BrokerConnection): void;
  lost(reason: string): void;
  /** A message on a `down` topic. Retained ones are left out, or every start would send them again. */
  downlink(topic: string, payload: Buffer): void;
}
