// Expected values of the disc model, all computed with SciPy and none with the product's code.
// reference/model-oracle.py wrote the last two files: the ends of every range, and its own "700 2".
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { evaluateModel } from '../../agent/planning';
import { root } from './project';

export const REFERENCE_FILES = [
  'multi-capture',
  'network',
  'single-capture',
  'model-corners',
  'model-random',
];

/** Each row's parameters, and the largest error among its figures. */
export function referenceErrors(name) {
  const rows = parse(readFileSync(join(root, 'test/reference', `${name}.csv`)), { columns: true });
  return rows.map((row) => {
    const parameters = {
      radius: row.radius_m,
      alpha: row.alpha,
      sigma: row.sigma,
      threshold: row.threshold_db,
      power: row.power_dbm,
      fading: row.fading,
      noise: row.noise,
      receiver: row.margin_db ? 'single-capture' : 'multi-capture',
      margin: row.margin_db,
      concurrent: row.concurrent,
      nodes: row.nodes,
      rate: row.rate,
      load: row.load,
    };
    const result = evaluateModel(parameters);
    const errors = [
      result.success - row.success,
      row.throughput ? result.framesPerBusySlot - row.frames_per_busy_slot : 0,
      row.throughput ? result.throughput - row.throughput : 0,
    ];
    return { parameters, error: Math.max(...errors.map(Math.abs)) };
  });
}
