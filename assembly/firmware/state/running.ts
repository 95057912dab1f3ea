// What a power cut forgets. Every timer counts down and stops at zero, so none can wrap.

export const NEVER: u32 = 0xffff_ffff;

export function countDown(timerMs: u32, elapsedMs: u32): u32 {
  return timerMs > elapsedMs ? timerMs - elapsedMs : 0;
}

export const enum Phase {
  Idle,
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
  Probe,
  Announcement,
  Ping,
}

/** One frame, from the request to the end of its last receive window. */
@unmanaged
export class Exchange {
  /** Until the frame may be sent, the duty cycle aside. */
  delayMs: u32;
  /** Until the next join request may be sent. */
  joinBackOffMs: u32;
  /** Since power-up, until it reaches the slowest step of the join back-off. */
  upMs: u32;
  airtimeUs: u32;
  /** Join requests since the last accept. */
  joinAttempts: u16;
  phase: u8;
  purpose: u8;
  dataRate: u8;
  channel: u8;
  band: u8;
  transmissionsLeft: u8;
  usesAdr: bool;
  /** UPLINK holds the finished frame, not the payload. */
  sealed: bool;
  wasSent: bool;
  wantsJoin: bool;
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

@unmanaged
export class Survey {
  /** Until the last probe, as last foreseen. */
  leftMs: u32;
  /** Until the next frame may follow the previous one. */
  gapMs: u32;
  /** Until the airtime debt is paid and that is worth saving; 0 when not waiting for it. */
  restMs: u32;
  stage: u8;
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
  /** The digits of the current field, without its point. */
  digits: u32;
  /** How many of them came after the point, plus one once there is a point. */
  decimals: u8;
  isNegative: bool;
  isEmpty: bool;
  /** Counted from 1; 0 while waiting for the next sentence. */
  field: u8;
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
}
