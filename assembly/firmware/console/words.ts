// The console's vocabulary. Each list is parsed, printed in messages and, by position, matches an enum.
import { Text, ascii } from '../text';

export const enum Command {
  Start,
  Stop,
  Ping,
  Plan,
  Status,
  Help,
  Join,
  Send,
  LinkCheck,
  Time,
  // From here on they are settings, which are saved.
  Site,
  Frames,
  Sf,
  Order,
  Pacing,
  Gap,
  Mode,
  Power,
  Window,
  Repeats,
  // And from here on they need the radio to be idle.
  Region,
  SubBand,
  Dwell,
  Channels,
  FCnt,
  // In the order of Credential's bits.
  DevAddr,
  NwkSKey,
  AppSKey,
  DevEui,
  JoinEui,
  AppKey,
}

export function commandWords(): Text {
  // prettier-ignore
  return ascii('start stop ping plan status help join send linkcheck time site frames sf order pacing gap mode power window repeats region subband dwell channels fcnt devaddr nwkskey appskey deveui joineui appkey');
}

export function regionWords(): Text {
  return ascii('EU868 US915 AU915 AS923-1 IN865');
}

export function pacingWords(): Text {
  return ascii('offtime budget lab');
}

export function orderWords(): Text {
  return ascii('interleaved sequential');
}

export function dwellWords(): Text {
  return ascii('on off');
}

/** Off and on for each bit of Mode. */
export function modeWords(): Text {
  return ascii('multi single unconfirmed confirmed');
}
