import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { exampleScenarios, readScenario } from '../../agent/sim';
import { expandCases } from '../../agent/sim/scenario/cases';
import { withOverrides } from '../../agent/sim/scenario/overrides';
import { scenarioSchema } from '../../agent/sim/scenario/schema';
import { root, scratchFolder } from '../support/project';

const group = (more) => ({ nodes: [{ count: 1, ...more }] });

t.test('every example is valid and says what it is for', async (t) => {
  t.ok(exampleScenarios().includes('lorasim'));
  for (const name of exampleScenarios())
    t.match(expandCases(readScenario(name))[0].scenario, { version: 1, name, description: /\.$/ }, name);
});

t.test('a fault is named by its path, with what belongs there', async (t) => {
  let deep = [];
  for (let level = 0; level < 100_000; level++) deep = [deep];
  const faults = [
    [[], /the top level must be an object with the keys version, name/],
    [{}, /nothing sends/],
    [{ version: 2, novelty: 1 }, /has version 2.*reads version 1; upgrade/],
    [{ version: '1' }, /version must be 1, not "1"/],
    [{ nodes: [{ cuont: 5 }] }, /nodes.0.cuont is not a setting; the keys there are name, count/],
    [{ nodes: [{}] }, /nodes.0.count is missing; it must be a whole number from 1 to 1,000,000/],
    [group({ count: NaN }), /nodes.0.count must be .*, not NaN/],
    [group({ interval: 'often' }), /nodes.0.interval must be a duration from 100ms to 366d.*not "often"/],
    [group({ sf: 6 }), /nodes.0.sf must be 7 to 12, "lowest".*not 6/],
    [group({ sf: { ringsM: [500, 400] } }), /ringsM must rise/],
    [group({ sf: { ringsM: [-1] } }), /nodes.0.sf.ringsM.0 must be a number from 0 to 200,000 m, not -1/],
    [group({ placement: { type: 'ring' } }), /placement.type must be "disc", .*, not "ring"/],
    [group({ placement: 'disc' }), /placement must be an object whose type is "disc"/],
    [group({ placement: { type: 'disc' } }), /placement.radiusM is missing/],
    [group({ sf: 12, appBytes: 52 }), /application payload at SF12 in EU868 is at most 51 bytes/],
    [group({ sf: 'adr', appBytes: 52 }), /at most 51 bytes/],
    [group({ powerDbm: 15 }), /powerDbm must be at most 14 in EU868/],
    [{ ...group({ sf: 11 }), region: 'us915' }, /US915 allows only SF7 to SF10/],
    [{ ...group({ sf: 10, appBytes: 12 }), region: 'AS923' }, /at most 11 bytes/],
    [{ ...group(), region: 'EU433' }, /region must be one of EU868, US915/],
    [{ ...group(), channels: 2 }, /channels must be one of 1, 3, 4, 5, 6, 7, 8 in EU868, not 2/],
    [{ ...group(), codingRate: '4/8' }, /set dutyCycle to false/],
    [{ ...group(), gateways: [{ at: { latitude: 1, longitude: 2 } }] }, /origin is missing/],
    [
      { ...group(), cases: [{ name: 'loud', set: { 'propagation.alpha': 1 } }] },
      /In the case "loud", propagation.alpha/,
    ],
    [{ ...group(), sweep: { 'nodes.1.sf': [7] } }, /Cannot set nodes.1.sf: "1" is not an entry/],
    [{ ...group(), sweep: { '__proto__.seed': [7] } }, /__proto__ is not a setting/],
    [{ ...group(), sweep: { seed: [deep] } }, /sweep.seed.0 must be nested at most 8 deep/],
    [{ ...group(), repeats: 600, sweep: { seed: [1, 2] } }, /1200 runs; keep them to 1000/],
    [{ nodes: [{ count: 600_000 }, { count: 600_000 }] }, /1,200,000 nodes; the limit is 1,000,000/],
    [{ ...group({ count: 1e6, interval: '1s' }), duration: '1d' }, /messages to send, above the limit/],
  ];
  for (const [input, message] of faults)
    t.throws(() => expandCases(input), { name: 'UsageError', message }, String(message));
});

t.test('files are read as people save them', async (t) => {
  const path = join(scratchFolder(t), 'mine.json');
  const read = (content) => (writeFileSync(path, content), readScenario(path));
  const text = '{\r\n"name": "Évora",\r\n"nodes": [{"count": 3}]}';
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const content of [text, `\ufeff${text}`, utf16, Buffer.from(utf16).swap16(), text.replace(']', ',]')])
    t.same(read(content), { name: 'Évora', nodes: [{ count: 3 }] });
  t.throws(() => read(Buffer.from(text, 'latin1')), /mine.json: .*save it as UTF-8/);
  t.throws(() => read(text.replace('",', '"')), /mine.json: Line 3, column 1 is not valid JSON/);
  t.throws(() => read(' \n'), /is empty/);
  t.throws(() => read(' '.repeat(5e6)), /larger than the 4 MB/);
  t.throws(() => readScenario('citty'), /no scenario "citty".*city/);
});

t.test('flags win over the file, its cases and its sweep', async (t) => {
  const counts = (name, overrides) =>
    expandCases(withOverrides(readScenario(name), { changes: {}, sweep: {}, ...overrides })).map(
      ({ scenario }) => scenario.nodes[0].count,
    );
  t.same(counts('lorasim', {}), [200, 200, 64, 120]);
  t.same(counts('lorasim', { changes: { nodes: 9 } }), [9, 9, 9, 9]);
  t.same(counts('lorasim', { onlyCase: '3' }), [64]);
  t.same(counts('aloha', { changes: { nodes: 9 } }), [9]);
  t.same(counts('aloha', { sweep: { nodes: [1, 2] } }), [1, 2]);
});

t.test('the manual names every key', async (t) => {
  const manual = readFileSync(join(root, 'docs/simulator.md'), 'utf8');
  const keys = new Set();
  JSON.stringify(scenarioSchema.toJSONSchema({ io: 'input' }), (key, value) => {
    if (key === 'properties') for (const name of Object.keys(value)) keys.add(name);
    return value;
  });
  t.ok(keys.has('ringsM'));
  t.same(
    [...keys].filter((key) => !new RegExp(`[\`"]${key}[\`"]`).test(manual)),
    [],
  );
});
