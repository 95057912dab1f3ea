// Expected values of the disc model, all computed with SciPy and none with this project's code.
//
// model-corners.csv covers the ends of every range, by other methods than model.wasm's:
// - multi-capture with fading: inversion of the characteristic function along the ray at 45 degrees, by the
//   trapezoid rule in ln t, with the access law summed term by term;
// - multi-capture without fading: the interference's law by FFT convolution on grids of 2^17 cells, one for
//   each two nepers of wanted power. This is good to about 1e-7, so these rows give the success only;
// - single-capture: direct quadrature of its integral.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { evaluateModel } from '../../agent/planning';
import { root } from './project';

export const REFERENCE_FILES = ['multi-capture', 'network', 'single-capture', 'model-corners'];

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
