// How long Chromium takes to show the live page and the one-file report, with 10 devices and with 10,000.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from '../support/browser';
import { START_MS, frame, startPage, surveyRun, renderHtmlReport } from '../support/page';
import { scratchFolder } from '../support/project';
import { withTeardown } from './agent-load';

const FRAMES_EACH = 20;
const LOADS = 5;

function* traffic(devices) {
  for (let fCnt = 0; fCnt < FRAMES_EACH; fCnt++) {
    for (let index = 0; index < devices; index++) {
      const snrDb = (index % 20) - 8 + ((index + 7 * fCnt) % 5);
      const timeMs = START_MS + (fCnt + index / devices) * 3_600_000;
      if (snrDb > -7) yield frame(`meter-${index}`, fCnt, { snrDb, timeMs });
    }
  }
}

/** Each load is in a new context, so with nothing cached. */
async function timeLoads(browser, url) {
  const times = [];
  for (let load = 0; load < LOADS; load++) {
    const tab = await browser.newPage();
    const startMs = performance.now();
    await tab.goto(url);
    await tab.locator('#app:not(.unscripted) .devices a').first().waitFor();
    times.push(Math.round(performance.now() - startMs));
    await tab.close();
  }
  times.sort((a, b) => a - b);
  return `median ${times[Math.floor(LOADS / 2)]} ms, slowest ${times.at(-1)} ms`;
}

void withTeardown(async (t) => {
  console.log(
    `Until devices are listed, over ${LOADS} loads, beside a survey of nine sites. Target: under 2 s`,
  );
  const browser = await launchBrowser(t);
  const survey = Array.from({ length: 9 }, (_, index) => surveyRun(index + 1)).flat();
  for (const devices of [10, 10_000]) {
    const page = await startPage(
      t,
      [...survey, ...traffic(devices)].sort((a, b) => a.timeMs - b.timeMs),
    );
    console.log(`${devices} devices${devices === 10 ? ' (baseline)' : ''}`);
    console.log(`  Overview: ${await timeLoads(browser, page.url)}`);
    console.log(`  Devices:  ${await timeLoads(browser, `${page.url}#/devices`)}`);

    const startMs = performance.now();
    const html = renderHtmlReport(page.analysis);
    const made = `${(Buffer.byteLength(html) / 1e6).toFixed(1)} MB, made in ${Math.round(performance.now() - startMs)} ms`;
    const file = join(scratchFolder(t), 'report.html');
    writeFileSync(file, html);
    console.log(`  Report:   ${await timeLoads(browser, pathToFileURL(file).href)}; ${made}`);
  }
});
