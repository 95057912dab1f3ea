// Responses that grow with the network. Each is made in small pieces.
import type { Analysis } from '../analysis/analysis';
import type { DeviceReport, Overview } from '../analysis/report';
import { reportCsvPieces } from '../exports/csv';
import { reportGeoJsonPieces } from '../exports/geojson';
import { pcapHeader, pcapRecord } from '../exports/pcap';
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

async function* pcapRecords(backend: PageBackend): AsyncIterable<Buffer> {
  yield pcapHeader();
  for await (const batch of backend.storedUplinks()) yield Buffer.concat(batch.map(pcapRecord));
}

function* everyDevice(analysis: Analysis): Iterable<DeviceReport> {
  for (const id of analysis.deviceIds()) {
    const device = analysis.device(id, { charts: false });
    if (device !== null) yield device;
  }
}

function* reportJsonPieces(overview: Overview, devices: Iterable<DeviceReport>): Iterable<string> {
  yield `${JSON.stringify(overview).slice(0, -1)},"devices":[`;
  let separator = '';
  for (const device of devices) {
    yield separator + JSON.stringify(device);
    separator = ',';
  }
  yield ']}';
}

function fromReport(write: typeof reportJsonPieces): Download['pieces'] {
  return ({ analysis, nowMs }) => write(analysis.overview(nowMs(), { charts: false }), everyDevice(analysis));
}

export const DOWNLOADS: Record<string, Download> = {
  report: { type: JSON_TYPE, pieces: fromReport(reportJsonPieces) },
  'report.csv': {
    type: 'text/csv; charset=utf-8',
    fileName: 'chirpmeter-report.csv',
    pieces: fromReport(reportCsvPieces),
  },
  'report.geojson': {
    type: 'application/geo+json',
    fileName: 'chirpmeter-report.geojson',
    pieces: fromReport(reportGeoJsonPieces),
  },
  'uplinks.pcap': {
    type: 'application/vnd.tcpdump.pcap',
    fileName: 'chirpmeter-uplinks.pcap',
    pieces: pcapRecords,
  },
  'report.html': {
    type: 'text/html; charset=utf-8',
    fileName: 'chirpmeter-report.html',
    pieces: (backend) =>
      htmlReportPieces(backend.analysis, { simulated: backend.simulated, nowMs: backend.nowMs() }),
  },
  uplinks: { type: 'application/x-ndjson', fileName: 'chirpmeter-uplinks.ndjson', pieces: uplinkLines },
};
