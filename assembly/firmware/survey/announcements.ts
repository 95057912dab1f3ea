// Telling the agent of runs that it may not have heard. A pass goes through the kept runs, latest
// first, with a step for each one's end and one for its position. Announcements ask for an
// acknowledgement; those that get none come round again in every later pass.
import { Kind } from '../../survey/payload';
import { RUNS_KEPT, survey } from '../state';
import { Stage } from '../state/running';
import { Run, Unannounced } from '../state/saved';
import { runAt, writePayload } from './runs';

const PASS_STEPS: u32 = 2 * RUNS_KEPT;
/** The end of the run just made decides its count, so a closing pass returns to it. */
const END_REPEATS: u32 = 2;

/** The step of the pass that the current one stands for. */
function subject(): u32 {
  return survey.step < PASS_STEPS ? survey.step : 0;
}

function subjectRun(): Run {
  return runAt(subject() >> 1);
}

function subjectPart(): Unannounced {
  return subject() & 1 ? Unannounced.Position : Unannounced.End;
}

function isNeeded(): bool {
  if ((subjectRun().unannounced & subjectPart()) == 0) return false;
  if (subjectPart() == Unannounced.Position) return true;
  // A ping has carried the latest run's end. A streak carries the run before, and that one's streak if it has room.
  const age = subject() >> 1;
  return age == 0 ? survey.stage != Stage.AfterPing : runAt(age - 1).streak <= subjectRun().streak;
}

/** Moves on to the next step that needs a frame. False when the pass is over. */
export function findAnnouncement(): bool {
  const steps = PASS_STEPS + (survey.stage == Stage.Closing ? END_REPEATS : 0);
  while (survey.step < steps && !isNeeded()) survey.step++;
  return survey.step < steps;
}

export function writeAnnouncement(): void {
  writePayload(subjectPart() == Unannounced.End ? Kind.End : Kind.Position, subjectRun(), 0);
}

export function finishAnnouncement(acknowledged: bool): void {
  if (acknowledged) subjectRun().unannounced &= u8(~subjectPart());
  survey.step++;
}
