// What the store promises, on either engine. `create` gives an empty database and a way to run SQL on it.
import { createUplink } from '../../agent/domain/uplink';
import { Database } from '../../agent/store/database';

let tokens = 0;
const batch = (fields) => ({
  token: { scope: 'batch:test', value: ++tokens },
  observations: [],
  sessions: [],
  seenRevision: 0,
  claims: [],
  ...fields,
});
const frames = (count) =>
  Array.from({ length: count }, (_, fCnt) => createUplink({ id: 'a', fCnt, timeMs: 1.7e12 + 0.5 }));

export function testDatabase(t, create) {
  const open = async (t, location) => {
    const database = await Database.open(location ?? (await create(t)).location);
    t.teardown(() => database.close());
    return database;
  };

  t.test('entries come back in order and unchanged, whatever their text', async (t) => {
    const database = await open(t);
    const hostile = createUplink({
      id: "'); DROP TABLE chirpmeter_log; --\0?$1",
      name: '\ud800 "{,}\\ \u{1f4e1}',
    });
    await database.append(batch({ observations: [hostile] }), 1);
    const { before } = await database.append(batch({ observations: frames(2) }), 2);
    t.equal(before.sequence, 1);
    t.strictSame(
      await database.read(0, 3),
      [hostile, ...frames(2)].map((observation, index) => ({ sequence: index + 1, observation })),
    );
    t.match(await database.read(1, 2), { length: 1, 0: { sequence: 2 } });
  });

  t.test('a batch that is sent again is stored once', async (t) => {
    const database = await open(t);
    const once = batch({ observations: frames(3) });
    t.ok(await database.append(once, 0));
    t.equal(await database.append(once, 0), null);
    t.equal((await database.head()).sequence, 3);
  });

  t.test('a number is granted once, also to another connection', async (t) => {
    const { location } = await create(t);
    const claim = async (database, ...values) =>
      (await database.append(batch({ claims: values.map((value) => [{ scope: 'down', value }]) }), 0))
        .granted;
    t.same(await claim(await open(t, location), 0, 0, 1), [true, false, true]);
    t.same(await claim(await open(t, location), 1, 2 ** 32 - 1), [false, true]);
  });

  t.test("another agent's session is not overwritten unseen", async (t) => {
    const database = await open(t);
    await database.append(batch({ sessions: [['a', 'first']] }), 0);
    await database.append(
      batch({
        sessions: [
          ['a', 'unaware'],
          ['b', 'new'],
        ],
        seenRevision: 0,
      }),
      0,
    );
    t.same((await database.sessionsAfter(0)).sort(), [
      ['a', 'first'],
      ['b', 'new'],
    ]);
    await database.append(batch({ sessions: [['a', 'aware']], seenRevision: 2 }), 0);
    t.same(await database.sessionsAfter(2), [['a', 'aware']]);
  });

  t.test('a checkpoint moves only forward, and comes back whole over several pages', async (t) => {
    const database = await open(t);
    const states = Array.from({ length: 1200 }, (_, index) => [
      `key\0${index}`,
      Uint8Array.of(index % 256, 0),
    ]);
    await database.checkpoint.save(10, states);
    await database.checkpoint.save(20, [['key\x000', null]]);
    await database.checkpoint.save(15, [['late', Uint8Array.of(1)]]);
    const restored = new Map();
    t.equal(await database.checkpoint.load((key, state) => restored.set(key, [...state])), 20);
    t.same(
      Object.fromEntries(restored),
      Object.fromEntries(states.slice(1).map(([key, state]) => [key, [...state]])),
    );
  });

  const statesOf = (value, count = 250) =>
    Array.from({ length: count }, (_, index) => [`key${index}`, value && Uint8Array.of(value)]);
  const loaded = async (database) => {
    const values = [];
    const sequence = await database.checkpoint.load((_key, [value]) => values.push(value));
    return { sequence, count: values.length, values: [...new Set(values)].sort() };
  };

  t.test('a checkpoint that is cut off at any step is there whole or not at all', async (t) => {
    const outcomes = [];
    for (let cutAt = 1; cutAt <= 6; cutAt++) {
      const database = await open(t);
      await database.checkpoint.save(1, statesOf(1));
      let steps = 0;
      const cut = async () => {
        if (++steps === cutAt) throw new Error('power cut');
      };
      const changes = [...statesOf(2, 260).slice(10), ...statesOf(null, 10)];
      await t.rejects(database.checkpoint.save(2, changes, cut), /power cut/);
      const found = await loaded(database);
      outcomes.push(found.sequence);
      t.same(found, { sequence: found.sequence, count: 250, values: [found.sequence] });
      await database.checkpoint.save(3, []);
      t.same(await loaded(database), { ...found, sequence: 3 }, 'and the next brings none of it back');
    }
    t.same(outcomes, [1, 1, 1, 2, 2, 2]);
  });

  t.test("numbers are granted during a checkpoint, and another agent's takes its place", async (t) => {
    const { location } = await create(t);
    const [first, second] = [await open(t, location), await open(t, location)];
    const meanwhile = async () => {
      const claims = [[{ scope: 'down', value: 1 }]];
      t.same((await first.append(batch({ token: null, claims }), 0)).granted, [true]);
      t.equal(await second.checkpoint.save(5, statesOf(2, 20)), true);
    };
    t.equal(await first.checkpoint.save(5, statesOf(1), meanwhile), false);
    t.same(await loaded(first), { sequence: 5, count: 20, values: [2] });
  });

  t.test('retention counts hours of running and spares what the checkpoint lacks', async (t) => {
    const database = await open(t);
    const expired = [];
    for (let hour = 0; hour < 4; hour++) {
      // The clock that each batch carries leaps by years, to no effect.
      await database.append(batch({ observations: frames(10) }), hour * 1e11);
      expired.push(await database.countHour('agent', 2));
    }
    t.same(expired, [0, 0, 10, 20]);
    await database.checkpoint.save(15, []);
    t.same([await database.prune(20), await database.prune(20)], [true, false]);
    t.equal((await database.read(0, 40))[0].sequence, 16);
  });

  t.test('a database of a later release is refused', async (t) => {
    const { location, run } = await create(t);
    await (await Database.open(location)).close();
    await run('INSERT INTO chirpmeter_migrations VALUES (99)');
    await t.rejects(Database.open(location), /has format 99.*upgrade Chirpmeter/);
  });
}
