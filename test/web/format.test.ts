import t from 'tap';
import {
  decimal,
  estimated,
  estimatedRange,
  megahertz,
  percent,
  signed,
} from '../../agent/web/client/format';

t.test('rounding never claims more than was found', async (t) => {
  t.same([null, 0, 0.0004, 0.003, 0.5, 0.997, 0.9996, 1].map(percent), [
    '–',
    '0%',
    '<0.1%',
    '0.3%',
    '50%',
    '99.7%',
    '>99.9%',
    '100%',
  ]);
  t.same([0, 0.9, 1].map(estimated), ['<1%', '90%', '>99%']);
  t.same(
    [estimatedRange(0.836, 0.952), estimatedRange(0.29, 0.57), estimatedRange(1, 1)],
    ['83–96%', '29–57%', '99–100%'],
  );
});

t.test('signs and frequencies', async (t) => {
  t.same([decimal(-0.04), decimal(-7.5), signed(0.04), signed(6)], ['0.0', '−7.5', '0.0', '+6.0']);
  t.same([916_000_000, 868_100_000, 865_062_500].map(megahertz), ['916.0', '868.1', '865.0625']);
});
