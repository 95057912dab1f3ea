// How long a survey will take, found by playing its probes against a copy of the airtime debt.
import { copyBytes } from '../../lorawan/bytes';
import { FRAME_OVERHEAD_BYTES } from '../../lorawan/data-frame';
import { NO_DATA_RATE, uplinkDataRate } from '../../lorawan/region';
import { RX2_AFTER_RX1_S } from '../../lorawan/timing';
import { SURVEY_BYTES } from '../../survey/payload';
import { HIGHEST_SF, LOWEST_SF, Plan, makePlan, probeCount, sfBit, sfOfProbe } from '../../survey/plan';
import { bandWaitMs, chargeAirtime, payOff, soonestBand } from '../mac/airtime-debt';
import { candidateBands } from '../mac/channel-choice';
import { airtimeAtUs } from '../mac/class-a';
import { payloadLimit } from '../mac/session';
import { DOWNLINK, RadioKind } from '../radio-port';
import { DEBT_BYTES, debt, radio, session, settings } from '../state';
import { countDown } from '../state/running';
import { Debt } from '../state/saved';

/** About what a radio takes to find RX2 empty. */
const EMPTY_WINDOW_MS: u32 = 200;
const LONG_DOWNLINK_BYTES: u32 = 64;
/** Some 25 days. Stopping here keeps the sum inside 32 bits. */
const LONGEST_FORECAST_MS: u32 = 0x7fff_ffff;

/** At 125 kHz. NO_DATA_RATE when the region lacks the SF or the dwell limit bars it. */
export function dataRateOfSf(sf: u32): i32 {
  const dataRate = uplinkDataRate(settings.region, sf, 125_000);
  return dataRate != NO_DATA_RATE && payloadLimit(dataRate) > 0 ? dataRate : NO_DATA_RATE;
}

/** The plan in the settings, less the SFs that may not be sent. */
export function allowedPlan(): Plan {
  let sfSet: u32 = settings.sfSet;
  for (let sf = LOWEST_SF; sf <= HIGHEST_SF; sf++) if (dataRateOfSf(sf) == NO_DATA_RATE) sfSet &= ~sfBit(sf);
  return makePlan(sfSet, settings.sequential, settings.framesPerSf);
}

/** A modem gives no sign that a frame has begun, so it listens until a long one would have ended. */
function emptyRx2Ms(): u32 {
  if (radio.kind == RadioKind.Host) return EMPTY_WINDOW_MS;
  return 2 * EMPTY_WINDOW_MS + airtimeAtUs(session.rx2DataRate, LONG_DOWNLINK_BYTES) / 1000;
}

/** From now until the start of the last probe. Not while a receive window is open: it borrows DOWNLINK. */
export function forecastMs(plan: Plan, sent: u32): u32 {
  const owed = changetype<Debt>(DOWNLINK);
  copyBytes(DOWNLINK, changetype<usize>(debt), DEBT_BYTES);
  const fastest: u32 = dataRateOfSf(LOWEST_SF);
  const bands = candidateBands(fastest);
  const windowsMs = 1000 * (session.rx1DelayS + RX2_AFTER_RX1_S) + emptyRx2Ms();

  let totalMs: u32 = 0;
  let lastAirtimeMs: u32 = 0;
  let pauseMs: u32 = 0;
  const count = probeCount(plan);
  for (let index = sent; index < count && totalMs < LONGEST_FORECAST_MS; index++) {
    // Every region numbers its 125 kHz rates one below the other, from SF7 down.
    const dataRate = countDown(fastest, sfOfProbe(plan, index) - LOWEST_SF);
    const airtimeUs = airtimeAtUs(dataRate, FRAME_OVERHEAD_BYTES + SURVEY_BYTES);
    payOff(owed, pauseMs);
    const band = soonestBand(owed, bands, airtimeUs);
    const waitMs = bandWaitMs(owed, band, airtimeUs);
    totalMs += lastAirtimeMs + pauseMs + waitMs;
    lastAirtimeMs = airtimeUs / 1000 + 1;
    payOff(owed, waitMs + lastAirtimeMs);
    chargeAirtime(owed, band, airtimeUs);
    pauseMs = max(windowsMs, countDown(1000 * settings.gapS, lastAirtimeMs));
  }
  return totalMs;
}
