import t from 'tap';
import { formatDuration, parseDurationMs } from '../../agent/domain/duration';
import { parseEndpoint } from '../../agent/domain/endpoint';
import { parseRegion } from '../../agent/domain/region';

t.test('durations', async (t) => {
  t.same(
    ['90', '10m', '1.5h', '1h 30m', '2d', '250ms'].map(parseDurationMs),
    [9e4, 6e5, 54e5, 54e5, 1728e5, 250],
  );
  for (const text of ['', 'soon', '-1h', '1h?']) t.throws(() => parseDurationMs(text), /not a duration/);
  t.same([45e3, 72e4, 78e5, 72e5, 2592e5].map(formatDuration), [
    '45 s',
    '12 min',
    '2 h 10 min',
    '2 h',
    '3 days',
  ]);
});

t.test('endpoints', async (t) => {
  t.same(parseEndpoint('localhost:1700'), { host: 'localhost', port: 1700 });
  t.same(parseEndpoint('[::1]:1'), { host: '::1', port: 1 });
  for (const text of ['localhost', 'a:0', 'a:65536', 'udp://a:1'])
    t.throws(() => parseEndpoint(text), /HOST:PORT/);
});

t.test('regions', async (t) => {
  t.same(['eu868', 'as923', 'AS923_1'].map(parseRegion), ['EU868', 'AS923-1', 'AS923-1']);
  t.throws(() => parseRegion('CN470'), /Unknown region "CN470"; choose from EU868/);
});
