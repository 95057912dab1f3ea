// The report for a terminal: verdicts first, then the evidence, then what was left out.
import type {
  DeviceReport,
  Estimate,
  Prediction,
  Report,
  SurveyReport,
  Verdict,
} from '../../analysis/report';
import { formatDuration } from '../../domain/duration';
import { SPREADING_FACTORS } from '../../domain/region';
import { type Cell, formatTable, percent, printable } from '../output';

const MAX_LISTED = 50;
const MAX_DETAILED = 5;
const WIDTH = 100;

const SF_TITLES = SPREADING_FACTORS.map((sf) => `SF${sf}`);
const STATUS_ORDER: Verdict['status'][] = ['fails', 'unsure', 'works'];
const CAUSES = {
  weakSignal: 'weak signal',
  collisions: 'collisions',
  outage: 'outage',
  unexplained: 'unexplained',
};

function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

function wrap(text: string): string {
  return printable(text)
    .replace(new RegExp(`(.{1,${WIDTH}})(?: +|$)`, 'g'), '$1\n')
    .trimEnd();
}

function interval(predicted: Prediction | null): string | null {
  if (predicted === null) return null;
  const { delivery, low, high } = predicted;
  return `${percent(delivery, 0)} (${Math.floor(100 * low)}-${Math.ceil(100 * high)})`;
}

function deviceLabel({ id, name, trust }: DeviceReport): string {
  return `${name === null || name === id ? id : `${name} (${id})`}${trust === 'unverified' ? ' *' : ''}`;
}

function siteLabel(survey: SurveyReport, { surveys }: Report): string {
  const severalNodes = surveys.some(({ device }) => device !== survey.device);
  const severalRuns = surveys.some(
    (other) => other !== survey && other.device === survey.device && other.site === survey.site,
  );
  const parts = [severalNodes && (survey.deviceName ?? survey.device), survey.name ?? `site ${survey.site}`];
  return [...parts, severalRuns && `run ${survey.run}`].filter(Boolean).join(', ');
}

function verdictCells(link: SurveyReport | DeviceReport): Cell[] {
  const { verdict, received, sent } = link;
  const measured = percent(sent ? received / sent : null);
  return [
    verdict.headline,
    interval(verdict.predicted),
    received,
    sent,
    measured,
    sent === null ? null : verdict.cause && CAUSES[verdict.cause],
  ];
}

const VERDICT_TITLES = ['Verdict', 'Predicted', 'Received', 'Sent', 'Delivered', 'Main loss'];

function more(total: number, noun: string): string[] {
  return total > MAX_LISTED
    ? [`${counted(total - MAX_LISTED, `more ${noun}`)} in --csv, --json and --html.`]
    : [];
}

function summary({ devices, surveys, target, totals }: Report): string {
  const verdicts = (surveys.length > 0 ? surveys : devices).map(({ verdict }) => verdict.status);
  if (verdicts.length === 0) return 'No uplink of any device was found.';
  const [fails, unsure, works] = STATUS_ORDER.map(
    (status) => verdicts.filter((one) => one === status).length,
  );
  const rest = [fails && `${fails} cannot`, unsure && `${unsure} uncertain`].filter(Boolean).join(', ');
  const { firstSeenMs, lastSeenMs } = totals;
  const period =
    firstSeenMs === null || lastSeenMs === null
      ? ''
      : `\n${counted(totals.received, 'frame')} in ${formatDuration(lastSeenMs - firstSeenMs)}, from ${new Date(firstSeenMs).toISOString().slice(0, 16).replace('T', ' ')} UTC.`;
  const noun = surveys.length > 0 ? 'site' : 'device';
  return `${works} of ${counted(verdicts.length, noun)} can deliver ${+(100 * target).toFixed(2)} % of frames${rest && `; ${rest}`}.${period}`;
}

function siteSections(report: Report): string[] {
  const surveys = report.surveys.slice(0, MAX_LISTED);
  if (surveys.length === 0) return [];
  const lossRow = (survey: SurveyReport): Cell[] => [
    siteLabel(survey, report),
    survey.distanceM === null ? null : Math.round(survey.distanceM),
    ...SPREADING_FACTORS.map((sf) => percent(survey.sf[sf].per, 0)),
    survey.signal?.snrMedianDb.toFixed(1) ?? null,
    survey.state,
  ];
  return [
    formatTable(
      ['Site', ...VERDICT_TITLES],
      surveys.map((survey) => [siteLabel(survey, report), ...verdictCells(survey)]),
    ),
    formatTable(['Frames lost', 'Metres', ...SF_TITLES, 'Fitted SNR dB', 'Run'], surveys.map(lossRow)),
    ...more(report.surveys.length, 'site'),
    ...(report.pathLoss ? [wrap(report.pathLoss.summary)] : []),
  ];
}

function deviceDetail(device: DeviceReport): string {
  const rows = SPREADING_FACTORS.map((sf) => {
    const { predicted, received, snrMean, rssiMean, airtimeMs, allowed } = device.sf[sf];
    const means = [snrMean?.toFixed(1) ?? null, rssiMean?.toFixed(1) ?? null, airtimeMs?.toFixed(0) ?? null];
    return [`SF${sf}${allowed ? '' : ' (not in region)'}`, interval(predicted), received, ...means];
  });
  const facts = [
    device.restarts > 0 && counted(device.restarts, 'restart'),
    device.repeats > 0 && `${counted(device.repeats, 'repeat')} counted once`,
    device.lostInOutages > 0 && `${counted(device.lostInOutages, 'frame')} lost in outages`,
  ].filter(Boolean);
  const channels = device.channels.map(
    ({ frequencyHz, received, poor }) => `${frequencyHz / 1e6}: ${received}${poor ? ' (poor)' : ''}`,
  );
  return [
    wrap(
      `${deviceLabel(device)}: ${device.verdict.why}${facts.length > 0 ? ` Seen: ${facts.join(', ')}.` : ''}`,
    ),
    formatTable(['', 'Predicted', 'Received', 'SNR dB', 'RSSI dBm', 'Airtime ms'], rows),
    ...(channels.length > 1 ? [wrap(`Frames per channel, MHz: ${channels.join(', ')}`)] : []),
  ].join('\n');
}

function deviceSections({ devices }: Report): string[] {
  if (devices.length === 0) return [];
  const rank = ({ verdict }: DeviceReport): number => STATUS_ORDER.indexOf(verdict.status);
  const listed = devices
    .toSorted((a, b) => rank(a) - rank(b) || (a.delivery ?? 1) - (b.delivery ?? 1))
    .slice(0, MAX_LISTED);
  const unverified = listed.some(({ trust }) => trust === 'unverified');
  return [
    formatTable(
      ['Device', ...VERDICT_TITLES],
      listed.map((device) => [deviceLabel(device), ...verdictCells(device)]),
    ) + (unverified ? '\n* Unverified: known by its address alone. Give its keys with --devices.' : ''),
    ...more(devices.length, 'device'),
    // A test node's evidence is in its sites.
    ...listed
      .filter(({ site }) => site === null)
      .slice(0, MAX_DETAILED)
      .map(deviceDetail),
  ];
}

function whatIfSections(report: Report, estimates: Estimate[]): string[] {
  if (estimates.length === 0) return [];
  const rows = estimates.slice(0, MAX_LISTED).map(({ id, name, verdict, sf }) => {
    const survey = report.surveys.find(({ key }) => key === id);
    const label = survey ? siteLabel(survey, report) : (name ?? id);
    return [
      label,
      verdict.headline,
      ...SPREADING_FACTORS.map((one) => percent(sf[one]?.delivery ?? null, 0)),
    ];
  });
  return [formatTable(['What if', 'Verdict', ...SF_TITLES], rows), ...more(estimates.length, 'estimate')];
}

function leftOutSections({ skipped, skippedDetail }: Report): string[] {
  const rows = Object.entries(skipped).map(([reason, count]) => [reason, count, skippedDetail[reason] ?? '']);
  return rows.length === 0 ? [] : [formatTable(['Left out', 'Count', ''], rows)];
}

export function readableReport(report: Report, whatIf: Estimate[]): string {
  return [
    summary(report),
    ...siteSections(report),
    ...deviceSections(report),
    ...whatIfSections(report, whatIf),
    ...leftOutSections(report),
  ].join('\n\n');
}
