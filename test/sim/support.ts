import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulate } from '../../agent/sim';
import { root } from '../support/project';

/** Worked by hand from Semtech's formula: 23 bytes (10 of application payload), 125 kHz, 4/5. */
export const AIRTIME_S = { 7: 0.061696, 8: 0.113152, 9: 0.205824, 10: 0.370688, 11: 0.823296, 12: 1.482752 };

export function near(t, found, wanted, tolerance, what) {
  t.ok(Math.abs(found - wanted) <= tolerance, `${what}: ${found} is within ${tolerance} of ${wanted}`);
}

/** A placement whose mean SNR is known. */
export const atSnr = (snrDb, at = [100, 0]) => ({ type: 'sites', sites: [{ at, snrDb }] });

/** Poisson senders that together offer `load` erlangs. */
export function offering(load, sf, more = {}) {
  const count = more.count ?? 2000;
  return { count, sf, arrivals: 'poisson', interval: (count * AIRTIME_S[sf]) / load, ...more };
}

export const ONE_QUIET_CHANNEL = { channels: 1, dutyCycle: false, propagation: { fading: 'none' } };

export async function withUplinks(scenario, options = {}) {
  const uplinks = [];
  const result = await simulate(scenario, { ...options, onUplink: (uplink) => uplinks.push(uplink) });
  return { result, uplinks };
}

export function devAddrOf({ phyPayload }) {
  return Buffer.from(phyPayload.slice(2, 10), 'hex').reverse().toString('hex');
}

/** The field campaign behind the demo: a row for each site and SF. */
export function campaign() {
  const lines = readFileSync(join(root, 'test/reference/caparica-campaign.csv'), 'utf8').trim().split('\n');
  return lines.slice(1).map((line) => {
    const [site, , , , , sf, sent, received] = line.split(',').map(Number);
    return { site, sf, delivery: received / sent };
  });
}

export const SLOWEST_SURVEY_SF = { EU868: 12, US915: 10, AU915: 10, 'AS923-1': 10, IN865: 12 };

/** `deliveryOf(site, sf)` should be what the campaign measured. */
export function resemblesCampaign(t, region, deliveryOf) {
  const errors = campaign()
    .filter(({ sf }) => sf <= SLOWEST_SURVEY_SF[region])
    .map(({ site, sf, delivery }) => Math.abs(deliveryOf(site, sf) - delivery));
  near(t, errors.reduce((sum, error) => sum + error) / errors.length, 0, 0.04, `${region}, mean error`);
  near(t, Math.max(...errors), 0, 0.3, `${region}, worst error`);
}
