// The rules of the air, written from the standards and sharing nothing with the firmware. They see
// only what a spectrum analyser would: when each frame began, its frequency, rate and length.

const HOUR_MS = 3_600_000;

/** Semtech's formula, for an uplink with coding rate 4/5. */
export function airtimeMs(sf, bandwidthHz, frameBytes) {
  const symbolMs = (1000 * 2 ** sf) / bandwidthHz;
  const bitsPerSymbol = symbolMs >= 16 ? sf - 2 : sf;
  const blocks = Math.max(0, Math.ceil((8 * frameBytes - 4 * sf + 44) / (4 * bitsPerSymbol)));
  return (12.25 + 8 + 5 * blocks) * symbolMs;
}

/** Lowest and highest centre frequency, and the share of the time. */
const BANDS = {
  EU868: [
    [863e6, 865e6 - 1, 0.001],
    [865e6, 868e6, 0.01],
    [868e6 + 1, 868.6e6, 0.01],
    [868.7e6, 869.2e6, 0.001],
    [869.4e6, 869.65e6, 0.1],
    [869.7e6, 870e6, 0.01],
  ],
  US915: [[902e6, 928e6, 1]],
  AU915: [[915e6, 928e6, 1]],
  'AS923-1': [[915e6, 928e6, 0.01]],
  IN865: [[865e6, 867e6, 1]],
};

function byBand(region, frames) {
  return BANDS[region].map(([lowHz, highHz, share]) => ({
    share,
    frames: frames.filter(({ frequencyHz }) => frequencyHz >= lowHz && frequencyHz <= highHz),
  }));
}

/** The most airtime in any stretch of this length. The fullest one begins as some frame does. */
export function fullestMs(frames, stretchMs = HOUR_MS) {
  let fullest = 0;
  for (const [first, { startMs: fromMs }] of frames.entries()) {
    let sum = 0;
    for (let at = first; at < frames.length && frames[at].startMs < fromMs + stretchMs; at++)
      sum += Math.min(frames[at].endMs, fromMs + stretchMs) - frames[at].startMs;
    fullest = Math.max(fullest, sum);
  }
  return fullest;
}

/** What is wrong with these transmissions by the hourly rule, in words. */
export function dutyViolations(region, frames) {
  const bands = byBand(region, frames);
  const inBands = bands.reduce((count, band) => count + band.frames.length, 0);
  return [
    ...(inBands < frames.length ? [`${frames.length - inBands} frames outside the bands`] : []),
    ...bands
      .filter((band) => fullestMs(band.frames) > band.share * HOUR_MS)
      .map((band) => `${fullestMs(band.frames)} ms in an hour at ${band.frames[0].frequencyHz} Hz`),
  ];
}

/** The same, by the rule that each frame is followed by its off-time. */
export function offTimeViolations(region, frames) {
  return byBand(region, frames).flatMap((band) =>
    band.frames
      .slice(1)
      .filter(({ startMs }, before) => {
        const last = band.frames[before];
        return startMs - last.startMs < (last.endMs - last.startMs) / band.share - 1e-6;
      })
      .map(({ startMs }) => `the frame at ${startMs} ms is too early`),
  );
}
