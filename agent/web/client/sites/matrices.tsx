// A row for each site and a column for each SF.
import type { ComponentChildren, JSX } from 'preact';
import type { SurveySf } from '../../../analysis/report';
import { SPREADING_FACTORS } from '../../../domain/region';
import { UNKNOWN, decimal, estimated, percent, percentRange } from '../format';
import type { Site } from '../names';
import { Card } from '../parts/card';
import { type Column, Table } from '../parts/table';
import { SiteLink } from './site-list';

interface MatrixProps {
  title: string;
  note: string;
  sites: Site[];
  cell: (at: SurveySf) => ComponentChildren;
  cellClass?: (at: SurveySf) => string;
}

function Matrix({ title, note, sites, cell, cellClass }: MatrixProps): JSX.Element {
  const columns: Column<Site>[] = [
    { title: 'Site', cell: (site) => <SiteLink site={site} /> },
    ...SPREADING_FACTORS.map((sf) => ({
      title: `SF${sf}`,
      cell: (site: Site) => cell(site.sf[sf]),
      cellClass: (site: Site) => cellClass?.(site.sf[sf]) ?? '',
    })),
  ];
  return (
    <Card title={title} note={note}>
      <Table
        class={cellClass ? 'matrix shaded' : 'matrix'}
        label={title}
        columns={columns}
        rows={sites}
        keyOf={({ key }) => key}
      />
    </Card>
  );
}

function lossCell({ per, perLow, perHigh, predicted }: SurveySf): JSX.Element {
  return (
    <>
      <b>{percent(per)}</b> {per !== null && <span class="interval">{percentRange(perLow, perHigh)}</span>}{' '}
      {predicted && (
        <small>
          <span class="word">predicted </span>
          {estimated(1 - predicted.delivery)}
        </small>
      )}
    </>
  );
}

export function LossMatrix({ sites, target }: { sites: Site[]; target: number }): JSX.Element {
  // Five frames in fifty must count as meeting a target of 0.9, whatever floating point makes of it.
  const shade = ({ per }: SurveySf): string =>
    per === null || per <= 1 - target + 1e-9 ? '' : `loss-${Math.ceil(per * 4)}`;
  return (
    <Matrix
      title="Loss per site and SF"
      note={`Frames lost, with a 90% interval, and under it the predicted loss. Shaded where more than ${percent(1 - target)} were lost.`}
      sites={sites}
      cell={lossCell}
      cellClass={shade}
    />
  );
}

export function SignalMatrices({ sites }: { sites: Site[] }): JSX.Element {
  const note = `Of the frames that arrived; ${UNKNOWN} where none did.`;
  return (
    <div class="columns wide">
      <Matrix title="Mean SNR, dB" note={note} sites={sites} cell={({ snrMean }) => decimal(snrMean)} />
      <Matrix title="Mean RSSI, dBm" note={note} sites={sites} cell={({ rssiMean }) => decimal(rssiMean)} />
    </div>
  );
}
