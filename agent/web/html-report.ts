// The report as one file: the page's own code and styles, the answers that it would ask the agent
// for, and its text and tables drawn beforehand for viewers that run no scripts.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Analysis } from '../analysis/analysis';
import { reportCsv } from '../exports/csv';
import { reportGeoJson } from '../exports/geojson';
import type { Snapshot } from './api';
import { bundleFolder, readBundled } from './assets';
import { DOCUMENT_END, documentStart, securityPolicy } from './document';
import { WHAT_IFS } from './what-ifs';

export interface HtmlReportOptions {
  title?: string;
  /** The names of the files that were read. */
  sources?: string[];
  simulated?: boolean;
  /** The present on the clock of the frames. Defaults to the latest time seen. */
  nowMs?: number;
}

/** These keep the report of a large network small enough to send. */
const MAX_DETAILED_DEVICES = 200;
const MAX_COMPARED_RUNS = 16;
const ROWS_PER_STEP = 20;

/** Pauses after each small step, so that a live agent can do other work in between. */
function* takeSnapshot(analysis: Analysis, options: HtmlReportOptions): Generator<string, Snapshot> {
  const snapshot: Snapshot = {
    version: 1,
    title: options.title ?? null,
    sources: options.sources ?? [],
    createdMs: Date.now(),
    simulated: options.simulated ?? false,
    overview: analysis.overview(options.nowMs),
    rows: [],
    details: [],
    comparisons: [],
    estimates: [],
    files: null,
  };
  for (let offset = 0; offset < snapshot.overview.totals.devices; offset += ROWS_PER_STEP) {
    snapshot.rows.push(...analysis.devices({ offset, limit: ROWS_PER_STEP }).devices);
    yield '';
  }
  const worstFirst = snapshot.rows.toSorted((a, b) => (a.delivery ?? 2) - (b.delivery ?? 2));
  for (const { id } of worstFirst.slice(0, MAX_DETAILED_DEVICES)) {
    const detail = analysis.device(id);
    if (detail !== null) snapshot.details.push(detail);
    yield '';
  }
  const keys = snapshot.overview.surveys.slice(-MAX_COMPARED_RUNS).map(({ key }) => key);
  for (const first of keys) {
    for (const second of keys) {
      const comparison = first === second ? null : analysis.compare(first, second);
      if (comparison !== null) snapshot.comparisons.push(comparison);
      yield '';
    }
  }
  const links = [...snapshot.overview.surveys.map(({ key }) => key), ...snapshot.details.map(({ id }) => id)];
  for (const id of links) {
    for (const whatIf of Object.values(WHAT_IFS)) {
      const answer = analysis.estimate(id, whatIf);
      if (answer !== null) snapshot.estimates.push({ question: { id, ...whatIf }, answer });
    }
    yield '';
  }
  if (snapshot.rows.length <= MAX_DETAILED_DEVICES) {
    const report = { ...snapshot.overview, devices: snapshot.details };
    snapshot.files = { csv: reportCsv(report), geoJson: reportGeoJson(report) };
  }
  return snapshot;
}

/** With `<` escaped, no name can end the script element that holds it. */
function embed(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}

function* embedSnapshot({ rows, details, ...rest }: Snapshot): Iterable<string> {
  yield `<script type="application/json" id="snapshot">${embed(rest).slice(0, -1)}`;
  for (const [name, items] of Object.entries({ rows, details })) {
    yield `,"${name}":[`;
    for (const [index, item] of items.entries()) yield (index === 0 ? '' : ',') + embed(item);
    yield ']';
  }
  yield '}</script>\n';
}

function hashSource(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

export function* htmlReportPieces(analysis: Analysis, options: HtmlReportOptions = {}): Iterable<string> {
  const snapshot = yield* takeSnapshot(analysis, options);
  const style = readBundled('style.css').toString();
  const script = readBundled('report.js').toString();
  const policy = securityPolicy(`script-src ${hashSource(script)}`, `style-src ${hashSource(style)}`);
  yield documentStart(
    options.title ?? 'LoRaWAN link report',
    `<meta http-equiv="Content-Security-Policy" content="${policy}">\n<style>${style}</style>`,
  );
  const { prerender } = require(join(bundleFolder, 'prerender.js')) as { prerender(of: Snapshot): string };
  yield `<div id="app" class="unscripted">${prerender(snapshot)}</div>\n`;
  yield* embedSnapshot(snapshot);
  yield `<script>${script}</script>\n`;
  yield `<script type="text/plain" id="licences">\n${readBundled('licences.txt').toString()}</script>\n`;
  yield DOCUMENT_END;
}
