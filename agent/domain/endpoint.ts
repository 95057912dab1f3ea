import { UsageError } from './errors';

export interface Endpoint {
  host: string;
  port: number;
}

/** Reads HOST:PORT, with an IPv6 host in square brackets. */
export function parseEndpoint(text: string): Endpoint {
  const match = /^(?:\[([0-9a-f:.]+)\]|([^\s:/]+)):(\d{1,5})$/i.exec(text.trim());
  const host = match?.[1] ?? match?.[2];
  const port = Number(match?.[3]);
  if (host === undefined || port < 1 || port > 65535) {
    throw new UsageError(`"${text}" is not HOST:PORT; write it like 127.0.0.1:1700.`);
  }
  return { host, port };
}
