// The page's planner in Chromium, served by the real agent. The `plan` command says what it should show.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startAgent } from '../support/agent';
import { launchBrowser } from '../support/browser';
import { chirpmeterJson } from '../support/project';

const FIT = {
  snrAt1KmDb: -2,
  exponent: 2.4,
  shadowingDb: 5,
  fadingDb: 2,
  distanceExplainsLittle: true,
  points: [],
};

t.test('the planner', async (t) => {
  const [agent, browser] = await Promise.all([startAgent(t), launchBrowser(t)]);
  const problems = [];

  async function openPlanner(prepare) {
    const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
    page.on('pageerror', (error) => problems.push(error.message));
    page.setDefaultTimeout(120_000);
    await prepare?.(page);
    await page.goto(`${agent.page}#/planner`);
    await page.getByText('Region, SFs and gateway').click();
    return page;
  }

  /** Runs the command that the page offers, and waits for the page to give the same answer. */
  async function sameAsCommand(page) {
    const command = await page.locator('.planner code').textContent();
    const expected = chirpmeterJson(command.split(' ').slice(1), { cwd: agent.folder });
    await page.getByText(expected.summary.replaceAll(' %', '%')).waitFor();
    return expected;
  }

  await t.test('follows its controls, by keyboard, on a phone', async (t) => {
    const page = await openPlanner();
    t.match(await sameAsCommand(page), { meetsTarget: true, settings: { devices: 1000 } });
    const curve = page.locator('.planner .chart [aria-label="line"] path').first();
    const before = await curve.getAttribute('d');

    await page.getByRole('slider', { name: 'Devices' }).press('ArrowRight');
    await page.getByRole('slider', { name: 'One frame every' }).press('Home');
    await page.getByLabel('Environment').selectOption('rural');
    await page.getByLabel('Interference between SFs').selectOption('flora');
    const settings = { devices: 1200, interval: 5, environment: 'rural', interSf: 'flora' };
    t.match(await sameAsCommand(page), { meetsTarget: false, settings });
    t.not(await curve.getAttribute('d'), before, 'the curves are drawn again');
    t.match(await page.locator('.planner').innerText(), /misses the target[^]*exceeds the duty cycle/);
    t.equal(await page.evaluate('document.documentElement.scrollWidth'), 360, 'nothing overflows');
  });

  await t.test('explains a choice that the region forbids, and recovers', async (t) => {
    const page = await openPlanner();
    await page.getByLabel('Region').selectOption('US915');
    await page.getByLabel('Spreading factor').selectOption('10');
    t.match(await page.locator('.planner').getByRole('alert').textContent(), /11 bytes at SF10, not 20/);
    await page.getByLabel('Spreading factor').selectOption('9');
    t.same(Object.keys((await sameAsCommand(page)).sf), ['9']);
  });

  await t.test("takes a survey's path loss as an environment", async (t) => {
    writeFileSync(join(agent.folder, 'chirpmeter-report.json'), JSON.stringify({ pathLoss: FIT }));
    const overview = { ...(await agent.json('api/overview')), pathLoss: FIT };
    const page = await openPlanner((blank) =>
      blank.route('**/api/overview*', (route) => route.fulfill({ json: overview })),
    );
    await page.getByLabel('Environment').selectOption('survey');
    t.match(await sameAsCommand(page), { settings: { snrAt1km: -2, alpha: 2.4 } });
    t.match(await page.locator('.planner').innerText(), /Distance explains little/);
  });

  await t.test('says so when the model does not load', async (t) => {
    const page = await openPlanner((blank) => blank.route('**/model.wasm', (route) => route.abort()));
    t.match(await page.locator('.planner').getByRole('alert').textContent(), /The model did not load/);
  });

  t.same(problems, []);
});
