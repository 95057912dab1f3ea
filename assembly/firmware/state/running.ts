// What a power cut forgets. Every timer counts down and stops at zero, so none can wrap.

export const NEVER: u32 = 0xffff_ffff;

export function countDown(timerMs: u32, elapsedMs: u32): u32 {
  return timerMs > elapsedMs ? timerMs - elapsedMs : 0;
}

export const enum Phase {
  Idle,
  /** The scheduler has yet to tell whoever asked for the frame. */
  Finished,
  Waiting,
  Transmitting,
  Rx1,
  Rx2,
}

/** Whose frame is under way. */
export const enum Purpose {
  Join,
  Application,
  /** MAC answers that found no room beside a payload. */
  Answers,
  /** This and those after it are the survey's. */
  Probe,
  Announcement,
  Ping,
}

/** One frame, from the request to the end of its last receive window. */
@unmanaged
export class Exchange {
  /** Until the frame may be sent, the duty cycle aside. */
  delayMs: u32;
  /** Until the duty cycle is worth asking again. */
  dutyWaitMs: u32;
  /** Until the next join request may be sent. */
  joinBackOffMs: u32;
  /** Since power-up, until it reaches the slowest step of the join back-off. */
  upMs: u32;
  airtimeUs: u32;
  phase: Phase;
  purpose: Purpose;
  /** Join requests since the last accept. */
  joinAttempts: u16;
  dataRate: u8;
  channel: u8;
  band: u8;
  transmissionsLeft: u8;
  /** The UplinkResult of an application's frame, plus one, until the host has been told. */
  resultToTell: u8;
  usesAdr: bool;
  /** UPLINK holds the finished frame, no longer the bare payload. */
  sealed: bool;
  wasSent: bool;
  wantsJoin: bool;
  /** Some MAC answers have not been in any uplink yet. */
  hasNewAnswers: bool;
  /** And the last frame had no room for them. */
  answersLeftOut: bool;
}

export const enum Stage {
  Idle,
  /** Earlier runs and this site's position are announced, at the fastest SF. */
  Opening,
  Probing,
  /** The run's end is announced, and whatever is still unacknowledged, at the slowest SF. */
  Closing,
  Ping,
  /** What a ping has no room for. */
  AfterPing,
}

/** What the user has asked for. It is taken up between frames. */
export const enum Request {
  None,
  Start,
  Stop,
  Ping,
}

@unmanaged
export class Survey {
  /** Until the last probe, as last foreseen. */
  leftMs: u32;
  /** Until the next frame may follow the previous one. */
  gapMs: u32;
  /** Until the airtime debt is paid and that is worth saving; 0 when not waiting for it. */
  restMs: u32;
  stage: Stage;
  request: Request;
  /** The next announcement to consider. */
  step: u8;
  /** Frames in a row that the radio could not send. */
  failures: u8;
}

@unmanaged
export class Controls {
  /** Until released buttons have stopped bouncing. */
  settleMs: u16;
  blinkMs: u16;
  /** Changes of the LED still to show. */
  blinks: u8;
  buttonsDown: u8;
  /** Every button that has been down since they were all up. */
  buttonsPressed: u8;
  ledLit: bool;
  lineLength: u8;
  /** Setup lines are being applied: nothing is answered or saved. */
  inSetup: bool;
}

/** A position as on air. */
@unmanaged
export class Fix {
  latitude: u32;
  longitude: u32;
  altitude: u32;
}

/** An NMEA sentence is read as it arrives, with no buffer. */
@unmanaged
export class Gps {
  /** Until the last fix is too old to stand for a site; 0 when there is none. */
  freshMs: u32;
  /** Counted from 1; 0 while waiting for the next sentence. */
  field: i32;
  /** The digits of the current field, without its point. */
  digits: u32;
  /** How many of them came after the point, plus one once there is a point. */
  decimals: u8;
  isNegative: bool;
  isEmpty: bool;
  checksum: u8;
  /** 1 and 2 for the two characters after the star. */
  checksumDigit: u8;
}

@unmanaged
export class Core {
  clockMs: u32;
  random: u32;
  /** The storage holds a newer firmware's record, so nothing may be sent or written. */
  locked: bool;
  /** The record has changed in a way that must be saved before the next transmission. */
  mustSave: bool;
}
