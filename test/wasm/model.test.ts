import t from 'tap';
import { wasmBytes } from '../../agent/wasm/load';
import { loadModel } from '../../agent/wasm/model-node';
import { near } from '../support/near';

const model = loadModel();
const { formulas } = model;
const SFS = [7, 8, 9, 10, 11, 12];

t.test("the link budget matches the thesis' tables", async (t) => {
  const rates = (bandwidthHz, codewordBits) =>
    SFS.map((sf) => Math.round(formulas.bitRateBps(sf, bandwidthHz, codewordBits)));
  t.same(rates(125e3, 5), [5469, 3125, 1758, 977, 537, 293]);
  t.same(rates(125e3, 8), [3418, 1953, 1099, 610, 336, 183]);
  t.same(rates(500e3, 5), [21875, 12500, 7031, 3906, 2148, 1172]);
  t.same(SFS.map(formulas.thesisThresholdDb), [-6, -9, -12, -15, -17.5, -20]);
  t.same(SFS.map(formulas.snrLimitDb), [-7.5, -10, -12.5, -15, -17.5, -20]);
  near(t, formulas.processingGainDb(7, 5), 10 * Math.log10(125_000 / 5468.75), 1e-9);
  near(t, formulas.noiseFloorDbm(125e3, 0), -122.961 - 0.07, 0.001);
  near(t, formulas.sensitivityDbm(12, 125e3, 6), -137, 0.05);
  near(t, formulas.erpDbm(formulas.eirpDbm(14, 2.15)), 14, 1e-12);
  near(t, formulas.pathGainDb(999, 2, 868e6), -91.218, 0.001, 'free space at 1 km');
});

t.test('special functions match SciPy', async (t) => {
  near(t, formulas.normalCdf(-1.3), 0.09680048458561036, 1e-15);
  near(t, formulas.normalCdf(1.3), 0.9031995154143897, 1e-15);
  near(t, formulas.normalCdf(-8), 6.22096057427174e-16, 1e-24);
  near(t, formulas.gammaTail(0.001, 2.1), 4.2682612024638863e-5, 1e-16);
  near(t, formulas.gammaTail(0.45, 1), 0.13808559510873206, 1e-13);
  near(t, formulas.gammaTail(99, 110), 0.1356072268796638, 1e-12);
});

t.test('Erlang B matches the traffic tables', async (t) => {
  near(t, formulas.erlangB(3.128, 8), 0.01, 2e-5);
  near(t, formulas.erlangB(11.544, 16), 0.05, 1e-4);
  t.equal(formulas.erlangB(0, 8), 0);
});

t.test('the matrices have the wanted SF in their rows', async (t) => {
  const row = (matrix, wanted) => SFS.map((other) => model.captureMarginDb(matrix, wanted, other));
  t.same(row('goursaud', 7), [6, -16, -18, -19, -19, -20]);
  t.same(row('goursaud', 12), [-36, -36, -36, -36, -36, 6]);
  t.same(row('flora', 9), [-15, -13, 1, -13, -14, -15]);
  t.same(row('orthogonal', 8), [-Infinity, 6, -Infinity, -Infinity, -Infinity, -Infinity]);
});

t.test('the module needs nothing from its host', async (t) => {
  t.same(WebAssembly.Module.imports(new WebAssembly.Module(wasmBytes('model'))), []);
});
