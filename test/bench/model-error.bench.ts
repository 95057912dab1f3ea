// How far the model is from what was worked out without it: SciPy's values, and the event simulator.
import { formatTable, percent } from '../../agent/cli/output';
import { CASE_NAMES, compare } from '../support/model-against-simulator';
import { REFERENCE_FILES, referenceErrors } from '../support/model-reference';

const DEVICES = 50_000;
const FRAMES_PER_DEVICE = 4;

const points = (share) => (100 * share).toFixed(2);

async function main() {
  const references = REFERENCE_FILES.map((name) => {
    const errors = referenceErrors(name).map(({ error }) => error);
    return [`${name}.csv`, errors.length, Math.max(...errors).toExponential(1)];
  });
  console.log(formatTable(['Against SciPy', 'Scenarios', 'Largest error (target 1e-6)'], references));

  const rows = [];
  for (const name of CASE_NAMES) {
    const { simulated, model, error, worstSf, worstCause } = await compare(name, DEVICES, FRAMES_PER_DEVICE);
    rows.push([name, percent(simulated), percent(model), ...[error, worstSf, worstCause].map(points)]);
  }
  const header = ['Against the simulator', 'Simulated', 'Model', 'Error', 'Worst SF', 'Worst cause'];
  console.log(`\n${formatTable(header, rows)}`);
  console.log(
    `Errors are in percentage points, and include the sampling noise of ${DEVICES} devices that send ${FRAMES_PER_DEVICE} frames each.`,
  );
}

void main();
