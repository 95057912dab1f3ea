// Over-the-air activation: when and how to ask, and what to take from the answer.
import { copyBytes, loadFrequencyHz } from '../../lorawan/bytes';
import { HOUR_MS } from '../../lorawan/duty-cycle';
import {
  CfListType,
  cfListOf,
  cfListTypeOf,
  deriveSessionKeys,
  joinDevAddrOf,
  joinNonceOf,
  joinRx1DelaySOf,
  joinRx1OffsetOf,
  joinRx2DataRateOf,
  openJoinAccept,
  writeJoinRequest,
} from '../../lorawan/join';
import { MessageType, messageTypeOf } from '../../lorawan/mhdr';
import {
  defaultChannelCount,
  isDownlinkDataRate,
  maxRx1Offset,
  maxUplinkDataRate,
  minUplinkDataRate,
} from '../../lorawan/region';
import { Notice, notify } from '../host';
import { sayLine } from '../output';
import { DOWNLINK } from '../radio-port';
import { randomBelow } from '../random';
import {
  APP_KEY,
  APP_S_KEY,
  CHANNEL_MASK,
  CHANNEL_MASK_BYTES,
  DEV_EUI,
  JOIN_EUI,
  NWK_S_KEY,
  UPLINK,
  exchange,
  identity,
  session,
  settings,
} from '../state';
import { saveRecord } from '../storage';
import { ascii } from '../text';
import { USUAL_DATA_RATES, defineChannel, hasChannelFor, isAllowedFrequency, isFixedPlan } from './channels';
import { skipToFCnt, slowestDataRate, takeDevNonce } from './session';

const FASTEST_JOIN_DATA_RATE: u32 = 5;
const ATTEMPTS_PER_WIDE_CHANNEL: u32 = 9;
const CF_LIST_CHANNELS: u32 = 5;
const MAX_JITTER_MS: u32 = 4000;
export const SLOWEST_BACK_OFF_FROM_MS: u32 = 11 * HOUR_MS;

/** From the fastest rate to the slowest and round again. A fixed plan has one rate for each bandwidth. */
export function joinDataRate(): u32 {
  const attempts: u32 = exchange.joinAttempts;
  // Join requests keep the dwell limit whatever the settings say.
  const slowest = minUplinkDataRate(settings.region, true);
  if (!isFixedPlan()) return FASTEST_JOIN_DATA_RATE - (attempts % (FASTEST_JOIN_DATA_RATE + 1 - slowest));
  const isWideTurn = (attempts + 1) % ATTEMPTS_PER_WIDE_CHANNEL == 0;
  return isWideTurn ? maxUplinkDataRate(settings.region) : slowest;
}

/**
 * Join requests may take 36 s in the first hour after power-up, 36 s in the next ten, and then 8.7 s
 * a day. These divisors keep that with the longest request to spare.
 */
function backOffDivisor(): u32 {
  if (exchange.upMs < HOUR_MS) return 110;
  return exchange.upMs < SLOWEST_BACK_OFF_FROM_MS ? 1100 : 12_500;
}

/** Writes the request to UPLINK, and puts off the next one. */
export function sealJoinRequest(): void {
  writeJoinRequest(UPLINK, JOIN_EUI, DEV_EUI, takeDevNonce(), APP_KEY);
  exchange.joinAttempts++;
  exchange.joinBackOffMs = (exchange.airtimeUs / 1000 + 1) * backOffDivisor() + randomBelow(MAX_JITTER_MS);
}

function applyCfList(type: CfListType, list: usize): void {
  if (isFixedPlan()) {
    if (type == CfListType.ChannelMasks && hasChannelFor(list, slowestDataRate()))
      copyBytes(CHANNEL_MASK, list, CHANNEL_MASK_BYTES);
  } else if (type == CfListType.Frequencies) {
    for (let i: u32 = 0; i < CF_LIST_CHANNELS; i++) {
      const frequencyHz = loadFrequencyHz(list + 3 * i);
      if (isAllowedFrequency(frequencyHz))
        defineChannel(defaultChannelCount(settings.region) + i, frequencyHz, USUAL_DATA_RATES);
    }
  }
}

/** Starts the session if DOWNLINK holds the answer to our request. */
export function acceptJoin(length: u32): bool {
  if (messageTypeOf(DOWNLINK) != MessageType.JoinAccept || !openJoinAccept(DOWNLINK, length, APP_KEY))
    return false;
  const rx1Offset = joinRx1OffsetOf(DOWNLINK);
  const rx2DataRate = joinRx2DataRateOf(DOWNLINK);
  // Servers for 1.0.3 and earlier draw the nonce at random, so only a repeat can be refused.
  const joinNonceAfter = joinNonceOf(DOWNLINK) + 1;
  if (joinNonceAfter == identity.joinNonceAfter) return false;
  if (rx1Offset > maxRx1Offset(settings.region) || !isDownlinkDataRate(settings.region, rx2DataRate))
    return false;

  identity.joinNonceAfter = joinNonceAfter;
  deriveSessionKeys(DOWNLINK, identity.devNonce - 1, APP_KEY, NWK_S_KEY, APP_S_KEY);
  session.active = true;
  session.devAddr = joinDevAddrOf(DOWNLINK);
  skipToFCnt(0);
  session.fCntDown = 0;
  session.rx1Offset = u8(rx1Offset);
  session.rx2DataRate = u8(rx2DataRate);
  session.rx1DelayS = u8(joinRx1DelaySOf(DOWNLINK));
  if (!isFixedPlan()) session.dataRate = exchange.dataRate;
  applyCfList(cfListTypeOf(DOWNLINK, length), cfListOf(DOWNLINK));
  exchange.joinAttempts = 0;
  exchange.wantsJoin = false;
  saveRecord();
  sayLine(ascii('joined'));
  notify(Notice.Joined, session.devAddr, 0);
  return true;
}
