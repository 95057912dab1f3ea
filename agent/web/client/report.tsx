// The one-file report's entry point. It replaces what was drawn beforehand, adding the charts and the map.
import { render } from 'preact';
import type { Snapshot } from '../api';
import type { ExportItem } from './shell/chrome';
import { ReportApp } from './shell/report-app';

function exportsOf({ files }: Snapshot): ExportItem[] {
  if (files === null) return [];
  const item = (name: string, use: string, text: string): ExportItem => ({
    name,
    use,
    href: URL.createObjectURL(new Blob([text])),
    fileName: `chirpmeter-report.${name.toLowerCase()}`,
  });
  return [
    item('CSV', 'Each site and device, per SF', files.csv),
    item('GeoJSON', 'Sites and gateways, for a GIS', files.geoJson),
  ];
}

const snapshot = JSON.parse(document.querySelector('#snapshot')?.textContent ?? '') as Snapshot;
const app = document.querySelector('#app') ?? document.body;
app.replaceChildren();
app.classList.remove('unscripted');
render(<ReportApp snapshot={snapshot} exports={exportsOf(snapshot)} />, app);
