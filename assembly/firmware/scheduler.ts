// After every event: lets time pass, hands the radio to whoever needs it next, and works out how long
// the node may then sleep.
import { MAC_PORT } from '../lorawan/data-frame';
import { Notice, UplinkResult, notify } from './host';
import { payOff } from './mac/airtime-debt';
import { beginExchange, exchangeResult, isDue, takeRadioEvent, transmitFrame } from './mac/class-a';
import { SLOWEST_BACK_OFF_FROM_MS, joinDataRate } from './mac/join';
import { hasCountersLeft, saveWithoutReservations } from './mac/session';
import { writeAnswersAsPayload } from './mac/uplink';
import { modemElapse, modemSleepMs } from './modem';
import { sayErrorLine } from './output';
import { RadioEvent, RadioKind } from './radio-port';
import { controls, core, debt, exchange, gps, radio, session, survey } from './state';
import { NEVER, Phase, Purpose, Request, countDown } from './state/running';
import { reportFrame } from './survey/reports';
import { continueSurvey, finishSurveyFrame, takeRequest, writeSurveyPayload } from './survey/sweep';
import { ascii } from './text';

/** So that a radio or a storage that keeps failing is not tried without pause. */
const FAILED_JOIN_PAUSE_MS: u32 = 10_000;
/** A time noted in an interrupt may be older than the last event's. It is not one 49 days later. */
const LONGEST_STEP_BACK_MS: u32 = 60_000;

/** Returns the time since the last event. The clock may wrap. */
export function advanceClock(nowMs: u32): u32 {
  if (core.clockMs - nowMs <= LONGEST_STEP_BACK_MS) return 0;
  const elapsedMs = nowMs - core.clockMs;
  core.clockMs = nowMs;
  payOff(debt, elapsedMs);
  exchange.delayMs = countDown(exchange.delayMs, elapsedMs);
  exchange.dutyWaitMs = countDown(exchange.dutyWaitMs, elapsedMs);
  exchange.joinBackOffMs = countDown(exchange.joinBackOffMs, elapsedMs);
  exchange.upMs += min(elapsedMs, SLOWEST_BACK_OFF_FROM_MS - exchange.upMs);
  survey.leftMs = countDown(survey.leftMs, elapsedMs);
  survey.gapMs = countDown(survey.gapMs, elapsedMs);
  gps.freshMs = countDown(gps.freshMs, elapsedMs);
  // Once the debt is paid, saving that lets the node start afresh after being switched off.
  if (survey.restMs > 0 && survey.restMs <= elapsedMs && exchange.phase == Phase.Idle)
    saveWithoutReservations();
  survey.restMs = countDown(survey.restMs, elapsedMs);
  if (radio.kind != RadioKind.Host) modemElapse(elapsedMs);
  return elapsedMs;
}

function finishFrame(): void {
  const result = exchangeResult();
  const purpose = exchange.purpose;
  exchange.phase = Phase.Idle;
  if (purpose >= Purpose.Probe) {
    finishSurveyFrame(purpose, result);
  } else if (purpose == Purpose.Application) {
    reportFrame(result != UplinkResult.NotSent);
    exchange.resultToTell = u8(result + 1);
  } else if (purpose == Purpose.Join && result == UplinkResult.NotSent) {
    exchange.joinBackOffMs = max(exchange.joinBackOffMs, FAILED_JOIN_PAUSE_MS);
  }
}

function beginJoin(): void {
  if (radio.kind == RadioKind.ModemUnknown) return;
  if (radio.kind == RadioKind.ModemStack || !hasCountersLeft()) {
    exchange.wantsJoin = false;
    survey.request = Request.None;
    return sayErrorLine(ascii('cannot join; use ABP keys'));
  }
  beginExchange(Purpose.Join, joinDataRate(), MAC_PORT, 0, false);
  exchange.delayMs = exchange.joinBackOffMs;
}

function beginNextFrame(): void {
  if (exchange.answersLeftOut && session.answersLength > 0) {
    const usesAdr = exchange.usesAdr;
    beginExchange(Purpose.Answers, exchange.dataRate, MAC_PORT, writeAnswersAsPayload(), false);
    exchange.usesAdr = usesAdr;
  } else {
    // Only now, so that a host can send again as soon as it is told.
    if (exchange.resultToTell > 0) notify(Notice.UplinkDone, exchange.resultToTell - 1, 0);
    exchange.resultToTell = 0;
    takeRequest();
    if (session.active) continueSurvey();
    else if (exchange.wantsJoin) beginJoin();
  }
  exchange.answersLeftOut = false;
}

/** False when nothing more can happen before the next event. */
function step(): bool {
  if (radio.event != RadioEvent.None) {
    takeRadioEvent();
  } else if (exchange.phase == Phase.Finished) {
    finishFrame();
  } else if (exchange.phase == Phase.Idle) {
    beginNextFrame();
    return exchange.phase != Phase.Idle;
  } else if (exchange.phase == Phase.Waiting && isDue()) {
    if (exchange.purpose >= Purpose.Probe) writeSurveyPayload(exchange.purpose);
    transmitFrame();
  } else {
    return exchange.phase == Phase.Finished;
  }
  return true;
}

export function runScheduler(): void {
  while (step());
}

/** A timer at 0 is not running. */
function sooner(sleepMs: u32, timerMs: u32): u32 {
  return timerMs > 0 ? min(sleepMs, timerMs) : sleepMs;
}

export function sleepMs(): u32 {
  let sleep = radio.kind == RadioKind.Host ? NEVER : modemSleepMs();
  if (exchange.phase == Phase.Waiting) sleep = sooner(sleep, max(exchange.delayMs, exchange.dutyWaitMs));
  return sooner(sooner(sooner(sleep, survey.restMs), controls.settleMs), controls.blinkMs);
}
