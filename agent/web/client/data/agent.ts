// The browser's side of the agent's routes.
import type { SiteNote } from '../../../domain/observation';
import type { Position } from '../../../domain/uplink';

const TIMEOUT_MS = 20_000;

/** The agent answered, and said no. */
export class Refusal extends Error {}

async function request(path: string, init: RequestInit = {}): Promise<Response> {
  // `fetch` rejects a relative URL when the page's own address holds a password.
  const url = new URL(path, location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS), ...init });
  if (response.ok) return response;
  const body = (await response.json().catch(() => ({}))) as { error?: string };
  throw body.error === undefined
    ? new Error(`The agent answered ${response.status}.`)
    : new Refusal(body.error);
}

export async function getJson<Value>(path: string): Promise<Value> {
  return (await request(path)).json() as Promise<Value>;
}

export async function loadWasm(name: 'model'): Promise<ArrayBuffer> {
  return (await request(`${name}.wasm`)).arrayBuffer();
}

async function post(path: string, value: object): Promise<void> {
  const headers = { 'Content-Type': 'application/json' };
  await request(path, { method: 'POST', headers, body: JSON.stringify(value) });
}

export function saveSiteNote(note: Omit<SiteNote, 'kind' | 'timeMs'>): Promise<void> {
  return post('api/sites', note);
}

export function saveGatewayPosition(gatewayId: string, position: Position): Promise<void> {
  return post('api/gateways', { gatewayId, position });
}
