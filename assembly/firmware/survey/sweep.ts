// The survey: which frame comes next, and what follows from each one.
//
//   Idle ── Start ──> Opening ──> Probing ── last probe, Stop, or a power cut ──> Closing ──> Idle
//   Idle ── Ping ───> Ping ──> AfterPing ──> Idle
//
// Start and Ping also cut short a Closing or an AfterPing; what those had left to say is said later.
import { NO_DATA_RATE } from '../../lorawan/region';
import { Kind, Outcome, SURVEY_BYTES, SURVEY_PORT } from '../../survey/payload';
import { LOWEST_SF, probeCount, sfOfProbe } from '../../survey/plan';
import { UplinkResult } from '../host';
import { DEBT_LIFE_MS } from '../mac/airtime-debt';
import { beginExchange } from '../mac/class-a';
import { saveWithoutReservations } from '../mac/session';
import { sayErrorLine } from '../output';
import { core, exchange, latestRun, session, settings, survey } from '../state';
import { Purpose, Request, Stage } from '../state/running';
import { Mode, Unannounced } from '../state/saved';
import { ascii } from '../text';
import { findAnnouncement, finishAnnouncement, writeAnnouncement } from './announcements';
import { allowedPlan, dataRateOfSf, forecastMs } from './forecast';
import { isRunUnderWay, reportFrame, reportPlan, reportProbe, reportRunDone } from './reports';
import { closeRun, notePosition, openRun, writePayload } from './runs';

const MAX_FAILURES: u32 = 5;
const FAILURE_PAUSE_MS: u32 = 5000;
/** Reservations save the count now and then. An early save lets even a short run show after a power cut. */
const PROBES_BEFORE_FIRST_SAVE: u32 = 6;

function enter(stage: Stage): void {
  // The user may well switch off now, and a counter that is skipped looks like a frame that was lost.
  if (survey.stage == Stage.Closing || stage == Stage.Idle) {
    saveWithoutReservations();
    survey.restMs = DEBT_LIFE_MS;
  }
  if (survey.stage == Stage.Closing) reportRunDone();
  survey.stage = stage;
  survey.step = survey.failures = 0;
}

function endRun(outcome: Outcome): void {
  closeRun(outcome);
  saveWithoutReservations();
  enter(Stage.Closing);
}

function startRun(): void {
  const plan = allowedPlan();
  if (probeCount(plan) == 0) return sayErrorLine(ascii('the region allows none of these SFs'));
  enter(Stage.Opening);
  openRun(plan);
  core.mustSave = true;
  survey.leftMs = forecastMs(plan, 0);
  reportPlan();
}

/** At power-up. */
export function closeInterruptedRun(): void {
  if (!isRunUnderWay()) return;
  closeRun(Outcome.PowerCut);
  enter(Stage.Closing);
}

/** Between frames. Start and Ping wait for a session. */
export function takeRequest(): void {
  const request = survey.request;
  if (request != Request.Stop && !session.active) return;
  survey.request = Request.None;
  if (isRunUnderWay()) {
    if (request == Request.Stop) endRun(Outcome.Stopped);
  } else if (request == Request.Start) {
    startRun();
  } else if (request == Request.Ping) {
    enter(Stage.Ping);
  } else if (request == Request.Stop) {
    enter(Stage.Idle);
  }
}

function beginFrame(purpose: Purpose, sf: u32): void {
  const dataRate = dataRateOfSf(sf);
  const confirmed = purpose == Purpose.Announcement || (settings.mode & Mode.Confirmed) != 0;
  beginExchange(purpose, dataRate, SURVEY_PORT, SURVEY_BYTES, confirmed);
  if (purpose != Purpose.Ping) exchange.delayMs = survey.gapMs;
}

/** A closing frame takes the run's slowest SF, which has the best chance from this site. */
function announcementSf(): u32 {
  if (survey.stage != Stage.Closing) return LOWEST_SF;
  let sf = sfOfProbe(latestRun.plan, probeCount(latestRun.plan) - 1);
  while (dataRateOfSf(sf) == NO_DATA_RATE) sf--;
  return sf;
}

/** Begins the next frame, if there is one. */
export function continueSurvey(): void {
  if (survey.stage == Stage.Ping) return beginFrame(Purpose.Ping, LOWEST_SF);
  if (survey.stage != Stage.Idle && survey.stage != Stage.Probing) {
    if (findAnnouncement()) return beginFrame(Purpose.Announcement, announcementSf());
    enter(survey.stage == Stage.Opening ? Stage.Probing : Stage.Idle);
  }
  if (survey.stage == Stage.Probing) beginFrame(Purpose.Probe, sfOfProbe(latestRun.plan, latestRun.sent));
}

/** As the frame leaves, so that the time left is counted from then. */
export function writeSurveyPayload(purpose: Purpose): void {
  survey.gapMs = 1000 * settings.gapS;
  if (purpose == Purpose.Announcement) return writeAnnouncement();
  if (purpose == Purpose.Ping) return writePayload(Kind.Ping, latestRun, 0);
  notePosition();
  survey.leftMs = forecastMs(latestRun.plan, latestRun.sent);
  writePayload(Kind.Probe, latestRun, (survey.leftMs + 999) / 1000);
}

function finishProbe(wasSent: bool): void {
  if (!wasSent) {
    reportFrame(false);
    survey.gapMs = max(survey.gapMs, FAILURE_PAUSE_MS);
    if (++survey.failures == MAX_FAILURES) endRun(Outcome.Stopped);
    return;
  }
  survey.failures = 0;
  reportProbe(sfOfProbe(latestRun.plan, latestRun.sent++));
  if (latestRun.sent == probeCount(latestRun.plan)) endRun(Outcome.Complete);
  else if (latestRun.sent == 1 || latestRun.sent == PROBES_BEFORE_FIRST_SAVE) core.mustSave = true;
}

export function finishSurveyFrame(purpose: Purpose, result: UplinkResult): void {
  const acknowledged = result == UplinkResult.Acknowledged;
  if (purpose == Purpose.Probe) return finishProbe(result != UplinkResult.NotSent);
  if (purpose == Purpose.Announcement) return finishAnnouncement(acknowledged);
  if (acknowledged) latestRun.unannounced &= u8(~Unannounced.End);
  reportFrame(result != UplinkResult.NotSent);
  enter(Stage.AfterPing);
}
