import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import t from 'tap';
import { Buttons, Firmware, setupText } from '../../agent/wasm/firmware';
import { decodeSurveyFrame, encodeSurveyFrame } from '../../agent/wasm/survey';
import { peerOpen } from '../support/lora-packet';
import {
  DEVICE,
  chirpStackV3,
  chirpStackV4,
  frame as frameAt,
  helium,
  lines,
  thingsStack,
} from '../support/logs';
import { chirpmeter, chirpmeterJson } from '../support/project';

const script = chirpmeter(['decoder']).stdout;
const entries = runInNewContext(`${script}; ({ decodeUplink, Decode, Decoder })`);
const bytesOf = (hex) => [...Buffer.from(hex, 'hex')];
const decode = (hex, fPort = 201) =>
  JSON.parse(JSON.stringify(entries.decodeUplink({ bytes: bytesOf(hex), fPort })));

/** The payloads, opened by lora-packet, of a survey with a GPS fix and then a ping. */
function payloadsOfRealNode() {
  const payloads = [];
  let [nowMs, answers] = [0, []];
  const firmware = new Firmware({
    transmit(_, frame) {
      payloads.push(peerOpen(DEVICE, Buffer.from(frame).toString('hex')).payload);
      answers.push(() => firmware.transmitted(0, (nowMs += 100)));
    },
    listen: (_, delayMs) => answers.push(() => firmware.silence(0, (nowMs += delayMs))),
  });
  const runForAnHour = () => {
    for (const endMs = nowMs + 3_600_000; answers.length > 0 || firmware.wakeAtMs(0) < endMs;) {
      if (answers.length > 0) answers.shift()();
      else firmware.timer(0, (nowMs = Math.max(nowMs, firmware.wakeAtMs(0))));
    }
  };
  const plan = { spreadingFactors: [7, 9], framesPerSf: 2, order: 'sequential' };
  firmware.start(0, 0, { setup: setupText({ device: DEVICE, region: 'EU868', site: 12, plan }) });
  const fix = 'GPGGA,101500,3839.6840,N,00912.3204,W,1,08,0.9,95.0,M,50.0,M,,';
  const checksum = Buffer.from(fix)
    .reduce((sum, byte) => sum ^ byte)
    .toString(16)
    .padStart(2, '0');
  firmware.gps(0, 0, `$${fix}*${checksum.toUpperCase()}\r\n`);
  for (const button of [Buttons.one, Buttons.two]) {
    firmware.press(0, nowMs, button);
    runForAnHour();
  }
  return { plan, payloads };
}

t.test("it reads the real firmware's frames", async (t) => {
  const { plan, payloads } = payloadsOfRealNode();
  const decoded = payloads.map((hex) => decode(hex).data);
  const ofKind = (wanted) => decoded.filter(({ kind }) => kind === wanted);
  t.hasStrict(
    ofKind('probe'),
    [0, 1, 2, 3].map((index) => ({ site: 12, run: 1, plan, index })),
  );
  t.hasStrict(ofKind('end'), [{ site: 12, sent: 4, outcome: 'complete' }]);
  t.hasStrict(ofKind('position'), [{ latitude: 38.6614, longitude: -9.20534, altitude: 95 }]);
  t.hasStrict(ofKind('ping'), [{ site: 13, lastRun: { site: 12, sent: 4 } }]);
  t.equal(entries.Decode(201, bytesOf(payloads[0])).kind, decoded[0].kind);
  t.equal(entries.Decoder(bytesOf(payloads[0]), 201).kind, decoded[0].kind);
});

t.test("the same frames make a survey from each server's log, with no keys", async (t) => {
  const frames = payloadsOfRealNode().payloads.flatMap((payload, fCnt) => {
    const { index } = decode(payload).data;
    return index === 0 ? [] : [frameAt(fCnt, { payload, sf: index >= 2 ? 9 : 7 })];
  });
  for (const write of [thingsStack, chirpStackV4, chirpStackV3, helium]) {
    const input = lines(frames.map(write)).replace(/(port":)2,/gi, '$1201,');
    t.hasStrict(chirpmeterJson(['report', '-'], { input }).surveys, [
      { site: 12, state: 'complete', sf: { 7: { sent: 2, received: 1 }, 9: { sent: 2, received: 2 } } },
    ]);
  }
});

t.test('it agrees with the agent over the range of every field', async (t) => {
  const between = (min, max) => fc.integer({ min, max });
  const plan = fc.record({
    spreadingFactors: fc.subarray([7, 8, 9, 10, 11, 12], { minLength: 1 }),
    framesPerSf: between(1, 255),
    order: fc.constantFrom('interleaved', 'sequential'),
  });
  const run = fc.record({ site: between(16, 4095), run: between(16, 65_535), streak: between(0, 15), plan });
  const property = fc.property(run, fc.nat(), between(0, 400_000), (known, count, remainingS) => {
    const index = count % (known.plan.framesPerSf * known.plan.spreadingFactors.length);
    const end = { kind: 'end', ...known, sent: index, outcome: count % 2 ? 'stopped' : 'power-cut' };
    const ping = { kind: 'ping', site: known.site, lastRun: count % 3 ? end : null };
    return [{ kind: 'probe', ...known, index, remainingS }, end, ping]
      .map(encodeSurveyFrame)
      .every((hex) => JSON.stringify(decode(hex).data) === JSON.stringify(decodeSurveyFrame(hex)));
  });
  t.equal(fc.check(property, { seed: 5, numRuns: 300 }).counterexample, null);
});

t.test('other payloads pass with a warning', async (t) => {
  const ping = encodeSurveyFrame({ kind: 'ping', site: 1, lastRun: null });
  for (const result of [
    decode(ping, 1),
    decode('0102'),
    decode(''),
    decode(`${ping.slice(0, 4)}ff${ping.slice(6)}`),
  ])
    t.strictSame(result, { data: {}, warnings: ['Not a Chirpmeter survey frame.'] });
});

t.test('it has no syntax newer than the consoles run', async (t) => {
  t.notMatch(script, /\b(let|const|class)\b|=>|`|\*\*|\?[.?]|\.\.\./);
});
