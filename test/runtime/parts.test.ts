import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { createUplink } from '../../agent/domain/uplink';
import { isLocalRequest } from '../../agent/runtime/access';
import { ClockWatch, clockBehindDatabase } from '../../agent/runtime/clock-watch';
import { readDownlinkRequest } from '../../agent/runtime/downlink-request';
import { Intake } from '../../agent/runtime/intake';
import { dropsInTable } from '../../agent/runtime/kernel-drops';
import { Outbox } from '../../agent/runtime/mqtt/outbox';
import { deviceTopic, isPublishable } from '../../agent/runtime/mqtt/topics';
import { Refresher } from '../../agent/runtime/refresher';
import { Spool } from '../../agent/store/spool';
import { eventually, scratchFolder } from '../support/project';

function openSpool(t, bytes) {
  const spool = new Spool(scratchFolder(t), bytes);
  t.teardown(() => spool.close());
  return spool;
}

t.test("users' text stays one level of a topic", async (t) => {
  const topic = deviceTopic('a/b+#%\0é', 'up');
  t.equal(topic, 'chirpmeter/device/a%2Fb%2B%23%25%00é/up');
  t.same([topic, 'a/#', '', 7].map(isPublishable), [true, false, false, false]);
});

t.test('a request is local only by address, Host and Origin together', async (t) => {
  const local = (remoteAddress, host, origin) =>
    isLocalRequest({ socket: { remoteAddress }, headers: { host, origin } });
  t.ok(local('127.0.0.1', 'localhost:1880'));
  t.ok(local('::1', '[::1]:1880', 'http://[::1]:1880'));
  t.notOk(local('192.0.2.1', 'localhost:1880'));
  t.notOk(local('127.0.0.1', '127.0.0.1.example.com'));
  t.notOk(local('127.0.0.1', 'localhost', 'https://example.com'));
  t.notOk(local('127.0.0.1', 'localhost', 'null'));
});

t.test('a jump of the clock is told once, with its size', async (t) => {
  const watch = new ClockWatch(1e12, 0);
  t.equal(watch.check(1e12 + 5300, 5000), null);
  t.match(watch.check(1e12 + 3 * 864e5, 10_000), /jumped forward by 3 days/);
  t.equal(watch.check(1e12 + 3 * 864e5 + 5000, 15_000), null);
  t.match(watch.check(1e12, 20_000), /jumped back by 3 days/);
  t.match(clockBehindDatabase(1e12, 1e12 + 72e5), /2 h behind/);
  t.equal(clockBehindDatabase(1e12, 0), null);
});

t.test('kernel drops are read for our port only', async (t) => {
  const row = (port, drops) =>
    `  7: 0100007F:${port} 00000000:0000 07 00000000:00000000 00:00000000 00000000 0 0 99 2 0000000000000000 ${drops}   `;
  t.equal(dropsInTable(['sl local_address drops', row('06A4', 12), row('0035', 5), ''].join('\n'), 1700), 12);
});

t.test('downlink requests', async (t) => {
  const plain = { fPort: 7, payload: '01ff', confirmed: false };
  for (const given of [Buffer.from([1, 255]), '01FF', '{"payload":"01ff"}', { payload: '01ff' }]) {
    t.same(readDownlinkRequest(given, 7), plain);
  }
  for (const given of ['0', 'hello', null, 5, { data: '01' }])
    t.throws(() => readDownlinkRequest(given, 1), /not hex/);
  t.throws(() => readDownlinkRequest('{"payload":', 1), /not valid JSON/);
  t.throws(() => readDownlinkRequest({ payload: '', fPort: '2' }, 1), /fPort must be a number/);
});

t.test('the refresher does each device once a round, with its last request', async (t) => {
  const done = [];
  const refresher = new Refresher(20, (id, context) => done.push([id, context]));
  for (const [id, context] of [
    ['a', 1],
    ['b', 2],
    ['a', 3],
  ])
    refresher.request(id, context);
  await eventually('the first round', () => done.length === 2);
  refresher.request('a', 4);
  await eventually('the second round', () => done.length === 3);
  t.same(done, [
    ['a', 3],
    ['b', 2],
    ['a', 4],
  ]);
});

t.test('the outbox sends again, in order, what a lost broker had not acknowledged', async (t) => {
  const outbox = new Outbox(openSpool(t), {
    shed: () => t.fail('shed'),
    problem: (message) => message && t.fail(message),
  });
  const publish = (payload) => outbox.publish({ topic: 't', payload, retain: false });
  outbox.connect({ publish: ({ payload }, accepted) => payload === 'acknowledged' && accepted() });
  publish('acknowledged');
  publish('in flight');
  outbox.disconnect();
  publish('while away');
  await sleep(150);
  t.equal(outbox.waiting, 2);

  const received = [];
  outbox.connect({ publish: ({ payload }, accepted) => setImmediate(accepted, received.push(payload)) });
  publish('after');
  await eventually('the backlog', () => outbox.waiting === 0);
  t.same(received, ['in flight', 'while away', 'after']);
});

t.test('what finds no room is counted', async (t) => {
  let shed = 0;
  const spool = openSpool(t, 100_000);
  const intake = new Intake(spool, (count) => (shed += count));
  const fates = { parked: 0, shed: 0 };
  for (let fCnt = 0; fCnt < 20_005; fCnt++)
    intake.add({ observation: createUplink({ fCnt }), settle: (fate) => fates[fate]++ });
  t.equal(shed, 5);
  intake.spill();
  t.ok(fates.parked > 0);
  t.same([intake.onDisk, shed], [fates.parked, 20_005 - fates.parked]);

  const outbox = new Outbox(spool, { shed: (count) => (shed = count), problem: () => undefined });
  outbox.publish({ topic: 't', payload: 'x'.repeat(100_000), retain: false });
  outbox.disconnect();
  t.equal(shed, 1);
});
