import { basename } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { Analysis } from '../../analysis/analysis';
import type { Estimate, Report, WhatIf } from '../../analysis/report';
import { readDevicesFile } from '../../devices';
import { parseDurationMs } from '../../domain/duration';
import { UsageError } from '../../domain/errors';
import { REGIONS, type RegionName, parseRegion } from '../../domain/region';
import { reportCsvPieces } from '../../exports/csv';
import { reportGeoJsonPieces } from '../../exports/geojson';
import { Network } from '../../network/network';
import { type ColumnOverrides, parseColumnOverride } from '../../sources/files/table/columns';
import { DATE_ORDERS, type DateOrder } from '../../sources/files/table/dates';
import { parseEncoding } from '../../sources/files/text';
import { readFiles } from '../../sources/read-files';
import { htmlReportPieces } from '../../web/html-report';
import { addExamples, integerBetween, jsonOption, numberValue } from '../options';
import { printResult, startProgress, warn } from '../output';
import { captured } from '../report/capture';
import { openFrames } from '../report/open-frames';
import { STANDARD_OUTPUT, checkOutputs, writePieces } from '../report/output-file';
import { readableReport } from '../report/readable';
import { USUAL_REGION, findRegion } from '../report/region';

interface Options {
  devices?: string;
  region?: RegionName;
  target?: number;
  column?: ColumnOverrides;
  encoding?: string;
  dateOrder?: DateOrder;
  extraDevices?: number;
  interval?: number;
  powerDb?: number;
  receiver?: WhatIf['receiver'];
  html?: string;
  csv?: string;
  geojson?: string;
  pcap?: string;
  json?: boolean;
}

function targetValue(text: string): number {
  const number = numberValue(text.replace(/\s*%$/, ''));
  const target = number > 1 || text.endsWith('%') ? number / 100 : number;
  if (!(target > 0 && target < 1))
    throw new InvalidArgumentError('Give a share below 100 %, such as 0.95 or 95%.');
  return target;
}

function intervalValue(text: string): number {
  const seconds = parseDurationMs(text) / 1000;
  if (seconds < 1 || seconds > 365 * 86_400) throw new InvalidArgumentError('Give a time from 1s to 365d.');
  return seconds;
}

function powerValue(text: string): number {
  const db = numberValue(text.replace(/\s*dB$/i, ''));
  if (Math.abs(db) > 60) throw new InvalidArgumentError('Give a change from -60 to 60 dB.');
  return db;
}

async function analyse(files: string[], options: Options): Promise<Analysis> {
  const { region: given, target, encoding, dateOrder, column: columns, pcap } = options;
  const devices = options.devices ? readDevicesFile(options.devices) : [];
  const bar = startProgress('Reading');
  try {
    const read = readFiles(files, {
      region: given ?? USUAL_REGION,
      encoding,
      dateOrder,
      columns,
      warn,
      progress: bar.update,
    });
    const { region, batches } = given ? { region: given, batches: read } : await findRegion(read);
    const analysis = new Analysis({ region, target });
    for await (const batch of openFrames(
      pcap ? captured(batches, pcap) : batches,
      new Network({ region, devices }),
    )) {
      for (const observation of batch) analysis.add(observation);
    }
    return analysis;
  } finally {
    bar.finish();
  }
}

function estimateWhatIf(analysis: Analysis, report: Report, options: Options): Estimate[] {
  const { extraDevices, interval: intervalS, powerDb, receiver } = options;
  if ((extraDevices ?? powerDb ?? receiver) === undefined) return [];
  const devices = report.devices.filter(({ site }) => site === null);
  return [...report.surveys.map(({ key }) => key), ...devices.map(({ id }) => id)].flatMap(
    (id) => analysis.estimate(id, { extraDevices, intervalS, powerDb, receiver }) ?? [],
  );
}

async function run(files: string[], options: Options): Promise<void> {
  const { html, csv, geojson, pcap, json } = options;
  const outputs = [html, csv, geojson, pcap].filter((path) => path !== undefined);
  const printsFile = outputs.includes(STANDARD_OUTPUT);
  if (printsFile && json)
    throw new UsageError('--json and a file named - both take standard output; drop one.');
  if (options.interval !== undefined && options.extraDevices === undefined) {
    throw new UsageError('--interval is that of the further devices; give --extra-devices too.');
  }
  checkOutputs(outputs, [...files, options.devices ?? []].flat());

  const analysis = await analyse(files, options);
  const report = analysis.report();
  const whatIf = estimateWhatIf(analysis, report, options);
  if (html) writePieces(html, htmlReportPieces(analysis, { sources: files.map((path) => basename(path)) }));
  if (csv) writePieces(csv, reportCsvPieces(report, report.devices));
  if (geojson) writePieces(geojson, reportGeoJsonPieces(report, report.devices));
  const result = whatIf.length > 0 ? { ...report, whatIf } : report;
  if (!printsFile) printResult(json, result, () => readableReport(report, whatIf));
}

export function define(command: Command): void {
  command
    .addHelpText(
      'after',
      `
Reads the JSON of ChirpStack, The Things Stack, Helium and Chirpmeter, packet
forwarder and Basics Station logs, pcap, and CSV with a row for each frame or
with totals for each site. docs/logs.md has the column names.`,
    )
    .argument(
      '<files...>',
      'logs, CSV tables, captures or folders of them, gzipped or not; - is standard input',
    )
    .option('--devices <file>', "keys, to verify and decrypt a gateway's frames")
    .option('--region <name>', `${REGIONS.join(', ')}; found from the frequencies by default`, parseRegion)
    .option('--target <share>', 'the delivery at which a link counts as working (default: 0.9)', targetValue)
    .optionsGroup('Reading tables:')
    .option(
      '--column <name=title>',
      'say which column is which, such as fcnt=Sequence; repeatable',
      (text, known?: ColumnOverrides) => ({ ...known, ...parseColumnOverride(text) }),
    )
    .option('--encoding <name>', 'such as windows-1250; found from the content by default', parseEncoding)
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2026').choices(DATE_ORDERS))
    .optionsGroup('What if:')
    .option('--extra-devices <n>', 'this many more devices shared the gateway', integerBetween(0, 1_000_000))
    .option('--interval <time>', 'and each sent this often, such as 10m', intervalValue)
    .option('--power-db <dB>', 'the devices sent with this much more power; -6 is 6 dB less', powerValue)
    .addOption(
      new Option('--receiver <kind>', 'the gateway decoded one frame of a collision, or several').choices([
        'single-capture',
        'multi-capture',
      ]),
    )
    .optionsGroup('Output (a file named - is standard output):')
    .option('--html <file>', 'write the report as one page')
    .option('--csv <file>', 'write a row for each SF of each site and device')
    .option('--geojson <file>', 'write the sites, devices and gateways that have a position')
    .option('--pcap <file>', 'write the frames for Wireshark')
    .addOption(jsonOption())
    .action(run);
  addExamples(
    command,
    'report uplinks.ndjson.gz --html report.html',
    'report forwarder.log --devices devices.json --extra-devices 500',
    'report walk.csv --column fcnt=Nr --date-order day-first',
  );
}
