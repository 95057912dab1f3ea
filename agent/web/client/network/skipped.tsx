import type { JSX } from 'preact';
import type { Overview } from '../../../analysis/report';
import { count } from '../format';
import { Card } from '../parts/card';
import { type Column, Table } from '../parts/table';

export function Skipped({
  overview: { skipped, skippedDetail },
}: {
  overview: Overview;
}): JSX.Element | null {
  const reasons = Object.keys(skipped).sort();
  if (reasons.length === 0) return null;
  const columns: Column<string>[] = [
    { title: 'Reason', cell: (reason) => <span class="id">{reason}</span> },
    { title: 'Count', cell: (reason) => count(skipped[reason] ?? null) },
    { title: 'Latest', text: true, cell: (reason) => skippedDetail[reason] },
  ];
  return (
    <Card
      title="Skipped input"
      note="What came in and gave no verified frame. Nothing is dropped without a count."
    >
      <Table class="wordy" label="Skipped input" columns={columns} rows={reasons} />
    </Card>
  );
}
