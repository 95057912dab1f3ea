// The session's life: its defaults, its keys, and the counters that must never repeat.
import { clearBytes } from '../../lorawan/bytes';
import {
  maxEirpDbm,
  maxPayloadBytes,
  minUplinkDataRate,
  rx2DataRate,
  rx2FrequencyHz,
  startsDwellLimited,
} from '../../lorawan/region';
import { RX1_DELAY_S } from '../../lorawan/timing';
import { core, exchange, identity, session, settings } from '../state';
import { Credential, Session } from '../state/saved';
import { saveRecord } from '../storage';
import { releaseReservedAirtime, spendReservedAirtime } from './airtime-debt';
import { resetChannels } from './channels';

/** The most counters that a power cut can waste, and the most frames between two writes. */
const RESERVED_FCNTS: u32 = 32;
const RESERVED_DEV_NONCES: u32 = 8;
const LAST_FCNT: u32 = 0xffff_ffff - RESERVED_FCNTS;
const LAST_DEV_NONCE: u32 = 0xffff;

export function hasOtaaKeys(): bool {
  return identity.credentials == Credential.AllOtaa;
}

export function slowestDataRate(): u32 {
  return minUplinkDataRate(settings.region, session.uplinkDwell);
}

/** The largest application payload; 0 when the data rate is barred. */
export function payloadLimit(dataRate: u32): u32 {
  return maxPayloadBytes(settings.region, dataRate, session.uplinkDwell);
}

/** Counters below `limit` are given up. */
export function skipToFCnt(limit: u32): void {
  session.fCntUp = session.fCntUpLimit = limit;
}

/** Forgets all that a network has set. An ABP session goes on counting; an OTAA one needs a new join. */
export function resetSession(): void {
  const region = settings.region;
  const keptBytes = u32(offsetof<Session>('rx2FrequencyHz'));
  clearBytes(changetype<usize>(session) + keptBytes, offsetof<Session>() - keptBytes);
  session.active = identity.credentials == Credential.AllAbp;
  identity.unusedFCnt = max(identity.unusedFCnt, session.fCntUp);
  skipToFCnt(identity.unusedFCnt);
  session.rx1DelayS = u8(RX1_DELAY_S);
  session.rx2FrequencyHz = rx2FrequencyHz(region);
  session.rx2DataRate = u8(rx2DataRate(region));
  session.uplinkDwell = startsDwellLimited(region) && !settings.liftsDwellLimit;
  session.maxEirpDbm = i8(maxEirpDbm(region));
  session.dataRate = u8(slowestDataRate());
  session.transmissions = settings.transmissions;
  resetChannels();
}

/** A session that has spent its 32 bits, or a node its nonces, falls silent rather than repeat one. */
export function hasCountersLeft(): bool {
  return session.active ? session.fCntUp <= LAST_FCNT : identity.devNonce <= LAST_DEV_NONCE;
}

export function takeFCnt(): u32 {
  if (session.fCntUp >= session.fCntUpLimit) {
    session.fCntUpLimit = session.fCntUp + RESERVED_FCNTS;
    core.mustSave = true;
  }
  return session.fCntUp++;
}

export function takeDevNonce(): u32 {
  if (identity.devNonce >= identity.devNonceLimit) {
    identity.devNonceLimit = identity.devNonce + RESERVED_DEV_NONCES;
    core.mustSave = true;
  }
  return identity.devNonce++;
}

/** After a power cut. */
export function resumeSession(): void {
  exchange.hasNewAnswers = session.answersLength > 0;
  session.fCntUp = session.fCntUpLimit;
  identity.devNonce = identity.devNonceLimit;
  spendReservedAirtime();
}

/** Between frames, when the node is likely to be switched off: that then costs no counters and no airtime. */
export function saveWithoutReservations(): void {
  session.fCntUpLimit = session.fCntUp;
  identity.devNonceLimit = identity.devNonce;
  releaseReservedAirtime();
  saveRecord();
}
