// The last few runs, and the payloads that tell of them.
import { clearBytes, copyBytes } from '../../lorawan/bytes';
import {
  Field,
  Kind,
  MAX_RUN,
  MAX_SITE,
  MAX_STREAK,
  Outcome,
  encodeTimeLeft,
  sealPayload,
  writeField,
} from '../../survey/payload';
import { Plan } from '../../survey/plan';
import { RUNS_KEPT, RUN_BYTES, UPLINK, fix, gps, identity, latestRun } from '../state';
import { Run, Unannounced } from '../state/saved';

/** 0 is the latest run. */
export function runAt(age: u32): Run {
  return changetype<Run>(changetype<usize>(latestRun) + age * RUN_BYTES);
}

/** A run keeps the first position that it gets. */
export function notePosition(): void {
  if (gps.freshMs == 0 || (latestRun.latitude | latestRun.longitude) != 0) return;
  latestRun.latitude = fix.latitude;
  latestRun.longitude = fix.longitude;
  latestRun.altitude = u16(fix.altitude);
  latestRun.unannounced |= u8(Unannounced.Position);
}

export function openRun(plan: Plan): void {
  for (let age = RUNS_KEPT - 1; age > 0; age--)
    copyBytes(changetype<usize>(runAt(age)), changetype<usize>(runAt(age - 1)), RUN_BYTES);
  clearBytes(changetype<usize>(latestRun), RUN_BYTES);

  const previous = runAt(1);
  const site: u32 = identity.nextSite;
  const number: u32 = previous.number == MAX_RUN ? 1 : previous.number + 1;
  const followsOn = number > 1 && site == previous.site + 1 && plan == previous.plan;
  if (followsOn && previous.outcome == Outcome.Complete)
    latestRun.streak = u8(min<u32>(previous.streak + 1, MAX_STREAK));
  latestRun.number = u16(number);
  latestRun.site = u16(site);
  latestRun.plan = u16(plan);
  latestRun.outcome = u8(Outcome.UnderWay);
  identity.nextSite = u16(site == MAX_SITE ? 1 : site + 1);
  notePosition();
}

export function closeRun(outcome: Outcome): void {
  latestRun.outcome = u8(outcome);
  latestRun.unannounced |= u8(Unannounced.End);
}

/** Writes a payload about a run to UPLINK. `timeLeftS` is for probes. */
export function writePayload(kind: Kind, run: Run, timeLeftS: u32): void {
  if (kind == Kind.Position) {
    writeField(UPLINK, Field.RunLowByte, run.number);
    writeField(UPLINK, Field.Latitude, run.latitude);
    writeField(UPLINK, Field.Longitude, run.longitude);
    writeField(UPLINK, Field.Altitude, run.altitude);
  } else {
    writeField(UPLINK, Field.Run, run.number);
    writeField(UPLINK, Field.Site, run.site);
    writeField(UPLINK, Field.Streak, run.streak);
    writeField(UPLINK, Field.Plan, run.plan);
    writeField(UPLINK, Field.Count, run.sent);
    writeField(UPLINK, Field.TimeLeft, encodeTimeLeft(timeLeftS));
    if (kind != Kind.Probe) writeField(UPLINK, Field.Outcome, run.outcome);
    if (kind == Kind.Ping) writeField(UPLINK, Field.NextSite, identity.nextSite);
  }
  sealPayload(UPLINK, kind);
}
