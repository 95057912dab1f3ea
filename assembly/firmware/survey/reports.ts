// What the console says about surveys.
import { Outcome } from '../../survey/payload';
import { HIGHEST_SF, LOWEST_SF, Plan, framesPerSf, hasSf, probeCount } from '../../survey/plan';
import { Notice, notify } from '../host';
import { isOnAir } from '../mac/class-a';
import { endLine, say, sayDuration, sayLine, sayNumber } from '../output';
import { identity, latestRun, radio, settings, survey } from '../state';
import { Pacing } from '../state/saved';
import { ascii } from '../text';
import { allowedPlan, forecastMs } from './forecast';

export function isRunUnderWay(): bool {
  return latestRun.outcome == Outcome.UnderWay;
}

/** Until the last probe: of the run under way, or else of one that started now. */
export function surveyDurationMs(): u32 {
  if (!isRunUnderWay() && !isOnAir()) survey.leftMs = forecastMs(allowedPlan(), 0);
  return survey.leftMs;
}

function saySf(sf: u32): void {
  sayNumber(ascii(' SF'), sf);
}

/** Such as "site 3: 50 frames at SF7 SF12, 2 h 18 min". */
export function reportPlan(): void {
  const plan: Plan = isRunUnderWay() ? latestRun.plan : allowedPlan();
  sayNumber(ascii('site '), isRunUnderWay() ? latestRun.site : identity.nextSite);
  sayNumber(ascii(': '), framesPerSf(plan));
  say(ascii(' frames at'));
  for (let sf = LOWEST_SF; sf <= HIGHEST_SF; sf++) if (hasSf(plan, sf)) saySf(sf);
  sayDuration(surveyDurationMs());
  if (settings.pacing == Pacing.Lab) say(ascii(', lab: no duty cycle'));
  endLine();
}

function sayAcknowledgement(): void {
  if (radio.confirmed) say(radio.acknowledged ? ascii(' ack') : ascii(' no ack'));
}

/** Such as "probe 12/300 SF12, 4 h 30 min left". */
export function reportProbe(sf: u32): void {
  const planned = probeCount(latestRun.plan);
  sayNumber(ascii('probe '), latestRun.sent);
  sayNumber(ascii('/'), planned);
  saySf(sf);
  sayAcknowledgement();
  sayDuration(survey.leftMs);
  sayLine(ascii(' left'));
  notify(Notice.SurveyProgress, latestRun.sent, planned);
}

/** For a ping or an application's frame. */
export function reportFrame(wasSent: bool): void {
  if (!wasSent) say(ascii('not '));
  say(ascii('sent'));
  if (wasSent) sayAcknowledgement();
  endLine();
}

export function reportRunDone(): void {
  sayNumber(ascii('done: run '), latestRun.number);
  sayNumber(ascii(', probes '), latestRun.sent);
  endLine();
  notify(Notice.SurveyDone, latestRun.number, latestRun.sent);
}
