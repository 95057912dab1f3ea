// Reads the only requests that change anything: a site's name and position, and a gateway's position.
import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import type { GatewayStats, SiteNote } from '../domain/observation';
import { HttpError } from './respond';

const MAX_BODY_BYTES = 4096;
const MAX_NAME_LENGTH = 80;

const degrees = (name: string, limit: number): z.ZodNumber =>
  z.number(`The ${name} must be a number from -${limit} to ${limit}.`).min(-limit).max(limit);

const POSITION = z.object(
  {
    latitude: degrees('latitude', 90),
    longitude: degrees('longitude', 180),
    altitudeM: z.number('The altitude must be a number of metres.').nullable().default(null),
  },
  'The position must hold a latitude and a longitude.',
);

const GATEWAY = z.object(
  { gatewayId: z.string('Give the id of the gateway as "gatewayId".'), position: POSITION },
  'The body must be a JSON object.',
);

const SITE = z.object(
  {
    device: z.string('Give the id of the test node as "device".').min(1).max(200),
    site: z.int('The site must be a whole number from 0, or null for the next run.').min(0).nullish(),
    name: z
      .string(`The name must be text of at most ${MAX_NAME_LENGTH} characters.`)
      .trim()
      .max(MAX_NAME_LENGTH)
      .nullish(),
    position: POSITION.nullish(),
  },
  'The body must be a JSON object.',
);

/** Browsers send the password with any site's request, so they must vouch that this one is the page's own. */
function isSameOrigin({ headers }: IncomingMessage): boolean {
  if (headers['sec-fetch-site'] !== undefined) return headers['sec-fetch-site'] === 'same-origin';
  if (headers.origin === undefined) return true;
  return URL.canParse(headers.origin) && new URL(headers.origin).host === headers.host;
}

function refuseAbove(bytes: number): void {
  if (bytes > MAX_BODY_BYTES) throw new HttpError(413, `The body is larger than ${MAX_BODY_BYTES} bytes.`);
}

async function readJson(req: IncomingMessage & { body?: unknown }): Promise<unknown> {
  refuseAbove(Number(req.headers['content-length'] ?? 0));
  // Node-RED's own middleware may have consumed the stream.
  if (req.readableEnded) {
    refuseAbove(Buffer.byteLength(JSON.stringify(req.body ?? null)));
    return req.body;
  }
  let body = Buffer.alloc(0);
  for await (const chunk of req.iterator({ destroyOnReturn: false })) {
    body = Buffer.concat([body, chunk as Buffer]);
    refuseAbove(body.length);
  }
  try {
    return JSON.parse(body.toString());
  } catch {
    throw new HttpError(400, 'The body is not JSON.');
  }
}

async function readNote<Shape>(req: IncomingMessage, schema: z.ZodType<Shape>): Promise<Shape> {
  if (!isSameOrigin(req)) throw new HttpError(403, 'Places can be changed only from the page itself.');
  if (!/^application\/json\b/i.test(req.headers['content-type'] ?? '')) {
    throw new HttpError(415, 'Send the body with Content-Type: application/json.');
  }
  const parsed = schema.safeParse(await readJson(req));
  if (!parsed.success) throw new HttpError(400, parsed.error.issues[0]?.message ?? 'The note is malformed.');
  return parsed.data;
}

/** As a report from the gateway that holds no counts, and no time, since it is no sign of life. */
export async function readGatewayPosition(req: IncomingMessage): Promise<GatewayStats> {
  const counts = { heard: null, crcGood: null, forwarded: null, transmitted: null };
  return { kind: 'gateway', timeMs: null, ...(await readNote(req, GATEWAY)), ...counts };
}

export async function readSiteNote(req: IncomingMessage, nowMs: number): Promise<SiteNote> {
  const { device, site, name, position } = await readNote(req, SITE);
  if (!name && !position) throw new HttpError(400, 'Give the site a name, a position or both.');
  return {
    kind: 'site',
    timeMs: nowMs,
    device,
    site: site ?? null,
    name: name || null,
    position: position ?? null,
  };
}
