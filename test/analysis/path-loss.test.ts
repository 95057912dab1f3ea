import { join } from 'node:path';
import t from 'tap';
import { mean, readAll } from '../bench/accuracy/measures';
import { near } from '../support/near';
import { root } from '../support/project';
import { SFS, seededRandom } from '../support/synthetic-network';
import { analyse, fadingAround, range } from './support';

/** A site's table of totals: 50 frames at each SF. */
function totals(site, distanceM, meanDb) {
  const snrOf = fadingAround(meanDb, site, 2);
  return SFS.map((sf) => {
    const snrs = range(1, 50).flatMap((index) => snrOf(index, sf) ?? []);
    const snrMeanDb = snrs.length > 0 ? mean(snrs) : null;
    const place = { device: 'table', site, name: null, position: null, distanceM };
    return { kind: 'summary', ...place, sf, sent: 50, received: snrs.length, snrMeanDb, rssiMeanDbm: null };
  });
}

/** From 400 m to 10 km, with -12 dB at 1 km. */
function campaign(seed, sites, exponent, shadowingDb) {
  const random = seededRandom(seed);
  return range(1, sites).map((site) => {
    const decades = random.between(-0.4, 1);
    return totals(site, 1000 * 10 ** decades, -12 - 10 * exponent * decades + shadowingDb * random.normal());
  });
}

const fit = (sites) => analyse(sites.flat()).overview().pathLoss;

t.test('dead sites keep the fit from flattering the range', async (t) => {
  const sites = campaign(1, 200, 3, 5);
  const heard = sites.filter((rows) => rows.some(({ received }) => received > 0));
  const line = fit(sites);
  t.match(line, { sites: 200, deadSites: 200 - heard.length, distanceExplainsLittle: false });
  t.ok(line.deadSites > 60);
  near(t, line.exponent, 3, 0.35, 'exponent');
  near(t, line.snrAt1KmDb, -12, 1, 'SNR at 1 km');
  near(t, line.shadowingDb, 5, 0.8, 'shadowing');
  near(t, line.fadingDb, 2, 0.6, 'fading');
  t.ok(fit(heard).exponent < line.exponent - 0.4, 'without them the exponent is too low');
});

t.test("the exponent's interval holds the truth about nine times in ten", async (t) => {
  const lines = range(1, 40).map((seed) => fit(campaign(seed, 15, 3, 5)));
  const holding = lines.filter(({ exponentLow, exponentHigh }) => exponentLow < 3 && exponentHigh > 3).length;
  t.ok(holding >= 32, `${holding} of 40`);
  t.ok(mean(lines.map(({ exponentLow, exponentHigh }) => exponentHigh - exponentLow)) < 3);
});

t.test('it says when distance explains little', async (t) => {
  t.match(fit(campaign(2, 30, 0.3, 8)), {
    distanceExplainsLittle: true,
    summary: /^Distance explains little/,
  });
  const caparica = await readAll(join(root, 'test/reference/caparica-campaign.csv'));
  t.match(fit(caparica), { sites: 9, deadSites: 2, distanceExplainsLittle: true });
});

t.test('there is no fit without three heard sites at different distances', async (t) => {
  t.equal(fit([totals(1, 100, 0), totals(2, 900, -9), totals(3, 5000, -60)]), null);
  t.equal(fit([totals(1, 500, 0), totals(2, 500, -9), totals(3, 510, -4)]), null);
});
