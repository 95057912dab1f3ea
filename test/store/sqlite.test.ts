import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import t from 'tap';
import { Database } from '../../agent/store/database';
import { Spool } from '../../agent/store/spool';
import { scratchFolder } from '../support/project';
import { testDatabase } from './behaviour';

testDatabase(t, (t) => {
  const location = join(scratchFolder(t), 'test.sqlite');
  return { location, run: (statement) => new Sqlite(location).exec(statement).close() };
});

t.test('the file is private, since sessions hold keys', async (t) => {
  const path = join(scratchFolder(t), 'new', 'test.sqlite');
  await (await Database.open(path)).close();
  t.equal(statSync(path).mode & 0o777, 0o600);
});

t.test('a damaged file is named and left as it is', async (t) => {
  const path = join(scratchFolder(t), 'test.sqlite');
  await (await Database.open(path)).close();
  const damaged = readFileSync(path).fill(0x55, 100, 4096);
  writeFileSync(path, damaged);
  await t.rejects(Database.open(path), /test\.sqlite is damaged and was left as it is/);
  t.ok(readFileSync(path).equals(damaged));
});

t.test('the spool keeps order, its bound and its tokens across a restart', async (t) => {
  const folder = scratchFolder(t);
  const first = new Spool(folder, 10);
  t.same(
    [first.push('broker', 2, 'abcd'), first.push('broker', 3, 'efgh'), first.push('broker', 1, 'ijkl')],
    [true, true, false],
  );
  t.throws(() => new Spool(folder), /in use by another program.*--data/);
  const token = first.nextToken();
  first.close();

  const second = new Spool(folder, 10);
  t.same([second.count('broker'), second.count('database')], [5, 0]);
  t.equal(second.nextToken().scope, token.scope);
  t.ok(second.nextToken().value > token.value);
  const oldest = second.oldest('broker');
  t.equal(oldest.body, 'abcd');
  second.remove('broker', oldest.id);
  t.equal(second.oldest('broker').body, 'efgh');
  t.ok(second.push('broker', 1, 'ijkl'));
  second.close();
});
