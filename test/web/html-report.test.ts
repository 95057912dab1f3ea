import { parseHTML } from 'linkedom';
import t from 'tap';
import { Analysis } from '../../agent/analysis/analysis';
import { frame, surveyRun, renderHtmlReport } from '../support/page';

function reportOf(observations, options) {
  const analysis = new Analysis({ region: 'EU868' });
  for (const observation of observations) analysis.add(observation);
  const { document } = parseHTML(renderHtmlReport(analysis, options));
  const texts = (selector) => [...document.querySelectorAll(selector)].map(({ textContent }) => textContent);
  return { document, texts, snapshot: JSON.parse(texts('#snapshot')[0]) };
}

t.test('the verdicts and tables can be read with no script', async (t) => {
  const dead = surveyRun(2, { arrives: () => false });
  const { texts } = reportOf([...surveyRun(1), ...dead], { simulated: true, sources: ['walk.ndjson'] });
  t.same(texts('h1'), ['1 of 2 sites works']);
  t.match(texts('table[aria-label="Loss per site and SF"] td b'), [
    ...Array(6).fill(/^0%$/),
    ...Array(6).fill(/^100%$/),
  ]);
  t.same(texts('table[aria-label="Mean SNR, dB"] td'), [...Array(6).fill('5.0'), ...Array(6).fill('–')]);
  t.match(texts('.cover')[0], 'walk.ndjson');
  t.match(texts('.simulated')[0], 'Simulated');
});

t.test('names and titles stay text', async (t) => {
  const name = '</script><img src=x onerror=alert(1)><!--<script>';
  const { document, texts, snapshot } = reportOf([frame('a', 0, { name })], { title: `</title>${name}` });
  t.equal(document.querySelectorAll('img').length, 0);
  t.equal(document.querySelectorAll('script').length, 3, 'the data, the code and the licences');
  t.equal(snapshot.rows[0].name, name);
  t.ok(texts('h1')[0].startsWith(name));
  t.same(texts('.simulated'), []);
});

t.test('a large network keeps every verdict, and the evidence on those that deliver least', async (t) => {
  const frames = Array.from({ length: 260 }, (_, index) =>
    [0, index < 250 ? 1 : 3].map((fCnt) => frame(`d${index}`, fCnt)),
  );
  const { snapshot } = reportOf(frames.flat());
  t.same([snapshot.rows.length, snapshot.details.length], [260, 200]);
  t.equal(snapshot.details.filter(({ sent }) => sent === 4).length, 10);
  t.equal(snapshot.files, null, 'no export that would leave devices out');
});

t.test('a device that works only at a higher SF than it uses is pointed out', async (t) => {
  // SF7 needs -7.5 dB, so the weakest frames are lost once the device has left SF9.
  const snrs = [-5, -8, -6, -7, -4, -9, -6.5, -5.5, -7, -8.5];
  const weak = Array.from({ length: 300 }, (_, fCnt) =>
    frame('weak', fCnt, { snrDb: snrs[fCnt % 10], sf: fCnt < 200 ? 9 : 7 }),
  ).filter(({ sf, receptions }) => sf === 9 || receptions[0].snrDb > -7.5);
  const strong = Array.from({ length: 100 }, (_, fCnt) => frame('strong', fCnt));
  const { texts } = reportOf([...weak, ...strong].sort((a, b) => a.timeMs - b.timeMs));
  t.same(texts('h1'), ['Both devices work']);
  t.match(texts('.title .note')[0], '1 of them must be set to a higher SF first.');
  t.match(texts('.verdict .notice'), { length: 1, 0: /^It last sent at SF7\./ });
});

t.test('a report of nothing says so', async (t) => {
  t.same(reportOf([]).texts('h1'), ['No frames were found']);
});
