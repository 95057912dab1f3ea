// Radio facts for the test doubles, worked out apart from the code under test.

/** Semtech's formula for 8 preamble symbols, an explicit header and coding rate 4/5. */
export function airtimeMs({ sf, bandwidthKhz, data }, crc = true) {
  const symbolMs = 2 ** sf / bandwidthKhz;
  const bitsPerSymbol = sf - (symbolMs > 16 ? 2 : 0);
  const blocks = Math.ceil((8 * data.length - 4 * sf + 28 + (crc ? 16 : 0)) / (4 * bitsPerSymbol));
  return (12.25 + 8 + Math.max(blocks, 0) * 5) * symbolMs;
}

const narrow = (...sfs) => sfs.map((sf) => ({ sf, bandwidthKhz: 125 }));
const wide = (...sfs) => sfs.map((sf) => ({ sf, bandwidthKhz: 500 }));
const grid = (firstHz, stepHz, count) => Array.from({ length: count }, (_, n) => firstHz + n * stepHz);

const dynamicPlan = (channels, rx2) => ({
  channels,
  slots: 16,
  rates: narrow(12, 11, 10, 9, 8, 7),
  rx1: (uplink) => uplink,
  rx2,
});

const fixedPlan = (narrowHz, wideHz, rates) => ({
  channels: [...grid(narrowHz, 200_000, 64), ...grid(wideHz, 1_600_000, 8)],
  slots: 72,
  rates,
  rx1: (uplink) => ({
    frequencyHz: 923_300_000 + 600_000 * (Math.round((uplink.frequencyHz - narrowHz) / 200_000) % 8),
    sf: uplink.sf,
    bandwidthKhz: 500,
  }),
  rx2: { frequencyHz: 923_300_000, sf: 12, bandwidthKhz: 500 },
});

/** By the names that the modems use. */
export const BAND_PLANS = {
  EU868: dynamicPlan(grid(868_100_000, 200_000, 3), { frequencyHz: 869_525_000, sf: 12, bandwidthKhz: 125 }),
  AS923: dynamicPlan(grid(923_200_000, 200_000, 2), { frequencyHz: 923_200_000, sf: 10, bandwidthKhz: 125 }),
  IN865: dynamicPlan([865_062_500, 865_402_500, 865_985_000], {
    frequencyHz: 866_550_000,
    sf: 10,
    bandwidthKhz: 125,
  }),
  US915: fixedPlan(902_300_000, 903_000_000, [...narrow(10, 9, 8, 7), ...wide(8)]),
  AU915: fixedPlan(915_200_000, 915_900_000, [...narrow(12, 11, 10, 9, 8, 7), ...wide(8)]),
};

export function sameChannel(a, b) {
  return Math.abs(a.frequencyHz - b.frequencyHz) < 200 && a.sf === b.sf && a.bandwidthKhz === b.bandwidthKhz;
}
