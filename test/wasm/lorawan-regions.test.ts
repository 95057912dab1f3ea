import t from 'tap';
import { REGIONS } from '../../agent/domain/region';
import * as lorawan from '../../agent/wasm/lorawan';

/** The SX1276 data sheet's formula, in floating point. */
function dataSheetMs(sf, bandwidthHz, bytes, codingRate, crc) {
  const symbolMs = (1000 * 2 ** sf) / bandwidthHz;
  const optimised = symbolMs > 16 ? 1 : 0;
  const blocks = Math.ceil((8 * bytes - 4 * sf + 28 + 16 * crc) / (4 * (sf - 2 * optimised)));
  return (8 + 4.25 + 8 + Math.max(blocks * (codingRate + 4), 0)) * symbolMs;
}

t.test('airtime', async (t) => {
  t.equal(lorawan.airtimeUs({ sf: 12, bandwidthHz: 125_000, frameBytes: 24, codingRate: '4/7' }), 1_810_432);
  t.equal(lorawan.airtimeUs({ sf: 7, bandwidthHz: 125_000, frameBytes: 13 }), 46_336);
  const wrong = [];
  for (let sf = 7; sf <= 12; sf++) {
    for (const bandwidthHz of [15_625, 62_500, 125_000, 250_000, 500_000]) {
      for (let frameBytes = 0; frameBytes <= 255; frameBytes++) {
        for (const [rate, crc] of [
          [1, 1],
          [1, 0],
          [2, 1],
          [3, 1],
          [4, 1],
        ]) {
          const shape = { sf, bandwidthHz, frameBytes, codingRate: `4/${4 + rate}`, downlink: crc === 0 };
          if (
            Math.abs(lorawan.airtimeUs(shape) / 1000 - dataSheetMs(sf, bandwidthHz, frameBytes, rate, crc)) >
            1e-6
          )
            wrong.push(shape);
        }
      }
    }
  }
  t.same(wrong, []);
  t.throws(() => lorawan.airtimeUs({ sf: 13, bandwidthHz: 125_000, frameBytes: 10 }), RangeError);
  t.throws(() => lorawan.airtimeUs({ sf: 7, bandwidthHz: 125, frameBytes: 10 }), RangeError);
});

t.test('off-time is rounded up, and does not overflow', async (t) => {
  t.equal(lorawan.offTimeMs(46_336, 100), Math.ceil(46.336 * 99));
  t.equal(lorawan.offTimeMs(14_032_896, 32_768), Math.ceil(14_032.896 * 32_767));
  t.equal(lorawan.offTimeMs(46_336, 1), 0);
});

t.test('data rates and payload limits', async (t) => {
  const table = (region) =>
    lorawan
      .regionalParameters(region)
      .dataRates.map(({ index, sf, bandwidthHz, maxPayloadBytes: free, maxPayloadBytesUnderDwell: dwell }) =>
        [index, `${sf}/${bandwidthHz / 1000}`, free === dwell ? free : `${free},${dwell}`].join(':'),
      )
      .join(' ');
  const downlinks = '8:12/500:53 9:11/500:129 10:10/500:242 11:9/500:242 12:8/500:242 13:7/500:242';
  const europe = '0:12/125:51 1:11/125:51 2:10/125:51 3:9/125:115 4:8/125:242 5:7/125:242';
  const dwelling = '3:9/125:115,53 4:8/125:242,125 5:7/125:242';
  t.same(REGIONS.map(table), [
    `${europe} 6:7/250:242`,
    `0:10/125:11 1:9/125:53 2:8/125:125 3:7/125:242 4:8/500:242 ${downlinks}`,
    `0:12/125:51,0 1:11/125:51,0 2:10/125:51,11 ${dwelling} 6:8/500:242 ${downlinks}`,
    `0:12/125:51,0 1:11/125:51,0 2:10/125:115,11 ${dwelling} 6:7/250:242`,
    europe,
  ]);
  t.equal(lorawan.uplinkDataRateOf('US915', 8, 500_000).index, 4);
  t.equal(lorawan.uplinkDataRateOf('US915', 12, 125_000), null);
  t.equal(lorawan.dataRateOf('EU868', 7), null);
});

t.test('under a dwell limit the largest uplink lasts at most 400 ms', async (t) => {
  for (const { name, dataRates, uplinkDwell } of REGIONS.map(lorawan.regionalParameters)) {
    const limited = dataRates.filter(
      (rate) => uplinkDwell !== 'never' && rate.uplink && rate.maxPayloadBytesUnderDwell > 0,
    );
    for (const { index, sf, bandwidthHz, maxPayloadBytesUnderDwell: bytes } of limited) {
      t.ok(lorawan.airtimeUs({ sf, bandwidthHz, frameBytes: bytes + 13 }) <= 400_000, `${name} DR${index}`);
    }
  }
});

t.test('channels, RX2 and power', async (t) => {
  const summary = ({
    defaultChannelsHz: hz,
    rx2FrequencyHz,
    rx2DataRate,
    maxEirpDbm,
    maxPowerIndex,
    maxRx1Offset,
    uplinkDwell,
  }) =>
    [
      hz.length,
      hz[0] / 1e6,
      hz.at(-1) / 1e6,
      rx2FrequencyHz / 1e6,
      rx2DataRate,
      maxEirpDbm,
      maxPowerIndex,
      maxRx1Offset,
      uplinkDwell,
    ].join(' ');
  t.same(REGIONS.map(lorawan.regionalParameters).map(summary), [
    '3 868.1 868.5 869.525 0 16 7 5 never',
    '72 902.3 914.2 923.3 8 30 14 3 always',
    '72 915.2 927.1 923.3 8 30 14 5 at-start',
    '2 923.2 923.4 923.2 2 16 7 7 at-start',
    '3 865.0625 865.985 866.55 2 30 10 7 never',
  ]);
});

t.test('RX1', async (t) => {
  const rates = (region, uplink, offsets) =>
    offsets.map((offset) => lorawan.rx1DataRateOf(region, uplink, offset)?.index ?? null);
  t.same(rates('EU868', 3, [0, 1, 5]), [3, 2, 0]);
  t.same(rates('US915', 0, [0, 1, 2, 3]), [10, 9, 8, 8]);
  t.same(rates('US915', 4, [0, 1, 2, 3]), [13, 13, 12, 11]);
  t.same(rates('AU915', 6, [0, 1, 5]), [13, 13, 9]);
  t.same(rates('AS923-1', 5, [0, 5, 6, 7]), [5, 0, 6, null]);
  t.same(rates('IN865', 4, [0, 5, 6, 7]), [4, 0, 5, 5]);
  const frequencies = [
    ['US915', 903.9],
    ['US915', 905.3],
    ['US915', 904.6],
    ['AU915', 917.2],
    ['US915', 903.95],
    ['EU868', 867.3],
  ];
  t.same(
    frequencies.map(([region, mhz]) => lorawan.rx1FrequencyHzOf(region, Math.round(mhz * 1e6))),
    [923_300_000, 927_500_000, 923_900_000, 924_500_000, null, 867_300_000],
  );
});

t.test('sub-bands', async (t) => {
  const budgets = [
    862.9,
    863,
    865,
    868,
    868.1,
    868.65,
    868.9,
    869.3,
    869.525,
    869.68,
    869.85,
    870.1,
    4294.967296 + 868.1,
  ].map((mhz) => lorawan.subBandOf('EU868', Math.round(mhz * 1e6))?.hourlyBudgetMs ?? null);
  t.same(budgets, [null, 3600, 36_000, 36_000, 36_000, null, 3600, null, 360_000, null, 36_000, null, null]);
  t.not(lorawan.subBandOf('EU868', 867_900_000).index, lorawan.subBandOf('EU868', 868_100_000).index);
  t.has(lorawan.subBandOf('US915', 903_900_000), { dutyDivisor: 1 });
  t.has(lorawan.subBandOf('AS923-1', 923_200_000), { dutyDivisor: 100 });
});
