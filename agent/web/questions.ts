import { z } from 'zod';
import type { Uplink } from '../domain/uplink';
import type { Answer, LoggedFrame, Question } from './api';
import type { PageBackend } from './backend';
import { HttpError } from './respond';

/** Each row costs an estimate, on the event loop of the network server. */
const MAX_ROWS = 100;

const number = z.coerce.number();

const DEVICE_QUERY = z.object({
  search: z.string().optional(),
  sort: z.enum(['name', 'delivery', 'snr', 'lastSeen', 'received']).optional(),
  reverse: z.stringbool().optional(),
  offset: number.int().min(0).optional(),
  limit: number.int().min(1).max(MAX_ROWS).optional(),
});
const ID = z.object({ id: z.string() });
const WHAT_IF = ID.extend({
  extraDevices: number.optional(),
  intervalS: number.optional(),
  powerDb: number.optional(),
  receiver: z.enum(['single-capture', 'multi-capture']).optional(),
  target: number.optional(),
});
const PAIR = z.object({ first: z.string(), second: z.string() });

function parse<Shape>(schema: z.ZodType<Shape>, query: URLSearchParams): Shape {
  const parsed = schema.safeParse(Object.fromEntries(query));
  if (parsed.success) return parsed.data;
  const issue = parsed.error.issues[0];
  throw new HttpError(400, `Bad parameter "${issue?.path.join('.')}". ${issue?.message}.`);
}

function found<Value>(value: Value | null, what: string): Value {
  if (value === null) throw new HttpError(404, `No such ${what} has been heard.`);
  return value;
}

function logLine({ phyPayload: _frame, payload: _payload, receptions, ...facts }: Uplink): LoggedFrame {
  const [best] = receptions;
  return {
    ...facts,
    gateways: new Set(receptions.map(({ gatewayId }) => gatewayId)).size,
    snrDb: best?.snrDb ?? null,
    rssiDbm: best?.rssiDbm ?? null,
  };
}

type Answerers = { [Name in Question]: (backend: PageBackend, query: URLSearchParams) => Answer<Name> };

export const ANSWERERS: Answerers = {
  pulse: (backend) => ({
    revision: backend.revision(),
    nowMs: backend.nowMs(),
    clockMs: Date.now(),
    region: backend.region,
    simulated: backend.simulated,
    status: backend.status(),
  }),
  overview: (backend) => backend.analysis.overview(backend.nowMs()),
  devices: ({ analysis }, query) => analysis.devices(parse(DEVICE_QUERY, query)),
  device: ({ analysis }, query) => found(analysis.device(parse(ID, query).id), 'device'),
  estimate: ({ analysis }, query) => {
    const { id, ...whatIf } = parse(WHAT_IF, query);
    return found(analysis.estimate(id, whatIf), 'device or run');
  },
  compare: ({ analysis }, query) => {
    const { first, second } = parse(PAIR, query);
    return found(analysis.compare(first, second), 'run');
  },
  frames: (backend) => backend.recentFrames().map(logLine).reverse(),
  'known-devices': (backend) => backend.knownDevices(),
};
