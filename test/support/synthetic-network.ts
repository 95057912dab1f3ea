// A small radio simulation with known truth, to judge the estimator by. It shares no code with it:
// every frame is drawn, and every overlap is looked at.
import { createUplink } from '../../agent/domain/uplink';

export const SFS = [7, 8, 9, 10, 11, 12];
const START_MS = Date.UTC(2026, 0, 1);
const TRIALS = 5000;
const NOISE_DBM = -117;
/** Semtech's calculator, for 25 bytes at 125 kHz and 4/5. */
export const AIRTIME_S = { 7: 0.0617, 8: 0.1132, 9: 0.2058, 10: 0.4116, 11: 0.8233, 12: 1.4828 };
export const LIMIT_DB = { 7: -7.5, 8: -10, 9: -12.5, 10: -15, 11: -17.5, 12: -20 };
/** Goursaud and Gorce: how far above an interferer (column) the wanted SF (row) must be. */
const MARGIN_DB = [
  [6, -16, -18, -19, -19, -20],
  [-24, 6, -20, -22, -22, -22],
  [-27, -27, 6, -23, -25, -25],
  [-30, -30, -30, 6, -26, -28],
  [-33, -33, -33, -33, 6, -29],
  [-36, -36, -36, -36, -36, 6],
];

/** Mulberry32. */
export function seededRandom(seed) {
  const uniform = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return (((mixed ^ (mixed >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
  return {
    uniform,
    between: (low, high) => low + (high - low) * uniform(),
    pick: (items) => items[Math.floor(items.length * uniform())],
    exponential: () => -Math.log(uniform()),
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
  };
}

const toDb = (ratio) => 10 * Math.log10(ratio);

/** Each takes a generator and gives one link's way of drawing a fade, in dB. */
export const FADINGS = {
  normal(random) {
    const spreadDb = random.between(1, 8);
    return () => spreadDb * random.normal();
  },
  rayleigh: (random) => () => toDb(random.exponential()),
  rice(random) {
    const direct = Math.sqrt(2 * random.between(2, 10));
    return () => toDb(((direct + random.normal()) ** 2 + random.normal() ** 2) / (direct ** 2 + 2));
  },
  'rayleigh-lognormal'(random) {
    const spreadDb = random.between(2, 6);
    return () => toDb(random.exponential()) + spreadDb * random.normal();
  },
  'two-state'(random) {
    const [blocked, depthDb] = [random.between(0.1, 0.4), random.between(4, 10)];
    return () => 2 * random.normal() - (random.uniform() < blocked ? depthDb : 0);
  },
};

/** The level that beats all that overlaps a frame of this SF, sent in the place of `frames[index]`. */
function neededDb(frames, index, sf) {
  const { startS } = frames[index];
  const toBeat = (other) => other.levelDb + MARGIN_DB[sf - 7][other.sf - 7];
  let needed = -Infinity;
  for (let at = index - 1; at >= 0 && frames[at].startS > startS - AIRTIME_S[12]; at--) {
    if (frames[at].startS + AIRTIME_S[frames[at].sf] > startS) needed = Math.max(needed, toBeat(frames[at]));
  }
  for (let at = index + 1; at < frames.length && frames[at].startS < startS + AIRTIME_S[sf]; at++) {
    needed = Math.max(needed, toBeat(frames[at]));
  }
  return needed;
}

function uplinkOf({ link, fCnt, sf, startS, levelDb }) {
  // Gateways report quarters of a decibel, and no more than about 10.
  const snrDb = Math.round(4 * Math.min(levelDb, 8 + levelDb / 20)) / 4;
  const rssiDbm = Math.round(NOISE_DBM + toDb(1 + 10 ** (levelDb / 10)));
  return createUplink({
    id: link.id,
    trust: 'server',
    fCnt,
    sf,
    timeMs: START_MS + Math.round(1000 * (startS + AIRTIME_S[sf])),
    frequencyHz: 868_100_000,
    sizeBytes: 25,
    receptions: [{ gatewayId: 'gw', antenna: null, snrDb, rssiDbm }],
  });
}

/**
 * `count` links on one channel, each sending `frames` frames at its own SF, which is anything from 3 dB
 * too fast to 15 dB too slow. `load` is airtime offered per unit of time. A third of the links also lose
 * up to a fifth of their frames for no reason that a gateway could see.
 */
export function simulateNetwork({ seed, count, frames, load, fading }) {
  const random = seededRandom(seed);
  const links = Array.from({ length: count }, (_, index) => {
    const sf = random.pick(SFS);
    const meanDb = LIMIT_DB[sf] + random.between(-3, 15);
    const dropped = random.uniform() < 1 / 3 ? random.between(0, 0.2) : 0;
    return { id: `link-${index}`, sf, meanDb, dropped, fade: FADINGS[fading](random), collided: [] };
  });
  const periodS = links.reduce((total, { sf }) => total + AIRTIME_S[sf], 0) / load;
  const sent = links.flatMap((link) =>
    Array.from({ length: frames }, (_, fCnt) => {
      const startS = fCnt * periodS + random.between(0, periodS - AIRTIME_S[link.sf]);
      return { link, fCnt, sf: link.sf, startS, levelDb: link.meanDb + link.fade() };
    }),
  );
  sent.sort((a, b) => a.startS - b.startS);
  const arrived = sent.filter(({ link, fCnt, sf, levelDb }, index) => {
    if (levelDb < LIMIT_DB[sf]) return false;
    if (levelDb >= neededDb(sent, index, sf)) return random.uniform() >= link.dropped;
    link.collided.push(fCnt);
    return false;
  });

  // By SF, the level that a frame needs to survive collisions, had it taken the place of one that was sent.
  const places = Array.from({ length: TRIALS }, () => Math.floor(sent.length * random.uniform()));
  const needed = SFS.map((sf) => Float64Array.from(places, (index) => neededDb(sent, index, sf)).sort());

  /** By SF, the share of the link's frames that would arrive. */
  function truth(link, powerDb = 0) {
    const levels = Float64Array.from({ length: TRIALS }, () => link.meanDb + powerDb + link.fade()).sort();
    const shares = SFS.map((sf, index) => {
      let [beaten, delivered] = [0, 0];
      for (const levelDb of levels) {
        while (needed[index][beaten] <= levelDb) beaten++;
        if (levelDb >= LIMIT_DB[sf]) delivered += beaten / TRIALS;
      }
      return [sf, ((1 - link.dropped) * delivered) / TRIALS];
    });
    return Object.fromEntries(shares);
  }
  return { links, periodS, truth, uplinks: arrived.map(uplinkOf).sort((a, b) => a.timeMs - b.timeMs) };
}
