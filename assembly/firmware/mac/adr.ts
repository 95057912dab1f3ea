// Adaptive data rate: following the network's LinkADRReq, and backing off when it falls silent.
import { copyBytes } from '../../lorawan/bytes';
import { Cid } from '../../lorawan/mac-command';
import { maxPowerIndex, maxUplinkDataRate } from '../../lorawan/region';
import { CHANNEL_MASK, CHANNEL_MASK_BYTES, exchange, session, settings } from '../state';
import { queueAnswer } from './answers';
import {
  CHANNEL_GROUPS,
  channelCount,
  definedSlots,
  enableDefaultChannels,
  hasChannelFor,
  isFixedPlan,
  isInMask,
  maskGroups,
} from './channels';
import { slowestDataRate } from './session';

const ADR_ACK_LIMIT: u32 = 64;
const ADR_ACK_DELAY: u32 = 32;

const REQUEST_BYTES: u32 = 5;
const KEEP_CURRENT: u32 = 15;

const enum Accepted {
  Mask = 1,
  DataRate = 2,
  Power = 4,
  All = 7,
}

/** ChMaskCntl. Values below these pick one of the mask's five words. */
const enum MaskControl {
  Groups = 5,
  AllOn = 6,
  AllOff = 7,
}

const PROPOSED_MASK = memory.data(CHANNEL_MASK_BYTES, 2);

/** False when the region has no such control, or the mask names an empty slot. */
function proposeMask(control: i32, bits: u32): bool {
  if (!isFixedPlan()) {
    if (control == MaskControl.AllOn) bits = definedSlots();
    store<u16>(PROPOSED_MASK, bits);
    return (control == 0 || control == MaskControl.AllOn) && (bits & ~definedSlots()) == 0;
  }
  if (control < MaskControl.Groups) store<u16>(PROPOSED_MASK + 2 * control, bits);
  else if (control == MaskControl.Groups) maskGroups(PROPOSED_MASK, bits, bits);
  else maskGroups(PROPOSED_MASK, control == MaskControl.AllOn ? (1 << CHANNEL_GROUPS) - 1 : 0, bits);
  return true;
}

function proposesAnyChannel(): bool {
  for (let channel: u32 = 0; channel < channelCount(); channel++)
    if (isInMask(PROPOSED_MASK, channel)) return true;
  return false;
}

function isAcceptableDataRate(dataRate: u32): bool {
  const isAllowed = dataRate >= slowestDataRate() && dataRate <= maxUplinkDataRate(settings.region);
  return isAllowed && hasChannelFor(PROPOSED_MASK, dataRate);
}

/** Judges a block by its last request, and puts all of it into force or none. */
function judgeBlock(last: usize, masksAreValid: bool): u32 {
  // With ADR off the node keeps its own rate, power and repeats, and takes only the channels.
  const wanted: u32 = exchange.usesAdr ? load<u8>(last, 1) : 0xff;
  const dataRate = wanted >> 4 == KEEP_CURRENT ? u32(session.dataRate) : wanted >> 4;
  const powerIndex = (wanted & 0x0f) == KEEP_CURRENT ? u32(session.powerIndex) : wanted & 0x0f;
  const status =
    (masksAreValid && proposesAnyChannel() ? Accepted.Mask : 0) |
    (isAcceptableDataRate(dataRate) ? Accepted.DataRate : 0) |
    (powerIndex <= maxPowerIndex(settings.region) ? Accepted.Power : 0);
  if (status == Accepted.All) {
    copyBytes(CHANNEL_MASK, PROPOSED_MASK, CHANNEL_MASK_BYTES);
    session.dataRate = u8(dataRate);
    session.powerIndex = u8(powerIndex);
    if (exchange.usesAdr) session.transmissions = max<u8>(1, load<u8>(last, 4) & 0x0f);
  }
  return status;
}

/** Handles the run of LinkADRReq commands that begins at `first`. Returns where it ends. */
export function handleLinkAdrBlock(first: usize, end: usize): usize {
  copyBytes(PROPOSED_MASK, CHANNEL_MASK, CHANNEL_MASK_BYTES);
  let masksAreValid = true;
  let next = first;
  for (; next + REQUEST_BYTES <= end && load<u8>(next) == Cid.LinkAdr; next += REQUEST_BYTES)
    if (!proposeMask((load<u8>(next, 4) >> 4) & 0x07, load<u16>(next, 2))) masksAreValid = false;
  const status = judgeBlock(next - REQUEST_BYTES, masksAreValid);
  for (let at = first; at < next; at += REQUEST_BYTES) queueAnswer(Cid.LinkAdr, status);
  return next;
}

/** The network's rate, or the next slower one that still has a channel. */
export function adrDataRate(): u32 {
  while (session.dataRate > slowestDataRate() && !hasChannelFor(CHANNEL_MASK, session.dataRate))
    session.dataRate--;
  return session.dataRate;
}

export function wantsAdrAck(): bool {
  return session.adrAckCount >= ADR_ACK_LIMIT;
}

/** After an ADR uplink that brought no downlink: more power first, then a slower rate, then more channels. */
export function countUnansweredUplink(): void {
  // Stepping back before the count could overflow keeps its rhythm.
  if (session.adrAckCount == 0x8000) session.adrAckCount -= u16(ADR_ACK_DELAY);
  const count: u32 = ++session.adrAckCount;
  if (count <= ADR_ACK_LIMIT || count % ADR_ACK_DELAY != 0) return;
  session.powerIndex = 0;
  if (count == ADR_ACK_LIMIT + ADR_ACK_DELAY) return;
  if (session.dataRate > slowestDataRate()) {
    session.dataRate--;
  } else {
    enableDefaultChannels();
    session.transmissions = 1;
  }
}
