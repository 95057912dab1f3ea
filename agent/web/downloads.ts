// Responses that grow with the network. Each is made in small pieces.
import type { PageBackend } from './backend';
import { htmlReportPieces } from './html-report';
import { JSON_TYPE, type Pieces } from './respond';

export interface Download {
  type: string;
  /** Where given, a browser saves the response under this name. */
  fileName?: string;
  pieces(backend: PageBackend): Pieces;
}

async function* uplinkLines(backend: PageBackend): AsyncIterable<string> {
  for await (const batch of backend.storedUplinks()) {
    for (const uplink of batch) yield `${JSON.stringify(uplink)}\n`;
  }
}

export const DOWNLOADS: Record<string, Download> = {
  report: {
    type: JSON_TYPE,
    pieces: (backend) => [JSON.stringify(backend.analysis.report(backend.nowMs()))],
  },
  'report.html': {
    type: 'text/html; charset=utf-8',
    fileName: 'chirpmeter-report.html',
    pieces: (backend) =>
      htmlReportPieces(backend.analysis, { simulated: backend.simulated, nowMs: backend.nowMs() }),
  },
  uplinks: { type: 'application/x-ndjson', fileName: 'chirpmeter-uplinks.ndjson', pieces: uplinkLines },
};
