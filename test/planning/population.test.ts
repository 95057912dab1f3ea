import t from 'tap';
import { predictPopulation } from '../../agent/planning';
import { near } from '../support/near';

const PLAIN = {
  channels: 1,
  fading: 'none',
  sigmaDb: 0,
  receiver: 'single-capture',
  interSf: 'goursaud',
  demodulators: null,
};
const link = (sf, meanSnrDb, framesPerSecond, airtimeS) => ({ sf, meanSnrDb, framesPerSecond, airtimeS });
const deliveries = (population) =>
  predictPopulation({ ...PLAIN, ...population }).map(({ delivery }) => delivery);

t.test('a strong frame survives weak ones, unless there is no capture', async (t) => {
  const links = [link(9, 0, 1, 0.2), link(9, 10, 0.5, 0.2)];
  const [weak, strong] = deliveries({ links, channels: 2 });
  near(t, weak, Math.exp(-0.4 * 0.75), 1e-9);
  near(t, strong, Math.exp(-0.4 * 0.25), 1e-9);
  near(t, deliveries({ links, channels: 2, receiver: 'no-capture' })[1], weak, 1e-9);
});

t.test('another SF harms when it is stronger than its matrix allows, for both airtimes', async (t) => {
  const links = [link(12, 12, 0.1, 1.5), link(7, 0, 0, 0.05)];
  near(t, deliveries({ links })[1], 1, 1e-9, 'Goursaud allows 20 dB');
  near(t, deliveries({ links, interSf: 'flora' })[1], Math.exp(-0.1 * 1.55), 1e-9, 'FLoRa allows 9 dB');
});

t.test('only frames that are heard hold a demodulator', async (t) => {
  const links = [link(7, 10, 20, 0.1), link(7, -30, 500, 0.1)];
  const [heard, unheard] = predictPopulation({ ...PLAIN, links, channels: 8, demodulators: 2 });
  near(t, heard.noDemodulator, 2 / (1 + 2 + 2), 1e-9);
  t.same(unheard, { delivery: 0, weakSignal: 1, noDemodulator: 0, collision: 0 });
});

t.test('under multi-capture, equal frames survive up to the count that the threshold bears', async (t) => {
  // 40 dB above the noise, a frame bears 5.6 times its power.
  const [delivery] = deliveries({ links: [link(7, 40, 4, 1)], receiver: 'multi-capture' });
  // Equal powers make the curve a staircase, which is the worst case for its interpolation.
  near(t, delivery, 0.78513, 0.02, 'Poisson(4) is at most 5');
});

t.test('under multi-capture and Rayleigh fading, the closed form holds', async (t) => {
  for (const [sf, threshold] of [
    [7, 10 ** -0.75],
    [12, 0.01],
  ]) {
    for (const [meanSnrDb, load] of [
      [-5, 0.1],
      [0, 3],
      [20, 5],
      [20, 80],
    ]) {
      const [delivery] = deliveries({
        links: [link(sf, meanSnrDb, load, 1)],
        receiver: 'multi-capture',
        fading: 'rayleigh',
      });
      const expected = Math.exp(-threshold / 10 ** (meanSnrDb / 10) - (load * threshold) / (1 + threshold));
      near(t, delivery, expected, 0.005, `SF${sf} at ${meanSnrDb} dB, load ${load}`);
    }
  }
});
