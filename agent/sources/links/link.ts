// What the servers for gateways have in common.
import type { TransmitResult } from '../../domain/downlink';
import type { Endpoint } from '../../domain/endpoint';
import { UsageError } from '../../domain/errors';
import { type Observation, type Skipped, skipped } from '../../domain/observation';
import type { RegionName } from '../../domain/region';
import { hexIdentifierOf, quote } from '../values';

export interface LinkOptions {
  host: string;
  /** 0 takes any free port. */
  port: number;
  region: RegionName;
  /** EUIs. Absent or empty lets every gateway in. */
  allowedGateways?: readonly string[] | undefined;
  /** Semtech UDP only: another server that gets every datagram too. */
  forward?: Endpoint | undefined;
  /** Basics Station in US915 and AU915 only: the group of eight channels to listen on, 1 to 8. Default 2. */
  subBand?: number | undefined;
}

export interface LinkHandlers {
  observe(observation: Observation): void;
  /** Called once for each downlink. */
  transmitted(result: TransmitResult): void;
  /** Called for every message of an admitted gateway. */
  seen(gatewayId: string): void;
}

export const MAX_GATEWAYS = 1000;

export const TOO_MANY_GATEWAYS = skipped(
  'too-many-gateways',
  `${MAX_GATEWAYS} gateways are connected already; list the ones that are allowed.`,
);

/** Gives the refusal for a gateway that is not on the list, else null. */
export type Admission = (gatewayId: string) => Skipped | null;

export function admissionFor(allowedGateways: readonly string[] = []): Admission {
  const allowed = new Set(
    allowedGateways.map((text) => {
      const eui = hexIdentifierOf(text, 8);
      if (eui === null) throw new UsageError(`${quote(text)} is not a gateway EUI; give 16 hex digits.`);
      return eui;
    }),
  );
  return (gatewayId) =>
    allowed.size === 0 || allowed.has(gatewayId)
      ? null
      : skipped('gateway-not-allowed', `Gateway ${gatewayId} is not on the list of allowed gateways.`);
}
