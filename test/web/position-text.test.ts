import t from 'tap';
import { spread } from '../../agent/web/client/map/spread';
import { readPosition } from '../../agent/web/client/sites/position-text';

// 38°39'36" is 38.66 and 9°12'18" is 9.205, exactly.
const SPELLINGS = [
  '38.66, -9.205',
  '38.66,-9.205',
  ' 38.66 -9.205 ',
  '(38.66, −9.205)',
  '38,66; -9,205',
  '38,66, -9,205',
  '38,66 -9,205',
  '38.66° N, 9.205° W',
  '38,66000° N, 9,20500° W',
  '9.205W 38.66N',
  'N 38.66 W 9.205',
  `38°39'36.0"N 9°12'18.0"W`,
  '38°39′36″ N  9°12′18″ W',
  `N 38° 39.6' W 9° 12.3'`,
  'geo:38.66,-9.205?z=17',
  'geo:0,0?q=38.66,-9.205(Roof)',
  'https://www.google.com/maps/@38.66,-9.205,17z',
  'https://www.google.com/maps/place/Roof/@38.1,-9.1,17z/data=!3m1!4b1!8m2!3d38.66!4d-9.205',
  'https://maps.apple.com/?ll=38.66%2C-9.205&q=Dropped%20Pin',
  'https://www.openstreetmap.org/?mlat=38.66&mlon=-9.205#map=12/38.1/-9.1',
  'https://www.openstreetmap.org/#map=17/38.66/-9.205',
];

t.test('every spelling of one position gives that position', async (t) => {
  for (const text of SPELLINGS) {
    const { latitude, longitude } = readPosition(text);
    t.same([latitude?.toFixed(9), longitude?.toFixed(9)], ['38.660000000', '-9.205000000'], text);
  }
});

t.test('the sign survives zero whole degrees', async (t) => {
  t.match(readPosition(`-0°30' 0°15'`), { latitude: -0.5, longitude: 0.25 });
  t.match(readPosition(`0°30'S 0°15'E`), { latitude: -0.5, longitude: 0.25 });
});

t.test('what is no position says what to type', async (t) => {
  for (const text of ['', 'the roof', '38.66', '38,66', '38.66N 9.2N', `38°61'N 9°12'W`, '1 2 3'])
    t.match(readPosition(text), /^Give the latitude, then the longitude/, text);
  t.match(readPosition('151.2, -33.8'), /latitude comes first/);
  t.match(readPosition('38, 190'), /longitude lies between/);
  t.match(readPosition('https://maps.example/AbCd12'), /link holds no coordinates/);
});

t.test('pins that would cover each other move apart, and others stay', async (t) => {
  const points = [...Array.from({ length: 9 }, (_, x) => ({ x, y: 0 })), { x: 500, y: 500 }];
  const spots = spread(points, 20);
  const gaps = spots.flatMap((a, index) =>
    spots.slice(0, index).map((b) => Math.hypot(a.x - b.x, a.y - b.y)),
  );
  t.ok(Math.min(...gaps) >= 20);
  t.same([spots[0], spots[9]], [points[0], points[9]]);
});
