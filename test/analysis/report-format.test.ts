import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readPage } from '../support/docs';
import { root } from '../support/project';

/** The list of devices on the page is no part of the report. */
const QUERY_TYPES = /export interface (DeviceQuery|DevicePage|WhatIf) \{[^]*?^\}/gm;

t.test('the manual names every field of the report', async (t) => {
  const folder = join(root, 'agent/analysis');
  const files = [
    'report.ts',
    ...readdirSync(join(folder, 'report-types')).map((file) => `report-types/${file}`),
  ];
  const types = files
    .map((file) => readFileSync(join(folder, file), 'utf8').replace(QUERY_TYPES, ''))
    .join('');
  const fields = new Set([...types.matchAll(/^ {2}(\w+)\??:/gm)].map(([, field]) => field));
  const page = readPage('docs/report-format.md');
  t.ok(fields.size > 100);
  t.same(
    [...fields].filter((field) => !page.includes(`\`${field}\``)),
    [],
  );
});
