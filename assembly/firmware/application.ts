// What a user or a host may ask of the node. The scheduler does the rest.
import { copyBytes } from '../lorawan/bytes';
import { NO_DATA_RATE } from '../lorawan/region';
import { blink } from './led';
import { adrDataRate } from './mac/adr';
import { beginExchange, finishExchange, isOnAir } from './mac/class-a';
import { hasOtaaKeys, payloadLimit, resetSession } from './mac/session';
import { sayErrorLine, sayLine } from './output';
import { UPLINK, exchange, session, survey } from './state';
import { Phase, Purpose, Request, Stage } from './state/running';
import { saveAndConfirm } from './storage';
import { dataRateOfSf } from './survey/forecast';
import { isRunUnderWay } from './survey/reports';
import { ascii } from './text';

export const enum SendStatus {
  Accepted,
  /** Another frame or a survey is under way. */
  Busy,
  NoKeys,
  NotJoined,
  BadPort,
  /** The region lacks the SF, or the dwell limit bars it. */
  BadSf,
  /** The application payload is over the data rate's limit. */
  TooLong,
}

/** In place of an SF. */
export const BY_ADR: u32 = 0;
const LAST_APPLICATION_PORT: u32 = 223;
const REFUSAL_BLINKS: u32 = 8;

export function isRadioInUse(): bool {
  return exchange.phase != Phase.Idle || survey.stage != Stage.Idle;
}

export function sendPayload(payload: usize, length: u32, port: u32, sf: u32, confirmed: bool): SendStatus {
  if (!session.active) return hasOtaaKeys() ? SendStatus.NotJoined : SendStatus.NoKeys;
  if (isRadioInUse()) return SendStatus.Busy;
  if (port == 0 || port > LAST_APPLICATION_PORT) return SendStatus.BadPort;
  const dataRate = sf == BY_ADR ? i32(adrDataRate()) : dataRateOfSf(sf);
  if (dataRate == NO_DATA_RATE) return SendStatus.BadSf;
  if (length > payloadLimit(dataRate)) return SendStatus.TooLong;
  copyBytes(UPLINK, payload, length);
  beginExchange(Purpose.Application, dataRate, port, length, confirmed);
  exchange.usesAdr = sf == BY_ADR;
  exchange.transmissionsLeft = session.transmissions;
  return SendStatus.Accepted;
}

export function refuseAsBusy(): void {
  sayErrorLine(ascii('busy; stop first'));
  blink(REFUSAL_BLINKS);
}

/** Has the node join if it must. False, with a word to the user, when it has no keys. */
export function seekSession(): bool {
  if (session.active) return true;
  exchange.wantsJoin = hasOtaaKeys();
  if (exchange.wantsJoin) {
    sayLine(ascii('joining'));
  } else {
    sayErrorLine(ascii('keys missing'));
    blink(REFUSAL_BLINKS);
  }
  return exchange.wantsJoin;
}

/** Starts afresh with the network. With ABP keys that suits a server which has forgotten the node. */
export function rejoin(): void {
  if (isRadioInUse()) return refuseAsBusy();
  resetSession();
  session.fCntDown = 0;
  if (seekSession() && session.active) saveAndConfirm();
}

export function request(what: Request): void {
  if (what == Request.Stop) {
    exchange.wantsJoin = false;
    sayLine(ascii('stopped'));
  } else if (isRunUnderWay()) {
    return refuseAsBusy();
  } else if (!seekSession()) {
    return;
  }
  survey.request = what;
  if (isOnAir() || exchange.phase == Phase.Idle) return;
  // A survey frame that has not left is asked for again if it is still wanted.
  if (exchange.purpose >= Purpose.Probe) exchange.phase = Phase.Idle;
  else if (what == Request.Stop) finishExchange();
}

export function startOrStop(): void {
  request(isRunUnderWay() || survey.request == Request.Start ? Request.Stop : Request.Start);
}
