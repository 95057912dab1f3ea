// Links that share a channel, against a simulation that looks at every overlap.
import t from 'tap';
import { judge, simulateCondition, summarise } from '../bench/accuracy/known-truth';
import { mean } from '../bench/accuracy/measures';
import { near } from '../support/near';
import { AIRTIME_S, FADINGS, simulateNetwork } from '../support/synthetic-network';
import { analyse } from './support';

const network = (load, count = 100) => simulateNetwork({ seed: 7, count, frames: 100, load, fading: 'rice' });
const meanAtOwnSf = (analysis, links, whatIf) =>
  mean(links.map(({ id, sf }) => analysis.estimate(id, whatIf).sf[sf].delivery));

for (const [load, frames] of [
  ['light', 10],
  ['heavy', 100],
]) {
  t.test(`${frames} frames a link at ${load} load, under five fading laws`, async (t) => {
    const networks = Object.keys(FADINGS).map((fading, seed) =>
      judge(simulateCondition({ seed, frames, load, fading })),
    );
    const { covered, collided, estimated } = summarise(networks);
    near(t, covered, 90, 5, 'coverage of the 90 % intervals');
    near(t, estimated, collided, 3, 'collision share');
  });
}

t.test('the load includes the frames that collisions hid', async (t) => {
  const { uplinks, links, periodS } = network(1);
  const [channel] = analyse(uplinks).overview().load.channels;
  const heardS = uplinks.reduce((total, { sf }) => total + AIRTIME_S[sf], 0);
  const collidedS = links.reduce((total, { sf, collided }) => total + collided.length * AIRTIME_S[sf], 0);
  near(t, channel.duty, heardS / (100 * periodS), 0.03, 'duty');
  near(t, channel.load, (heardS + collidedS) / (100 * periodS), 0.06, 'load');
});

t.test('a device does not collide with itself', async (t) => {
  const [channel] = analyse(network(0.1, 1).uplinks).overview().load.channels;
  t.match(channel, { delivery: 1, load: channel.duty });
});

t.test('what if 500 more devices came', async (t) => {
  // One seed gives the same links at both loads, so six times the load stands for six times the devices.
  const [now, then] = [network(0.15), network(0.9)];
  const analysis = analyse(now.uplinks);
  const truth = mean(then.links.map((link) => then.truth(link)[link.sf]));
  t.ok(meanAtOwnSf(analysis, now.links, {}) > truth + 0.06, 'it makes a difference');
  near(t, meanAtOwnSf(analysis, now.links, { extraDevices: 500 }), truth, 0.03);
  near(t, meanAtOwnSf(analysis, now.links, { extraDevices: 250, intervalS: now.periodS / 2 }), truth, 0.03);
});

t.test('what if the gateway decoded several frames at once', async (t) => {
  const { uplinks, links } = network(1);
  const analysis = analyse(uplinks);
  const withoutCollisions = network(1e-4);
  const ceiling = mean(withoutCollisions.links.map((link) => withoutCollisions.truth(link)[link.sf]));
  const [single, multi] = [{}, { receiver: 'multi-capture' }].map((whatIf) =>
    meanAtOwnSf(analysis, links, whatIf),
  );
  t.ok(multi > single + 0.05 && multi < ceiling + 0.02, `${single} < ${multi} < ${ceiling}`);
});

t.test('the devices that fit are those at which collisions take the rest', async (t) => {
  const { load } = analyse(network(0.3).uplinks).overview();
  const full = network((0.3 * load.devicesAtTarget) / 100);
  const collided = full.links.reduce((total, link) => total + link.collided.length, 0);
  t.equal(load.activeDevices, 100);
  near(t, collided / (collided + full.uplinks.length), 0.1, 0.025);
});

t.test('frames that belong to no known device still count as load', async (t) => {
  const { uplinks, links } = network(1);
  const { id } = links.toSorted((a, b) => b.collided.length - a.collided.length)[0];
  const device = analyse(
    uplinks.map((one) => (one.id === id ? one : { ...one, id: null, fCnt: null })),
  ).device(id);
  t.equal(device.verdict.cause, 'collisions');
  t.equal(analyse(uplinks.filter((one) => one.id === id)).device(id).loss.collisions, 0);
});
