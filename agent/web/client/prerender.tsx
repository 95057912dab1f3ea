// Runs in Node.js, so that a mail program's preview or a browser without scripts still shows the report.
import { renderToString } from 'preact-render-to-string';
import type { Snapshot } from '../api';
import { ReportApp } from './shell/report-app';

export function prerender(snapshot: Snapshot): string {
  return renderToString(<ReportApp snapshot={snapshot} exports={[]} />);
}
