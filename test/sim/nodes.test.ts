// What the simulated nodes put on the air, judged by lora-packet and from the frames' times alone.
import t from 'tap';
import { readScenario, scenarioDevices, simulate } from '../../agent/sim';
import { peerOpen } from '../support/lora-packet';
import {
  AIRTIME_S,
  SLOWEST_SURVEY_SF,
  atSnr,
  devAddrOf,
  near,
  resemblesCampaign,
  withUplinks,
} from './support';

const STEADY = { propagation: { fading: 'none' } };
const megahertz = (uplinks) => [...new Set(uplinks.map(({ frequencyHz }) => frequencyHz / 1e6))].sort();
const sfsOf = ({ bySf }) => Object.keys(bySf).map(Number);

t.test("every frame is its node's own, with a counter that rises", async (t) => {
  const scenario = { nodes: [{ count: 30, appBytes: 20 }] };
  const devices = new Map(scenarioDevices(scenario).map((device) => [device.devAddr, device]));
  const { uplinks, result } = await withUplinks(scenario);
  const opened = uplinks.map((uplink) => peerOpen(devices.get(devAddrOf(uplink)), uplink.phyPayload));
  t.equal(result.sent, 180);
  t.equal(devices.size, 30);
  t.equal(opened.filter(({ micValid }) => micValid).length, result.received);
  t.match([...new Set(opened.map(({ payload }) => payload))], { length: 1, 0: /^[0-9a-f]{40}$/ });
  t.equal(new Set(opened.map(({ devAddr, fCnt }) => `${devAddr} ${fCnt}`)).size, opened.length);
  t.equal(Math.max(...opened.map(({ fCnt }) => fCnt)), 5);
});

t.test('the firmware holds the duty cycle, and what it cannot send is counted', async (t) => {
  const nodes = [{ count: 1, sf: 12, interval: '10s', placement: atSnr(10) }];
  const { uplinks, result } = await withUplinks({ ...STEADY, duration: '3h', nodes });
  const gapsS = uplinks.slice(1).map(({ timeMs }, index) => (timeMs - uplinks[index].timeMs) / 1000);
  near(t, Math.min(...gapsS), 100 * AIRTIME_S[12] + 0.005, 0.005, 'the shortest gap');
  t.match(result.messages, { offered: 1080, sent: uplinks.length, unsent: 1080 - uplinks.length });
  t.equal((await simulate({ ...STEADY, duration: '3h', nodes, dutyCycle: false })).sent, 1080);
});

t.test('each region has its channels, SFs and power', async (t) => {
  const eight = (firstMhz) => Array.from({ length: 8 }, (_, n) => Number((firstMhz + 0.2 * n).toFixed(1)));
  const regions = [
    ['EU868', [868.1, 868.3, 868.5], 12, 14],
    ['US915', eight(903.9), 10, 20],
    ['AU915', eight(916.8), 10, 20],
    ['AS923-1', [923.2, 923.4], 10, 0],
    ['IN865', [865.0625, 865.4025, 865.985], 12, 20],
  ];
  for (const [region, channels, slowestSf, powerDbm] of regions) {
    const nodes = [{ count: 60, sf: 'random', powerDbm, placement: atSnr(5) }];
    const { uplinks, result } = await withUplinks({ ...STEADY, region, nodes });
    t.same(megahertz(uplinks), channels, region);
    t.equal(sfsOf(result).at(-1), slowestSf);
    t.equal(uplinks[0].receptions[0].snrDb, 5, 'sent at the power asked for');
  }
  const { uplinks } = await withUplinks({ channels: 8, nodes: [{ count: 60 }] });
  t.same(megahertz(uplinks), [867.1, 867.3, 867.5, 867.7, 867.9, 868.1, 868.3, 868.5]);
});

t.test('SF policies', async (t) => {
  const chosen = async (group) => sfsOf(await simulate({ ...STEADY, nodes: [{ count: 1, ...group }] }));
  t.same(await chosen({ placement: atSnr(-2.4) }), [9], '10 dB above -12.5');
  t.same(await chosen({ placement: atSnr(-2.6) }), [10]);
  t.same(await chosen({ placement: atSnr(-2.6), sfMarginDb: 0 }), [7]);
  t.same(await chosen({ placement: atSnr(-40) }), [12], 'the slowest when none reaches');
  t.same(await chosen({ placement: atSnr(-40), appBytes: 100 }), [9], 'that takes the payload');
  t.same(await chosen({ placement: atSnr(10), sf: 'adr' }), [12]);
});

t.test('placements are even, and rings give SFs by distance', async (t) => {
  const once = (placement, sf) => simulate({ duration: '10m', nodes: [{ count: 4000, placement, sf }] });
  const disc = await once({ type: 'disc', radiusM: 1000 }, { ringsM: [500, 800] });
  for (const [sf, share] of [
    [7, 0.25],
    [8, 0.39],
    [9, 0.36],
  ])
    near(t, disc.bySf[sf].sent / 4000, share, 0.025, `SF${sf}`);
  t.equal(
    disc.byDistance.filter(({ toM }) => toM <= 500).reduce((sum, { sent }) => sum + sent, 0),
    disc.bySf[7].sent,
  );
  const square = await once({ type: 'rectangle', widthM: 2000, heightM: 2000 }, { ringsM: [1000] });
  near(t, square.bySf[7].sent / 4000, Math.PI / 4, 0.025, 'the circle within a square');
  t.match((await once({ type: 'circle', radiusM: 700 }, 7)).byDistance, {
    length: 1,
    0: { fromM: 600, toM: 700 },
  });
});

t.test('nodes join in every region, and their confirmed frames are acknowledged', async (t) => {
  for (const region of ['EU868', 'US915', 'AU915', 'AS923-1', 'IN865']) {
    const nodes = [{ count: 5, activation: 'otaa', confirmed: true, placement: atSnr(10) }];
    const { result, uplinks } = await withUplinks({ ...STEADY, region, nodes });
    t.match(
      result,
      { joins: { nodes: 5, joined: 5, requests: 5 }, confirmed: { sent: 30, acknowledged: 30 } },
      region,
    );
    t.same(result.downlinks, { sent: 35, received: 35, refused: 0 });
    t.equal(uplinks.filter(({ phyPayload }) => phyPayload.startsWith('00')).length, 5);
  }
});

t.test('a node out of reach goes on asking to join', async (t) => {
  const { joins, messages } = await simulate({
    ...STEADY,
    nodes: [{ count: 1, activation: 'otaa', placement: atSnr(-40) }],
  });
  t.match(joins, { nodes: 1, joined: 0, meanWaitS: null });
  t.ok(joins.requests > 3);
  t.match(messages, { offered: 6, unsent: 6 });
});

t.test('repeats raise the delivery of messages, not of frames', async (t) => {
  const run = (confirmed) =>
    simulate({
      duration: '20d',
      propagation: { fading: 'rayleigh' },
      nodes: [{ count: 1, sf: 7, transmissions: 3, confirmed, placement: atSnr(-7.5) }],
    });
  const [blind, confirmed] = [await run(false), await run(true)];
  for (const { delivery, messages } of [blind, confirmed]) {
    near(t, delivery, Math.exp(-1), 0.02, 'frames');
    near(t, messages.delivered / messages.sent, 1 - (1 - Math.exp(-1)) ** 3, 0.025, 'messages');
  }
  near(t, blind.sent, 3 * 2880, 2, 'always three');
  t.ok(confirmed.sent < 0.95 * blind.sent, 'an acknowledgement ends the repeats');
});

t.test("acknowledgements stop at the gateway's duty cycle", async (t) => {
  const nodes = [{ count: 150, sf: 12, confirmed: true, placement: atSnr(10) }];
  const { downlinks, received } = await simulate({ ...STEADY, nodes });
  // 36 s an hour in RX1 and 360 s in RX2, at 0.991 s each.
  t.equal(downlinks.sent, 36 + 363);
  t.ok(received > 450);
});

t.test('a survey lasts until its last site is done', async (t) => {
  const sites = [
    { at: [100, 0], snrDb: 0, name: 'near' },
    { at: [0, 900], snrDb: -14 },
  ];
  const { bySite } = await simulate({ ...STEADY, surveys: [{ framesPerSf: 10, sites }] });
  t.match(bySite, [
    { site: 1, name: 'near', distanceM: 100 },
    { site: 2, name: null, distanceM: 900 },
  ]);
  t.match(bySite[1].bySf, {
    8: { sent: 10, received: 0 },
    9: { sent: 10, received: 0 },
    10: { sent: 10, received: 10 },
  });
});

t.test("the demo's survey is like the field campaign in every region", async (t) => {
  for (const region of Object.keys(SLOWEST_SURVEY_SF)) {
    const { bySite } = await simulate({ ...readScenario('caparica'), region });
    resemblesCampaign(t, region, (site, sf) => bySite[site - 1].bySf[sf].delivery);
  }
});
