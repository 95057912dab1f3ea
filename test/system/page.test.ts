// The live page and the one-file report, in Chromium.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { startAgent } from '../support/agent';
import { launchBrowser } from '../support/browser';
import { abpDevice, startForwarder, uplinkFrame } from '../support/forwarder';
import { START_MS, frame, startPage, surveyRun, renderHtmlReport } from '../support/page';
import { chirpmeterJson, eventually, scratchFolder } from '../support/project';

const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };
const HOSTILE = '<script>alert(1)</script><img src=x onerror=alert(2)>';

const weakRun = (site) =>
  surveyRun(site, { snrDb: -11, arrives: (sf, round) => sf > 8 || (sf === 8 && round < 5) });
const note = (site, name, latitude) => ({
  kind: 'site',
  timeMs: START_MS,
  device: '26000001',
  site,
  name,
  position: { latitude, longitude: 5, altitudeM: null },
});
const twoSites = () => [...surveyRun(1), ...weakRun(2), note(1, 'Roof', 52.001), note(2, 'Cellar', 52.01)];

const button = (tab, name) => tab.getByRole('button', { name, exact: true });
const link = (tab, name) => tab.getByRole('link', { name, exact: true }).first();
const table = (tab, name) => tab.getByRole('table', { name, exact: true });
const see = (within, text) => within.getByText(text).first().waitFor();
const focused = (tab) => tab.evaluate(() => document.activeElement.textContent);
const overflow = (tab) =>
  tab.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

const cutTables = (tab) =>
  tab
    .locator('.table-scroll')
    .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.ariaLabel));
const planSummary = (...flags) => chirpmeterJson(['plan', ...flags]).summary.replaceAll(' %', '%');

async function download(tab, name) {
  await tab.getByText('Export', { exact: true }).click();
  const [file] = await Promise.all([tab.waitForEvent('download'), tab.getByRole('link', { name }).click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

t.test('in Chromium', async (t) => {
  const browser = await launchBrowser(t);

  /** Runs `use` on a new tab, then checks that it raised no error and asked no other host for anything. */
  async function visit(t, url, options, use) {
    const { tolerated = /$^/, ...contextOptions } = options;
    const context = await browser.newContext(contextOptions);
    context.setDefaultTimeout(60_000);
    const tab = await context.newPage();
    const faults = [];
    const own = url.startsWith('file:') ? url : new URL(url).origin;
    tab.on('pageerror', (error) => faults.push(error.stack));
    tab.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    tab.on(
      'console',
      (line) => line.type() === 'error' && !tolerated.test(line.text()) && faults.push(line.text()),
    );
    tab.on(
      'request',
      (sent) =>
        sent.url().startsWith(own) ||
        /^(data|blob):/.test(sent.url()) ||
        tolerated.test(sent.url()) ||
        faults.push(sent.url()),
    );
    await tab.goto(url);
    await use(tab);
    t.same(faults, [], 'no errors and no outside requests');
    await context.close();
  }

  await t.test('goes from empty to a verdict by itself', async (t) => {
    const page = await startPage(t);
    await visit(t, page.url, {}, async (tab) => {
      for (const [view, advice] of Object.entries({
        devices: 'says how to connect a gateway',
        compare: 'Run one survey, change the antenna',
        network: 'says how to connect a gateway',
        status: 'Press button two',
        'site?key=gone': 'a run that has not been heard',
        '': 'Point its packet forwarder here: Semtech UDP on 127.0.0.1:1700',
      })) {
        await tab.goto(`${page.url}#/${view}`);
        await see(tab, advice);
      }
      page.add([{ kind: 'skipped', reason: 'wrong-mic', count: 3, detail: 'Check the key.' }]);
      await see(table(tab, 'Skipped input'), 'Check the key.');

      const run = surveyRun(1);
      page.add(run.slice(0, 3));
      await see(tab, '3 of 120 frames sent · 1 h 57 min left');
      await see(tab, 'Not settled yet');
      page.add(run.slice(3, 114));
      await see(tab, 'Settled: you can move on');

      page.add([...run.slice(114), ...weakRun(2)]);
      await see(tab, 'Both sites work');
      const cells = (name, part = '') =>
        table(tab, name).locator(`tbody tr:nth-child(2) td ${part}`).allTextContents();
      t.same(await cells('Loss per site and SF', 'b'), ['100%', '75%', '0%', '0%', '0%', '0%']);
      t.match(await cells('Loss per site and SF', 'small'), Array(6).fill(/^predicted .*\d%$/));
      t.same(await cells('Mean SNR, dB'), ['–', '−11.2', '−11.0', '−11.0', '−11.0', '−11.0']);
      t.equal((await cells('Mean RSSI, dBm'))[5], '−121.0');
      t.equal(await tab.getByText('Simulated').count(), 0);
    });
  });

  await t.test('an update keeps the focus, the scroll position and typed text', async (t) => {
    const meters = Array.from({ length: 40 }, (_, index) => frame(`meter-${index + 10}`, 0));
    const page = await startPage(t, meters);
    await visit(t, `${page.url}#/devices`, {}, async (tab) => {
      await tab.getByLabel('Search devices').pressSequentially('meter');
      page.add([frame('meter-50', 0)]);
      await see(tab, '1–41 of 41');
      await tab.keyboard.type('-');
      t.equal(await tab.getByLabel('Search devices').inputValue(), 'meter-');

      await link(tab, 'meter-45').focus();
      const place = async () => [
        await tab.evaluate(() => scrollY),
        (await link(tab, 'meter-45').boundingBox()).y,
      ];
      const before = await place();
      page.add([frame('meter-45', 9)]);
      await see(tab.getByRole('row', { name: 'meter-45' }), 'of 10');
      t.ok(before[0] > 0);
      t.same([await focused(tab), ...(await place())], ['meter-45', ...before], 'though it now sorts first');

      await tab.keyboard.press('Enter');
      await see(tab, '2 of 10 (20%)');
      await tab.goBack();
      t.equal(await tab.getByLabel('Search devices').inputValue(), 'meter-');
    });
  });

  await t.test('a phone starts a site, names it and gives its position', async (t) => {
    const page = await startPage(t, surveyRun(1));
    const located = {
      ...PHONE,
      tolerated: /ERR_/,
      permissions: ['geolocation'],
      geolocation: { latitude: 52.01, longitude: 5 },
    };
    await visit(t, page.url, located, async (tab) => {
      await link(tab, 'Start a site').tap();
      await tab.getByLabel('Name').fill('Boiler room');
      await button(tab, 'Use my position').tap();
      await see(tab, 'Found, to within');
      page.stop();
      await button(tab, 'Save site').tap();
      await see(tab, 'Not saved: the agent is out of reach');
      page.resume();
      await button(tab, 'Save site').tap();
      await see(tab, 'Boiler room is ready.');
      page.add(weakRun(2));
      await link(tab, '2 · Boiler room · 1.1 km · Works at SF9').waitFor();
      t.match(page.analysis.overview().surveys[1], { name: 'Boiler room', position: { latitude: 52.01 } });

      // As over plain http from another machine, where browsers give no position.
      await tab.addInitScript('Object.defineProperty(window, "isSecureContext", { value: false })');
      await tab.reload();
      await link(tab, 'Site 1').tap();
      await link(tab, 'Name and place').tap();
      await see(tab, 'only over https');
      await tab.getByLabel('Position').fill('the roof');
      await button(tab, 'Save site').tap();
      await see(tab.getByRole('alert'), 'Give the latitude');
      await tab.getByRole('group', { name: /^Map/ }).tap({ position: { x: 220, y: 170 } });
      t.match(
        await tab.getByLabel('Position').inputValue(),
        /^52\.00\d+, 5\.00\d+$/,
        'a tap east of the two',
      );
      await tab.getByLabel('Position').fill(`52°00'18"N 5°E`);
      await button(tab, 'Save site').tap();
      await see(tab, '556 m from the gateway');

      for (const [view, text] of Object.entries({
        '': 'Signal',
        devices: 'walker',
        'device?id=26000001': 'Counts',
        compare: 'B less A',
        network: 'Channels',
        planner: 'Devices that fit',
        status: 'Frame log',
      })) {
        await tab.goto(`${page.url}#/${view}`);
        await see(tab, text);
        t.same([await overflow(tab), await cutTables(tab)], [0, []], `"${view}" fits the screen`);
      }
    });
  });

  await t.test('runs are compared, and a link is asked what if, by keyboard', async (t) => {
    const page = await startPage(t, twoSites());
    await visit(t, page.url, { colorScheme: 'dark' }, async (tab) => {
      await see(tab, 'Both sites work');
      for (let presses = 0; presses < 15 && (await focused(tab)) !== 'Compare runs'; presses++)
        await tab.keyboard.press('Tab');
      await tab.keyboard.press('Enter');
      await see(tab, 'A, Roof, is better');
      const sf8 = table(tab, 'Delivered at each SF').getByRole('row', { name: 'SF8' }).getByRole('cell');
      t.match(await sf8.allTextContents(), ['20 of 20', '5 of 20', /^−7\d\spoints −\d+ to −\d+$/]);
      await tab.getByLabel('Run A').press('ArrowDown');
      await see(tab, 'Choose two different runs.');
      await tab.getByLabel('Run B').press('ArrowUp');
      await see(tab, 'B, Roof, is better');

      await link(tab, 'Overview').press('Enter');
      await link(tab, 'Cellar').press('Enter');
      const power = tab.getByRole('listitem').filter({ hasText: 'Power or antenna' });
      await power.getByRole('slider').press('End');
      await see(power, 'Works at SF7');
      await power.getByRole('slider').press('Home');
      await power.locator('.fails').waitFor();
      t.equal(await tab.evaluate(() => getComputedStyle(document.body).colorScheme), 'dark');

      await tab.getByText('Export', { exact: true }).press('Enter');
      await tab.keyboard.press('Tab');
      t.match(await focused(tab), /^Report/);
      await tab.keyboard.press('Escape');
      t.same([await focused(tab), await tab.locator('.menu[open]').count()], ['Export', 0]);
    });
  });

  await t.test('the planner agrees with the plan command, with no help from the agent', async (t) => {
    const page = await startPage(t);
    await visit(t, `${page.url}#/planner`, { tolerated: /ERR_/ }, async (tab) => {
      await see(tab, planSummary());
      page.stop();
      await tab.getByRole('slider', { name: 'Devices' }).press('End');
      await see(tab, planSummary('--devices', '1000000'));
      t.equal(await tab.locator('.chart svg').count(), 2);
    });
  });

  await t.test('trouble is shown, and the page outlives the agent', async (t) => {
    const page = await startPage(t, [frame('meter', 41)]);
    await visit(t, `${page.url}#/status`, { tolerated: /ERR_/ }, async (tab) => {
      await see(table(tab, 'Frame log'), '41');
      Object.assign(page.status, {
        gateways: [
          { id: 'b827ebfffe000001', protocol: 'Basics Station', lastSeenMs: Date.now(), reachable: true },
        ],
        broker: {
          description: 'mqtt://broker',
          state: 'down',
          problem: 'It refuses the password.',
          waiting: 12,
        },
        warnings: ['The disk is full.'],
        downlinkErrors: [{ gatewayId: 'b827ebfffe000001', error: 'TOO_LATE', count: 2, lastMs: Date.now() }],
      });
      await see(tab, '12 results waiting on disk');
      t.same(await tab.getByRole('alert').allTextContents(), [
        'The disk is full.',
        'The broker is down. It refuses the password.',
      ]);
      t.match(await table(tab, 'Connected gateways').textContent(), /Basics Station.*Connected/);
      t.match(await table(tab, 'Failed downlinks').textContent(), /TOO_LATE.*after its receive window/);

      page.stop();
      await see(tab, 'The agent is out of reach');
      t.equal(await table(tab, 'Frame log').locator('tbody tr').count(), 1, 'what was shown stays');
      page.add([frame('meter', 4242)]);
      page.resume();
      await see(table(tab, 'Frame log'), '4242');

      await button(tab, 'Pause').click();
      await tab.waitForTimeout(300);
      page.add([frame('meter', 4343)]);
      await tab.waitForTimeout(1500);
      t.equal(await tab.getByText('4343').count(), 0, 'nothing moves while paused');
      await button(tab, 'Resume').click();
      await see(tab, '4343');
    });
  });

  await t.test(
    'hostile names stay text, on the page, in the exports and in the report from disk',
    async (t) => {
      const named = [frame('a&b?c#d', 0, { name: HOSTILE }), frame('sum', 0, { name: '=1+1' })];
      const page = await startPage(t, [...twoSites(), note(2, HOSTILE, 52.01), ...named]);
      const file = join(scratchFolder(t), 'report.html');
      async function lookRound(tab) {
        await tab.getByRole('link', { name: `${HOSTILE} · 1.1 km` }).click();
        await see(tab.getByRole('heading', { level: 1 }), HOSTILE);
        await see(tab.getByRole('listitem').filter({ hasText: /power/i }), /SF\d/);
        await link(tab, 'Compare').click();
        await see(tab, 'A, Roof, is better');
        await link(tab, 'Chirpmeter').click();
        await table(tab, 'Devices').getByRole('link', { name: HOSTILE }).click();
        await see(tab, 'Verified by its key');
        t.equal(await tab.getByRole('heading', { level: 1 }).textContent(), HOSTILE);
        t.equal(await tab.locator('#app :is(script, img)').count(), 0);
        t.match((await download(tab, 'CSV')).bytes.toString(), ",'=1+1,");
        const { features } = JSON.parse((await download(tab, 'GeoJSON')).bytes);
        t.same(
          features
            .filter(({ properties }) => properties.kind === 'site')
            .map(({ properties }) => properties.name),
          ['Roof', HOSTILE],
        );
      }
      await visit(t, page.url, {}, async (tab) => {
        await lookRound(tab);
        t.equal((await download(tab, 'pcap')).name, 'chirpmeter-uplinks.pcap');
        writeFileSync(file, (await download(tab, 'One HTML file')).bytes);
      });
      page.stop();
      await visit(t, pathToFileURL(file).href, { offline: true }, async (tab) => {
        await tab
          .getByRole('img', { name: /^Delivery by SF\. Measured: 0% at SF7, 25% at SF8/ })
          .locator('svg')
          .waitFor();
        t.equal(await tab.locator('.map .ring').count(), 5, 'the map has its distances with no tiles');
        await lookRound(tab);
      });
      await visit(t, pathToFileURL(file).href, { javaScriptEnabled: false }, async (tab) => {
        t.equal(await tab.getByRole('heading', { level: 1 }).textContent(), 'Both sites work');
      });
    },
  );

  await t.test('the map asks for tiles only when told to, and reads without them', async (t) => {
    const page = await startPage(t, twoSites());
    await visit(t, page.url, { tolerated: /ERR_|^https:\/\/tile\.openstreetmap\.org\// }, async (tab) => {
      let asked = 0;
      await tab.route('https://**', (route) => (asked++, route.abort()));
      await link(tab, '2 · Cellar · 1.1 km · Works at SF9').waitFor();
      t.equal(asked, 0);
      await tab.getByLabel('Streets').check();
      await see(tab, 'Streets (no connection)');
      t.match(await tab.locator('.ring-label').first().textContent(), /^\d+\sm$/);
      const [roof, cellar] = await Promise.all(
        [0, 1].map((pin) => tab.locator('a.pin').nth(pin).boundingBox()),
      );
      t.ok(cellar.y < roof.y - 100 && Math.abs(cellar.x - roof.x) < 2, 'the cellar is due north of the roof');
    });
  });

  await t.test('on paper nothing is cut off or shrunk', async (t) => {
    const heardBy = (fCnt) => [
      { gatewayId: `${fCnt % 12}`.padEnd(50, 'W'), antenna: 0, snrDb: -8, rssiDbm: -118 },
    ];
    const meter = Array.from({ length: 60 }, (_, fCnt) =>
      frame('meter', 2 * fCnt, { receptions: heardBy(fCnt) }),
    );
    const page = await startPage(t, [...twoSites(), ...meter]);
    const file = join(scratchFolder(t), 'report.html');
    writeFileSync(file, renderHtmlReport(page.analysis));
    await visit(t, pathToFileURL(file).href, {}, async (tab) => {
      await see(tab, '6 of 12 rows');
      await button(tab, 'Show all').first().click();
      t.equal(await table(tab, 'Heard by').locator('tbody tr').count(), 12);

      // A4 inside its margins. As in real printing, no resize observer hears of the new width.
      await tab.evaluate('ResizeObserver.prototype.observe = () => {}; location.hash = "#/compare"');
      await see(tab, 'B less A');
      await link(tab, 'Chirpmeter').click();
      await tab.locator('a.pin').first().waitFor();
      await tab.evaluate('dispatchEvent(new Event("beforeprint"))');
      await tab.emulateMedia({ media: 'print' });
      await tab.setViewportSize({ width: 688, height: 1000 });
      t.same([await overflow(tab), await cutTables(tab)], [0, []]);
      const scales = await tab
        .locator('.chart svg')
        .evaluateAll((all) => all.map((svg) => svg.clientWidth / svg.viewBox.baseVal.width));
      t.ok(scales.length > 5 && scales.every((scale) => scale > 0.95), `charts are at ${scales.join()}`);
      const map = await tab.locator('.map').boundingBox();
      for (const pin of await tab.locator('.map .pin').all()) {
        const { y, height } = await pin.boundingBox();
        t.ok(y > map.y && y + height < map.y + map.height, 'the pin is on the map');
      }
    });
  });

  await t.test('the real agent shows what a gateway sends, and keeps the position given to it', async (t) => {
    const [known, stranger] = [abpDevice(1), abpDevice(2)];
    const agent = await startAgent(t, { devices: [known] });
    const forwarder = await startForwarder(t, agent.udpPort, { txError: 'TOO_LATE' });
    await visit(t, `${agent.page}#/status`, {}, async (tab) => {
      await see(table(tab, 'Connected gateways'), 'aa555a0000000001');
      forwarder.push('{"rxpk":');
      forwarder.send(uplinkFrame({ ...known, nwkSKey: stranger.nwkSKey }, 1));
      forwarder.send(uplinkFrame(stranger, 1));
      forwarder.send(uplinkFrame(known, 2, { confirmed: true }));
      await see(table(tab, 'Failed downlinks'), 'TOO_LATE');
      await see(table(tab, 'Frame log'), known.name);
      await see(table(tab, 'Frame log'), `${stranger.devAddr} · unverified`);
      for (const reason of ['malformed', 'wrong-mic', 'unknown-device'])
        await see(table(tab, 'Skipped input'), reason);

      await link(tab, 'Network').click();
      await link(tab, 'Give its position').click();
      await tab.getByLabel('Position').fill('52.5, 5.25');
      await tab.keyboard.press('Enter');
      await table(tab, 'Devices').waitFor();
    });
    await agent.stop('SIGKILL');
    const { gateways } = await (await startAgent(t, { folder: agent.folder })).report();
    t.match(gateways, [{ position: { latitude: 52.5, longitude: 5.25 } }]);
  });

  await t.test('10,000 devices', async (t) => {
    const name = (index) => `meter-${String(index).padStart(5, '0')}`;
    const round = (fCnt) =>
      Array.from({ length: 10_000 }, (_, index) =>
        frame(name(index), fCnt(index), { timeMs: START_MS + index }),
      );
    const page = await startPage(t, [...round(() => 0), ...round((index) => (index === 7777 ? 9 : 1))]);
    const file = join(scratchFolder(t), 'report.html');
    writeFileSync(file, renderHtmlReport(page.analysis));
    for (const url of [`${page.url}#/devices`, pathToFileURL(file).href]) {
      await visit(t, url, {}, async (tab) => {
        const names = table(tab, 'Devices').getByRole('link');
        const firstIs = (wanted) =>
          eventually(wanted, async () => (await names.first().textContent()) === wanted);
        await see(tab, '1–50 of 10,000');
        t.same(
          [await names.count(), await names.first().textContent()],
          [50, name(7777)],
          'the worst comes first',
        );
        await button(tab, 'Device').click();
        await button(tab, 'Next').click();
        await firstIs(name(50));
        await tab.getByLabel('Search devices').fill('R-09999');
        await firstIs(name(9999));
        await names.first().click();
        await tab.getByRole('region', { name: 'Verdict' }).waitFor();
      });
    }
  });

  await t.test('the demo, through Node-RED, is labelled as simulated and fills in', async (t) => {
    const agent = await startAgent(t, { command: 'demo' });
    await visit(t, agent.page, {}, async (tab) => {
      await see(tab, 'Simulated data.');
      await table(tab, 'Loss per site and SF').locator('tbody tr').nth(1).waitFor();
      await tab.locator('.map a.pin').nth(1).waitFor();
      t.match((await download(tab, 'One HTML file')).bytes.toString(), '<b>Simulated data.</b>');
    });
  });
});
