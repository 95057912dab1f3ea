// The commands that change a setting. Each returns false, having said why, when it changed nothing.
import { KEY_BYTES } from '../../lorawan/aes';
import { clearBytes, copyBytes, copyReversed } from '../../lorawan/bytes';
import { EUI_BYTES } from '../../lorawan/join';
import { Region, isRegionBuilt } from '../../lorawan/region';
import { MAX_SITE } from '../../survey/payload';
import { ALL_SFS, HIGHEST_SF, LOWEST_SF, MAX_FRAMES_PER_SF, sfBit } from '../../survey/plan';
import { CHANNEL_GROUPS, applyChannelSettings, isAllowedFrequency, isFixedPlan } from '../mac/channels';
import { resetSession, skipToFCnt } from '../mac/session';
import { sayErrorLine } from '../output';
import { DOWNLINK } from '../radio-port';
import {
  APP_KEY,
  APP_S_KEY,
  DEV_EUI,
  EXTRA_FREQUENCIES,
  JOIN_EUI,
  LINE,
  MAX_EXTRA_CHANNELS,
  NWK_S_KEY,
  identity,
  session,
  settings,
} from '../state';
import { Credential, Session, Settings } from '../state/saved';
import { Char, ascii } from '../text';
import { INVALID, hasMore, readDecimal, readHex, readNumber, readWord, refuseHex, skip } from './arguments';
import { Command, dwellWords, modeWords, orderWords, pacingWords, regionWords } from './words';

const EXTRAS_BYTES: u32 = 4 * MAX_EXTRA_CHANNELS;
const DEV_ADDR_BYTES: u32 = 4;
/** US915 allows no more to a node that hops over fewer than 50 channels. */
const MAX_POWER_DBM: i32 = 20;
const MAX_GAP_S: i32 = 3600;
const MAX_TRANSMISSIONS: i32 = 15;
const MAX_TYPED_FCNT: i32 = 2_000_000_000;

export function resetSettings(): void {
  clearBytes(changetype<usize>(settings), offsetof<Settings>());
  clearBytes(EXTRA_FREQUENCIES, EXTRAS_BYTES);
  settings.region = isDefined(ONLY_REGION) ? ONLY_REGION : Region.EU868;
  settings.channelGroup = 2;
  settings.gapS = 5;
  settings.sfSet = u8(ALL_SFS);
  settings.framesPerSf = 50;
  settings.maxPowerDbm = 14;
  settings.transmissions = 1;
  identity.nextSite = max<u16>(identity.nextSite, 1);
  resetSession();
}

/** Such as "7 9 12" or "7-10". */
function readSfSet(): i32 {
  let sfSet: u32 = 0;
  do {
    const first = readNumber(LOWEST_SF, HIGHEST_SF);
    const last = first != INVALID && skip(Char.Minus) ? readNumber(first, HIGHEST_SF) : first;
    if (last == INVALID) return INVALID;
    sfSet |= 2 * sfBit(last) - sfBit(first);
  } while (hasMore());
  return sfSet;
}

/** Either word, or both. */
function readMode(): i32 {
  let mode: i32 = settings.mode;
  do {
    const word = readWord(modeWords());
    if (word == INVALID) return INVALID;
    const bit = 1 << (word >> 1);
    mode = word & 1 ? mode | bit : mode & ~bit;
  } while (hasMore());
  return mode;
}

function readValue(command: Command): i32 {
  // prettier-ignore
  switch (command) {
    case Command.Site: return readNumber(1, MAX_SITE);
    case Command.Frames: return readNumber(1, MAX_FRAMES_PER_SF);
    case Command.Sf: return readSfSet();
    case Command.Order: return readWord(orderWords());
    case Command.Pacing: return readWord(pacingWords());
    case Command.Gap: return readNumber(0, MAX_GAP_S);
    case Command.Mode: return readMode();
    case Command.Power: return readNumber(0, MAX_POWER_DBM);
    case Command.Window: return readNumber(1, 2);
    case Command.Repeats: return readNumber(1, MAX_TRANSMISSIONS);
    case Command.Region: return readWord(regionWords());
    case Command.Dwell: return readWord(dwellWords());
    case Command.SubBand: return readNumber(0, CHANNEL_GROUPS);
    default: return readNumber(session.fCntUp > u32(MAX_TYPED_FCNT) ? i32.MAX_VALUE : session.fCntUp, MAX_TYPED_FCNT);
  }
}

function setRegion(region: Region): bool {
  if (!isRegionBuilt(region)) {
    sayErrorLine(ascii('not in this build'));
    return false;
  }
  if (region == settings.region) return true;
  settings.region = region;
  clearBytes(EXTRA_FREQUENCIES, EXTRAS_BYTES);
  resetSession();
  return true;
}

function setValue(command: Command, value: i32): bool {
  // prettier-ignore
  switch (command) {
    case Command.Site: identity.nextSite = u16(value); break;
    case Command.Frames: settings.framesPerSf = u8(value); break;
    case Command.Sf: settings.sfSet = u8(value); break;
    case Command.Order: settings.sequential = value != 0; break;
    case Command.Pacing: settings.pacing = u8(value); break;
    case Command.Gap: settings.gapS = u16(value); break;
    case Command.Mode: settings.mode = u8(value); break;
    case Command.Power: settings.maxPowerDbm = i8(value); break;
    case Command.Window: settings.skipsRx1 = value == 2; break;
    case Command.Repeats: settings.transmissions = session.transmissions = u8(value); break;
    case Command.Region: return setRegion(value);
    case Command.Dwell: settings.liftsDwellLimit = value != 0; resetSession(); break;
    case Command.SubBand: settings.channelGroup = u8(value); applyChannelSettings(); break;
    default: skipToFCnt(value);
  }
  return true;
}

/** Up to six frequencies in MHz; none leaves the region's own. */
function setChannels(): bool {
  // The radio is idle, so its buffer can hold the list until all of it has proved good.
  clearBytes(DOWNLINK, EXTRAS_BYTES);
  for (let offset: u32 = 0; hasMore(); offset += 4) {
    const hundredsOfHz: u32 = readDecimal(4);
    const frequencyHz = min(hundredsOfHz, u32.MAX_VALUE / 100) * 100;
    if (offset == EXTRAS_BYTES || isFixedPlan() || !isAllowedFrequency(frequencyHz)) {
      sayErrorLine(ascii('expected up to 6 channels of the region, in MHz'));
      return false;
    }
    store<u32>(DOWNLINK + offset, frequencyHz);
  }
  copyBytes(EXTRA_FREQUENCIES, DOWNLINK, EXTRAS_BYTES);
  applyChannelSettings();
  return true;
}

function credentialAddress(command: Command): usize {
  // prettier-ignore
  switch (command) {
    case Command.DevAddr: return changetype<usize>(session) + offsetof<Session>('devAddr');
    case Command.NwkSKey: return NWK_S_KEY;
    case Command.AppSKey: return APP_S_KEY;
    case Command.DevEui: return DEV_EUI;
    case Command.JoinEui: return JOIN_EUI;
    default: return APP_KEY;
  }
}

/** The kind of credential given last decides between ABP and OTAA. */
function setCredential(command: Command): bool {
  const isEui = command == Command.DevEui || command == Command.JoinEui;
  const length = command == Command.DevAddr ? DEV_ADDR_BYTES : isEui ? EUI_BYTES : KEY_BYTES;
  if (readHex() != length) {
    refuseHex(length);
    return false;
  }
  // The address is kept as a number, its lowest byte first.
  if (command == Command.DevAddr) copyReversed(DOWNLINK, LINE, length);
  else copyBytes(DOWNLINK, LINE, length);

  const address = credentialAddress(command);
  const bit: u32 = 1 << (command - Command.DevAddr);
  let isSame = (identity.credentials & bit) != 0;
  for (let i: u32 = 0; i < length; i++) if (load<u8>(address + i) != load<u8>(DOWNLINK + i)) isSame = false;
  if (isSame) return true;

  copyBytes(address, DOWNLINK, length);
  const kind = bit & Credential.AllAbp ? Credential.AllAbp : Credential.AllOtaa;
  identity.credentials = u8((identity.credentials & kind) | bit);
  session.fCntDown = identity.joinNonceAfter = 0;
  resetSession();
  return true;
}

export function changeSetting(command: Command): bool {
  if (command >= Command.DevAddr) return setCredential(command);
  if (command == Command.Channels) return setChannels();
  const value = readValue(command);
  if (value == INVALID) return false;
  if (!hasMore()) return setValue(command, value);
  sayErrorLine(ascii('one value only'));
  return false;
}
