import fc from 'fast-check';
import t from 'tap';
import { FirmwareLink } from '../support/firmware-link';
import { ROOF, WALKER, range, reception } from '../support/network';

/** From the regional parameters: the SFs that a node may use at its start, and RX2. */
const REGIONS = {
  EU868: { sfs: range(7, 12), rx2: { frequencyHz: 869_525_000, sf: 12, bandwidthHz: 125_000 } },
  US915: { sfs: range(7, 10), rx2: { frequencyHz: 923_300_000, sf: 12, bandwidthHz: 500_000 } },
  AU915: { sfs: range(7, 10), rx2: { frequencyHz: 923_300_000, sf: 12, bandwidthHz: 500_000 } },
  'AS923-1': { sfs: range(7, 10), rx2: { frequencyHz: 923_200_000, sf: 10, bandwidthHz: 125_000 } },
  IN865: { sfs: range(7, 12), rx2: { frequencyHz: 866_550_000, sf: 10, bandwidthHz: 125_000 } },
};
const GPS_EPOCH_MS = Date.UTC(1980, 0, 6);
const LEAP_SECONDS = 18;
const CONFIRMED = { confirmed: true };

function inEachRegion(name, check) {
  t.test(name, async (t) => {
    for (const [region, facts] of Object.entries(REGIONS))
      t.test(region, async (t) => check(t, region, facts));
  });
}

function joined(region, setup) {
  const link = new FirmwareLink(region, ROOF, setup);
  link.join();
  return link;
}

const windowsOf = (link) => link.delivered.map(({ window }) => window.name);
const refuseRx1 = ({ window }) => (window.name === 'rx1' ? 'TOO_LATE' : null);

inEachRegion('a node joins, and is acknowledged in RX1 at every SF', (t, region, { sfs }) => {
  const link = new FirmwareLink(region, ROOF);
  const devAddr = link.join();
  t.equal(link.uplinks.length, 1, 'at its first request');
  const sent = [...sfs, ...sfs].map((sf, fCnt) => ({
    devAddr,
    sf,
    fCnt,
    fPort: 1 + fCnt,
    payload: `0${sf % 10}ff`,
  }));
  t.same(new Set(sent.map((frame) => link.send({ ...frame, ...CONFIRMED }))), new Set(['acknowledged']));
  t.hasStrict(link.passed, sent);
  t.same(new Set(windowsOf(link)), new Set(['rx1']));
  t.same(link.bench.reasons, []);
});

inEachRegion('what the gateway refuses for RX1 reaches the node in RX2', (t, region, { rx2 }) => {
  const link = new FirmwareLink(region, ROOF);
  link.gatewayError = refuseRx1;
  link.join();
  link.network.queueDownlink('roof', { fPort: 9, payload: 'beef' });
  t.equal(link.send(CONFIRMED), 'acknowledged');
  t.same(link.told.downlink, [[9, 'beef']]);
  t.hasStrict(link.delivered, [{ window: { ...rx2, delayS: 6 } }, { window: { ...rx2, delayS: 2 } }]);
});

inEachRegion('a lost accept, acknowledgement or uplink is made good', (t, region) => {
  const link = new FirmwareLink(region, ROOF, { transmissions: 3 });
  link.downlinksToLose = 10;
  link.join();
  t.equal(link.uplinks.length, 11, 'at every data rate that a join goes through');
  link.downlinksToLose = 2;
  t.equal(link.send(CONFIRMED), 'acknowledged');
  link.receptions = [];
  t.equal(link.send(CONFIRMED), 'sent');
  link.receptions = [reception('b')];
  t.equal(link.send(CONFIRMED), 'acknowledged');
  t.equal(link.bench.story(ROOF.devEui), 'J 0 0 0 2');
  t.same(
    link.bench.observations.filter(({ kind }) => kind === 'acknowledged').map(({ fCnt }) => fCnt),
    [0, 0, 0, 2],
    'a repeat after an acknowledgement tells the analysis of downlink loss',
  );
  t.same(link.bench.reasons, []);
});

inEachRegion('link check and device time', (t, region) => {
  const link = joined(region);
  link.receptions = [reception('a', -80, 4), reception('b', -110, -3)];
  // SF7 is decoded down to -7.5 dB.
  t.same(
    link.await('linkCheck', () => link.type('linkcheck')),
    { marginDb: 11, gateways: 2 },
  );
  const gpsSeconds = link.await('deviceTime', () => link.type('time'));
  const expected = (link.uplinks.at(-1).endMs - GPS_EPOCH_MS) / 1000 + LEAP_SECONDS;
  t.ok(Math.abs(gpsSeconds - expected) <= 1 / 256, `${gpsSeconds} is the end of the uplink, ${expected}`);
});

inEachRegion('queued downlinks arrive in order, and a confirmed one until it is heard', (t, region) => {
  const link = joined(region);
  const largest = 'a5'.repeat(242);
  link.network.queueDownlink('roof', { fPort: 2, payload: '01', confirmed: true });
  link.network.queueDownlink('roof', { fPort: 223, payload: largest });
  link.network.queueDownlink('roof', { fPort: 3, payload: '' });
  link.downlinksToLose = 1;
  for (const _ of range(1, 5)) link.send();
  t.same(link.told.downlink, [
    [2, '01'],
    [223, largest],
    [3, ''],
  ]);
  t.hasStrict(link.network.status(), { queued: 0, sent: 4, acknowledged: 1, abandoned: 0 });
});

inEachRegion('a power cut or a restart of the server is no restart of the count', (t, region) => {
  for (const link of [new FirmwareLink(region, WALKER), joined(region)]) {
    const results = [link.send(CONFIRMED)];
    link.powerCycle();
    results.push(link.send(CONFIRMED));
    link.restartServer();
    results.push(link.send(CONFIRMED));
    t.same(results, ['acknowledged', 'acknowledged', 'acknowledged']);
    t.match(link.bench.story(link.passed[0].id), /^(J )?0 \d+ \d+$/);
    t.same(link.bench.reasons, []);
  }
});

inEachRegion('a node joins again after a power cut and a restart of the server', (t, region) => {
  const link = joined(region);
  link.send();
  link.powerCycle();
  link.restartServer();
  link.join();
  t.equal(link.send(CONFIRMED), 'acknowledged');
  t.equal(link.bench.story(ROOF.devEui), 'J 0 J 0');
  t.equal(link.told.joined[1], link.told.joined[0], 'under the same DevAddr');
  t.same(link.bench.reasons, []);
});

inEachRegion('an ABP node whose flash was erased is a restart, and is answered again', (t, region) => {
  const link = new FirmwareLink(region, WALKER);
  for (const _ of range(0, 3)) link.send(CONFIRMED);
  link.slots = [];
  link.powerCycle();
  t.same([link.send(CONFIRMED), link.send(CONFIRMED)], ['sent', 'acknowledged']);
  t.equal(link.bench.story(), '0 1 2 3 R0 1');
});

inEachRegion('an OTAA node whose flash was erased joins once its DevNonce is new again', (t, region) => {
  const link = joined(region);
  link.join();
  link.slots = [];
  link.powerCycle();
  link.join();
  t.same(link.bench.reasons, ['old-dev-nonce', 'old-dev-nonce']);
  t.equal(link.send(CONFIRMED), 'acknowledged');
});

inEachRegion('the uplink counter rolls over', (t, region) => {
  for (const link of [new FirmwareLink(region, WALKER), joined(region)]) {
    link.type('fcnt 196606');
    const sent = range(196_606, 196_609).map((fCnt) => ({ fCnt, payload: `00${fCnt}` }));
    t.same(new Set(sent.map((frame) => link.send({ ...frame, ...CONFIRMED }))), new Set(['acknowledged']));
    t.hasStrict(link.passed, sent);
    t.notMatch(link.bench.story(link.passed[0].id), 'R');
  }
});

inEachRegion('the downlink counter rolls over', (t, region) => {
  const link = new FirmwareLink(region, WALKER);
  link.send(CONFIRMED);
  const [key, json] = link.network.takeChanges().find(([key]) => key.startsWith('count/'));
  link.network.restore(key, JSON.stringify({ ...JSON.parse(json), fCntDown: 65_534 }));
  const messages = range(1, 4).map((fPort) => [fPort, `0${fPort}`]);
  for (const [fPort, payload] of messages) {
    link.network.queueDownlink('walker', { fPort, payload });
    link.send();
  }
  t.same(link.told.downlink, messages);
  t.same(
    link.delivered.map(({ claims }) => claims[0].value),
    [0, 65_534, 65_535, 65_536, 65_537],
  );
});

inEachRegion('every frame of a confirmed survey is passed on', (t, region, { sfs }) => {
  const link = new FirmwareLink(region, ROOF, { confirmed: true, plan: { framesPerSf: 3 } });
  t.equal(
    link.await('surveyDone', () => link.type('start')),
    3 * sfs.length,
  );
  t.same(
    link.passed.map(({ phyPayload }) => phyPayload),
    link.uplinks.slice(1).map(({ phyPayload }) => phyPayload),
  );
  t.equal(link.delivered.length, 1 + link.passed.filter(({ confirmed }) => confirmed).length);
  t.ok(link.delivered.length > 3 * sfs.length);
});

t.test('in US915 and AU915 the accept keeps a node to the channels of its gateway', async (t) => {
  for (const [region, firstHz] of [
    ['US915', 902_300_000],
    ['AU915', 915_200_000],
  ]) {
    const link = joined(region, { subBand: 0 });
    for (const _ of range(1, 40)) link.send();
    const channels = link.uplinks.map(({ frequencyHz }) => (frequencyHz - firstHz) / 200_000);
    t.equal(new Set(channels.map((channel) => channel >> 3)).size, 1, region);
    t.equal(new Set(channels).size, 8);
  }
});

t.test("when the gateway's airtime in RX1 is used up, the node is answered in RX2", async (t) => {
  const link = new FirmwareLink('EU868', WALKER, { pacing: 'lab' });
  const results = range(1, 40).map(() => link.send({ sf: 12, ...CONFIRMED }));
  t.same(new Set(results), new Set(['acknowledged']));
  // An empty frame at SF12 lasts 0.991 s, and the sub-band allows 36 s an hour.
  t.same(windowsOf(link), [...Array(36).fill('rx1'), ...Array(4).fill('rx2')]);
});

t.test('ADRACKReq is answered, so a node never backs off', async (t) => {
  const link = joined('EU868');
  for (const _ of range(1, 140)) link.send({ sf: null });
  t.same(new Set(link.passed.map(({ sf }) => sf)), new Set([7]));
  t.equal(link.delivered.length, 3, 'the accept, and an answer after each 64 frames');
});

t.test('whatever is lost or restarted, the next exchange works and nothing is refused', async (t) => {
  const steps = {
    send: (link) => link.send(),
    confirm: (link) => link.send(CONFIRMED),
    loseDownlink: (link) => link.downlinksToLose++,
    loseUplink(link) {
      const heard = link.receptions.splice(0);
      link.send();
      link.receptions = heard;
    },
    switchWindow: (link) => (link.gatewayError = link.gatewayError === refuseRx1 ? () => null : refuseRx1),
    queue: (link) => link.network.queueDownlink('roof', { fPort: 1, payload: '00', confirmed: true }),
    join: (link) => link.join(),
    powerCycle: (link) => link.powerCycle(),
    restartServer: (link) => link.restartServer(),
  };
  const story = fc.array(fc.constantFrom(...Object.keys(steps)), { maxLength: 16, size: 'max' });
  const recovers = fc.property(fc.constantFrom(...Object.keys(REGIONS)), story, (region, names) => {
    const link = joined(region, { transmissions: 2 });
    for (const name of names) steps[name](link);
    link.downlinksToLose = 0;
    return link.send(CONFIRMED) === 'acknowledged' && link.bench.reasons.length === 0;
  });
  t.doesNotThrow(() => fc.assert(recovers, { seed: 11, numRuns: 300 }));
});
