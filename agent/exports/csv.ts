// The report as one flat table: a row for each SF of each site, then of each device.
import { stringify } from 'csv-stringify/sync';
import type { DeviceReport, Overview, Prediction, Report, SurveyReport, Verdict } from '../analysis/report';
import { SPREADING_FACTORS } from '../domain/region';

const COLUMNS = [
  'kind',
  'device',
  'name',
  'site',
  'run',
  'latitude',
  'longitude',
  'distance_m',
  'sf',
  'sent',
  'received',
  'loss',
  'loss_low',
  'loss_high',
  'snr_mean_db',
  'rssi_mean_dbm',
  'predicted_delivery',
  'predicted_low',
  'predicted_high',
  'airtime_ms',
  'verdict',
  'verdict_sf',
  'all_sent',
  'all_received',
] as const;

type Cell = string | number | null | undefined;
type Row = Partial<Record<(typeof COLUMNS)[number], Cell>>;

interface AtSf {
  sent: number | null;
  received: number;
  snrMean: number | null;
  rssiMean: number | null;
  predicted: Prediction | null;
  airtimeMs: number | null;
}

/** A spreadsheet runs text that starts like a formula. Negative numbers must stay numbers. */
function asText(text: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text;
}

function linesOf(rows: Row[]): string {
  // A spreadsheet that splits at semicolons or tabs could otherwise find a formula inside a name.
  return stringify(rows, { columns: [...COLUMNS], quoted_match: /[;\t\r]/, cast: { string: asText } });
}

function cellsAt(
  sf: number,
  at: AtSf,
  link: { verdict: Verdict; sent: number | null; received: number },
): Row {
  return {
    sf,
    sent: at.sent,
    received: at.received,
    loss: at.sent ? (at.sent - at.received) / at.sent : null,
    snr_mean_db: at.snrMean,
    rssi_mean_dbm: at.rssiMean,
    predicted_delivery: at.predicted?.delivery,
    predicted_low: at.predicted?.low,
    predicted_high: at.predicted?.high,
    airtime_ms: at.airtimeMs,
    verdict: link.verdict.status,
    verdict_sf: link.verdict.sf,
    all_sent: link.sent,
    all_received: link.received,
  };
}

function siteRows(survey: SurveyReport): Row[] {
  return SPREADING_FACTORS.map((sf) => ({
    kind: 'site',
    device: survey.device,
    name: survey.name,
    site: survey.site,
    run: survey.run,
    latitude: survey.position?.latitude,
    longitude: survey.position?.longitude,
    distance_m: survey.distanceM,
    ...cellsAt(sf, survey.sf[sf], survey),
    loss_low: survey.sf[sf].perLow,
    loss_high: survey.sf[sf].perHigh,
  }));
}

function deviceRows(device: DeviceReport): Row[] {
  return SPREADING_FACTORS.map((sf) => ({
    kind: 'device',
    device: device.id,
    name: device.name,
    latitude: device.position?.latitude,
    longitude: device.position?.longitude,
    ...cellsAt(sf, device.sf[sf], device),
  }));
}

/** A piece for each site and device, so that a live agent can do other work in between. */
export function* reportCsvPieces(overview: Overview, devices: Iterable<DeviceReport>): Iterable<string> {
  yield `${COLUMNS.join(',')}\n`;
  for (const survey of overview.surveys) yield linesOf(siteRows(survey));
  for (const device of devices) yield linesOf(deviceRows(device));
}

export function reportCsv(report: Report): string {
  return [...reportCsvPieces(report, report.devices)].join('');
}
