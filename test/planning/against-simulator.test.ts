// The quick form of `npm run bench model-error`.
import t from 'tap';
import { CASE_NAMES, compare } from '../support/model-against-simulator';
import { near } from '../support/near';

/** Four standard deviations of a run this short. */
const TOLERANCE = 0.03;

for (const name of CASE_NAMES) {
  t.test(name, async (t) => {
    const { model, simulated, worstCause } = await compare(name, 4000, 3);
    near(t, model, simulated, TOLERANCE, 'delivery');
    near(t, worstCause, 0, TOLERANCE, 'the loss by each cause');
  });
}
