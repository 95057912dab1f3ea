// Real links: delivery at SFs whose frames the estimator was not shown.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { root } from '../../support/project';
import { LIMIT_DB } from '../../support/synthetic-network';
import { analyse, coversSample, mean, meanError, points, readAll } from './measures';

function summary(cases) {
  return {
    cases: cases.length,
    error: points(meanError(cases)),
    covered: points(mean(cases.map(({ covered }) => covered))),
  };
}

function judged({ predicted }, { sent, received }) {
  const truth = received / sent;
  return { truth, predicted: predicted.delivery, covered: coversSample(predicted, truth, sent) };
}

/** SF12 frames in, SF7 to SF11 out. The baseline is the share of sent frames seen above the SF's limit. */
export async function lyon(folder) {
  const uplinks = await readAll(join(folder, 'lyon/sf12-uplinks.csv'));
  const analysis = analyse(uplinks);
  const rows = parse(readFileSync(join(folder, 'lyon/delivery.csv')), { columns: true, cast: true });
  const cases = rows
    .filter(({ sf }) => sf < 12)
    .map((row) => {
      const id = analysis.deviceIds().find((known) => known.toLowerCase() === row.device.toLowerCase());
      const device = analysis.device(id, { charts: false });
      const above = uplinks.filter((one) => one.id === id && one.receptions[0].snrDb >= LIMIT_DB[row.sf]);
      return { ...judged(device.sf[row.sf], row), baseline: above.length / device.sent };
    });
  return { ...summary(cases), baseline: points(meanError(cases, 'baseline')) };
}

/** Each SF of the sites that were heard, from the site's other five. The baseline is the mean of its neighbours. */
export async function caparica() {
  const rows = await readAll(join(root, 'test/reference/caparica-campaign.csv'));
  const heard = rows.filter((row) => rows.some(({ site, received }) => site === row.site && received > 0));
  const cases = heard.map((row) => {
    const others = heard.filter((other) => other.site === row.site && other !== row);
    const neighbours = others.filter(({ sf }) => Math.abs(sf - row.sf) === 1);
    const [survey] = analyse(others).overview().surveys;
    return {
      ...judged(survey.sf[row.sf], row),
      baseline: mean(neighbours.map(({ received, sent }) => received / sent)),
    };
  });
  return { ...summary(cases), baseline: points(meanError(cases, 'baseline')) };
}
