// What survives a power cut. A change to any of these classes, or to their place in index.ts, needs a
// new RECORD_VERSION in storage.ts and a way to read the old one.
import { Region } from '../../lorawan/region';

@unmanaged
export class RecordHeader {
  /** Of all that follows. */
  checksum: u32;
  format: u32;
  /** Rises with every write. Its lowest bit is the slot. */
  sequence: u32;
}

export const enum Pacing {
  /** Silence after every frame, in proportion to its airtime. */
  OffTime,
  /** Frames follow closely until the hour's airtime is spent. */
  Budget,
  /** No duty cycle: for a cable or a shielded room. */
  Lab,
}

/** The two bits that both buttons together count through. */
export const enum Mode {
  SingleChannel = 1,
  Confirmed = 2,
}

/** What the console sets. */
@unmanaged
export class Settings {
  region: Region;
  /** The least time from one survey frame to the next. */
  gapS: u16;
  /** The eight channels of US915 or AU915 to use, 1 to 8; 0 for all. */
  channelGroup: u8;
  pacing: u8;
  mode: u8;
  sfSet: u8;
  sequential: bool;
  framesPerSf: u8;
  maxPowerDbm: i8;
  /** NbTrans, until the network gives its own. */
  transmissions: u8;
  skipsRx1: bool;
  /** For the countries of AU915 and AS923 that have no dwell limit. */
  liftsDwellLimit: bool;
}

/** One bit for each of the six values that identify a node. */
export const enum Credential {
  DevAddr = 0x01,
  NwkSKey = 0x02,
  AppSKey = 0x04,
  DevEui = 0x08,
  JoinEui = 0x10,
  AppKey = 0x20,
  AllAbp = DevAddr | NwkSKey | AppSKey,
  AllOtaa = DevEui | JoinEui | AppKey,
}

/** What outlasts every session and every change of settings. */
@unmanaged
export class Identity {
  /** Of the setup lines that were last applied. */
  setupChecksum: u32;
  /** Where an ABP session counts from: no earlier session has used a counter from here up. */
  unusedFCnt: u32;
  /** The next to use. */
  devNonce: u32;
  /** No DevNonce from here up has been used. */
  devNonceLimit: u32;
  /** The last one accepted, plus one. */
  joinNonceAfter: u32;
  nextSite: u16;
  /** The Credential bits that have been given: those of ABP or those of OTAA, never both. */
  credentials: u8;
}

/** A LoRaWAN session and all that the network has set in it. */
@unmanaged
export class Session {
  devAddr: u32;
  /** The next to use. */
  fCntUp: u32;
  /** No counter from here up has been used. */
  fCntUpLimit: u32;
  /** The lowest that may still be accepted. */
  fCntDown: u32;
  /** This and all that follows is reset with the session. */
  rx2FrequencyHz: u32;
  /** ADR uplinks since the last downlink. */
  adrAckCount: u16;
  active: bool;
  rx1DelayS: u8;
  rx1Offset: u8;
  rx2DataRate: u8;
  dataRate: u8;
  powerIndex: u8;
  transmissions: u8;
  /** DutyCycleReq: all channels together keep to one part in 2^n. */
  dutyExponent: u8;
  uplinkDwell: bool;
  downlinkDwell: bool;
  maxEirpDbm: i8;
  ackDue: bool;
  /** Of the MAC commands waiting in ANSWERS. */
  answersLength: u8;
}

/** Which of a run's announcements no network has acknowledged yet. */
export const enum Unannounced {
  End = 1,
  Position = 2,
}

@unmanaged
export class Run {
  /** As on air. */
  latitude: u32;
  longitude: u32;
  altitude: u16;
  /** 0 when there is no such run. */
  number: u16;
  site: u16;
  /** A Plan. */
  plan: u16;
  sent: u16;
  streak: u8;
  outcome: u8;
  unannounced: u8;
}

/** The hour's airtime is kept as sums over this many periods, the current one first. */
export const PERIODS: u32 = 15;

/** What one duty-cycle sub-band has used. A cost is airtime scaled so that all budgets are equal. */
@unmanaged
export class Band {
  /** What is left of the off-time. */
  quietMs: u32;
  /** The cost that may still be spent before the record has to be written again. */
  reservedCost: u16;
  /** No frame sent under that reservation costs more. */
  largestCost: u16;
  // PERIODS sums of type u16 follow.
}

export const BAND_BYTES: u32 = (offsetof<Band>() + 2 * PERIODS + 3) & ~3;

/** The airtime debt that belongs to no one sub-band. The sub-bands follow it. */
@unmanaged
export class Debt {
  periodAgeMs: u32;
  /** What is left of the silence that DutyCycleReq asks for. */
  quietMs: u32;
  /** No frame sent since the record was written has asked for a longer one. */
  longestQuietMs: u32;
}
