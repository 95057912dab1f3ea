// The duty cycle. No sub-band may hold more than its share of any hour, wherever that hour begins, so
// each one's airtime is summed over periods that together reach back a little more than an hour.
// The off-time rule comes on top of that: alone, it lets an hour hold one frame too many.
//
// Time without power counts for nothing, since a node has no clock that would tell how long it was.
import { HOUR_MS, NO_DUTY_LIMIT, offTimeMs } from '../../lorawan/duty-cycle';
import { MAX_SUB_BANDS, dutyDivisor } from '../../lorawan/region';
import { core, debt, session, settings } from '../state';
import { NEVER, countDown } from '../state/running';
import { BAND_BYTES, Band, Debt, PERIODS, Pacing } from '../state/saved';

/** All periods but the current one make 61 minutes. */
const PERIOD_MS: u32 = 1 << 18;
/** After this long without a frame, no hour holds any airtime. */
export const DEBT_LIFE_MS: u32 = PERIODS * PERIOD_MS;

/** A cost of 1 is the airtime that takes this long to earn: 1 ms at 1 %, 10 ms at 10 %. */
const MS_PER_COST: u32 = 100;
const HOURLY_BUDGET: u32 = HOUR_MS / MS_PER_COST;
const MAX_COST: u32 = 0xffff;
/** A larger reservation means fewer writes, and more of the budget lost to a power cut. */
const MAX_RESERVED_COST: u32 = HOURLY_BUDGET / 6;
const MAX_RESERVED_FRAMES: u32 = 32;

function bandOf(owed: Debt, index: u32): Band {
  return changetype<Band>(changetype<usize>(owed) + offsetof<Debt>() + index * BAND_BYTES);
}

function spentIn(band: Band, period: u32): u32 {
  return load<u16>(changetype<usize>(band) + 2 * period, offsetof<Band>());
}

function setSpent(band: Band, period: u32, cost: u32): void {
  store<u16>(changetype<usize>(band) + 2 * period, min(cost, MAX_COST), offsetof<Band>());
}

function divisorOf(bandIndex: u32): u32 {
  return settings.pacing == Pacing.Lab ? NO_DUTY_LIMIT : dutyDivisor(settings.region, bandIndex);
}

/** The frame and its off-time, rounded up. 0 where there is no limit. */
function costOf(bandIndex: u32, airtimeUs: u32): u32 {
  const divisor = divisorOf(bandIndex);
  return divisor == NO_DUTY_LIMIT ? 0 : (offTimeMs(airtimeUs, divisor + 1) + MS_PER_COST - 1) / MS_PER_COST;
}

/** One more millisecond, because the clock drops fractions. */
function silenceAfterMs(airtimeUs: u32, divisor: u32): u32 {
  return divisor == NO_DUTY_LIMIT ? 0 : offTimeMs(airtimeUs, divisor) + 1;
}

function networkQuietMs(airtimeUs: u32): u32 {
  return silenceAfterMs(airtimeUs, 1 << u32(session.dutyExponent));
}

export function payOff(owed: Debt, elapsedMs: u32): void {
  const ageMs = owed.periodAgeMs + min(elapsedMs, DEBT_LIFE_MS);
  const periodsEnded = ageMs / PERIOD_MS;
  owed.periodAgeMs = ageMs % PERIOD_MS;
  owed.quietMs = countDown(owed.quietMs, elapsedMs);
  for (let index: u32 = 0; index < MAX_SUB_BANDS; index++) {
    const band = bandOf(owed, index);
    band.quietMs = countDown(band.quietMs, elapsedMs);
    if (periodsEnded == 0) continue;
    for (let period = PERIODS; period-- > 0;)
      setSpent(band, period, period < periodsEnded ? 0 : spentIn(band, period - periodsEnded));
  }
}

/** Until a frame of this airtime may begin in a sub-band. */
export function bandWaitMs(owed: Debt, bandIndex: u32, airtimeUs: u32): u32 {
  let total = costOf(bandIndex, airtimeUs);
  if (total == 0) return owed.quietMs;
  const band = bandOf(owed, bandIndex);
  const quietMs = max(owed.quietMs, settings.pacing == Pacing.OffTime ? band.quietMs : 0);
  for (let period: u32 = 0; period < PERIODS; period++) {
    total += spentIn(band, period);
    if (total > HOURLY_BUDGET) return max(quietMs, (PERIODS - period) * PERIOD_MS - owed.periodAgeMs);
  }
  return quietMs;
}

/** Which of a set of sub-bands, a bit each, takes the frame first. */
export function soonestBand(owed: Debt, bands: u32, airtimeUs: u32): u32 {
  let soonest: u32 = 0;
  let soonestMs = NEVER;
  for (let index: u32 = 0; index < MAX_SUB_BANDS; index++) {
    const waitMs = (bands >> index) & 1 ? bandWaitMs(owed, index, airtimeUs) : NEVER;
    if (waitMs >= soonestMs) continue;
    soonest = index;
    soonestMs = waitMs;
  }
  return soonest;
}

/** Before a frame: makes sure that the record answers for it, should the power fail. */
export function reserveAirtime(bandIndex: u32, airtimeUs: u32): void {
  const band = bandOf(debt, bandIndex);
  const cost = costOf(bandIndex, airtimeUs);
  const quietMs = networkQuietMs(airtimeUs);
  if (cost <= band.reservedCost && cost <= band.largestCost && quietMs <= debt.longestQuietMs) return;
  band.reservedCost = u16(max(cost, min(cost * MAX_RESERVED_FRAMES, MAX_RESERVED_COST)));
  band.largestCost = u16(max<u32>(band.largestCost, cost));
  debt.longestQuietMs = max(debt.longestQuietMs, quietMs);
  core.mustSave = true;
}

/** At the end of a frame. */
export function chargeAirtime(owed: Debt, bandIndex: u32, airtimeUs: u32): void {
  const band = bandOf(owed, bandIndex);
  const cost = costOf(bandIndex, airtimeUs);
  setSpent(band, 0, spentIn(band, 0) + cost);
  band.reservedCost = u16(countDown(band.reservedCost, cost));
  band.quietMs = max(band.quietMs, silenceAfterMs(airtimeUs, divisorOf(bandIndex)));
  owed.quietMs = networkQuietMs(airtimeUs);
}

/** After a power cut, whatever was reserved may have been spent a moment ago. */
export function spendReservedAirtime(): void {
  debt.quietMs = max(debt.quietMs, debt.longestQuietMs);
  for (let index: u32 = 0; index < MAX_SUB_BANDS; index++) {
    const band = bandOf(debt, index);
    setSpent(band, 0, spentIn(band, 0) + band.reservedCost);
    band.quietMs = max(band.quietMs, band.largestCost * MS_PER_COST);
  }
  releaseReservedAirtime();
}

/** Only between frames. */
export function releaseReservedAirtime(): void {
  debt.longestQuietMs = 0;
  for (let index: u32 = 0; index < MAX_SUB_BANDS; index++) {
    const band = bandOf(debt, index);
    band.reservedCost = 0;
    band.largestCost = 0;
  }
}
