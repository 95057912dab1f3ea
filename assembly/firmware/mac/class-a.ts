// The Class A state machine: one frame at a time, from the request to its last receive window.
//
//   Idle ── beginExchange ──> Waiting ── delay over, airtime free, record saved ──> Transmitting
//    ^                         │   ^                                                  │     │
//    │<── cancelled, or not ───┘   │                            failed, or the modem's │     │ transmitted
//    │    allowed to be sent       │ another transmission          own stack has done │     v
//    │                             │ is due (NbTrans)                                 │    Rx1 ── nothing for us ──> Rx2
//    │                             │                                                  │     │                         │
//    └──────── finished ───── endTransmission <───────────────────────────────────────┴─────┴── a frame for us, ──────┘
//                                                                                               or Rx2 is over
//
// Nothing here does I/O or calls the layers above: the scheduler polls `takeRadioEvent` and `isDue`.
import { uplinkAirtimeUs } from '../../lorawan/airtime';
import { FRAME_OVERHEAD_BYTES, MAX_FOPTS_BYTES } from '../../lorawan/data-frame';
import { JOIN_REQUEST_BYTES } from '../../lorawan/join';
import { bandwidthHz, rx1DataRate, spreadingFactor } from '../../lorawan/region';
import { JOIN_RX1_DELAY_S, RX2_AFTER_RX1_S } from '../../lorawan/timing';
import { UplinkResult } from '../host';
import { RadioEvent, RadioKind } from '../radio-port';
import { randomBelow } from '../random';
import { core, debt, exchange, radio, session, settings } from '../state';
import { Phase, Purpose } from '../state/running';
import { saveRecord } from '../storage';
import { countUnansweredUplink } from './adr';
import { bandWaitMs, chargeAirtime, reserveAirtime, soonestBand } from './airtime-debt';
import { candidateBands, chooseChannel } from './channel-choice';
import { enableDefaultChannels, rx1FrequencyHz } from './channels';
import { acceptDownlink } from './downlink';
import { acceptJoin, sealJoinRequest } from './join';
import { orderListen, orderTransmit } from './radio-orders';
import { hasCountersLeft, payloadLimit, takeFCnt } from './session';
import { dataFrameLength, sealUplink } from './uplink';

const MIN_RETRY_DELAY_MS: u32 = 1000;
const RETRY_SPREAD_MS: u32 = 2001;

/** For `length` bytes of payload in UPLINK: one transmission, without ADR, as soon as may be. */
export function beginExchange(
  purpose: Purpose,
  dataRate: u32,
  port: u32,
  length: u32,
  confirmed: bool,
): void {
  exchange.phase = Phase.Waiting;
  exchange.purpose = purpose;
  exchange.dataRate = u8(dataRate);
  exchange.delayMs = exchange.dutyWaitMs = 0;
  exchange.transmissionsLeft = 1;
  exchange.usesAdr = exchange.sealed = exchange.wasSent = false;
  radio.port = u8(port);
  radio.length = u8(length);
  radio.confirmed = confirmed;
  radio.acknowledged = false;
}

export function isOnAir(): bool {
  return exchange.phase > Phase.Waiting;
}

/** Not while on air. */
export function finishExchange(): void {
  exchange.phase = Phase.Finished;
}

export function exchangeResult(): UplinkResult {
  if (!exchange.wasSent) return UplinkResult.NotSent;
  return radio.acknowledged ? UplinkResult.Acknowledged : UplinkResult.Sent;
}

export function airtimeAtUs(dataRate: u32, frameBytes: u32): u32 {
  const region = settings.region;
  return uplinkAirtimeUs(spreadingFactor(region, dataRate), bandwidthHz(region, dataRate), frameBytes);
}

function frameLength(): u32 {
  if (exchange.purpose == Purpose.Join) return JOIN_REQUEST_BYTES;
  if (radio.kind != RadioKind.ModemStack) return exchange.sealed ? radio.length : dataFrameLength();
  // After a downlink the modem may add MAC answers that we cannot see.
  return FRAME_OVERHEAD_BYTES + radio.length + (radio.receivedLength != 0 ? MAX_FOPTS_BYTES : 0);
}

/** A downlink may have barred the data rate since the frame was asked for. */
function isAllowed(): bool {
  const limit = payloadLimit(exchange.dataRate);
  if (exchange.sealed) return limit > 0 && radio.length <= limit + FRAME_OVERHEAD_BYTES;
  return limit > 0 && radio.length <= limit && hasCountersLeft();
}

/** While Waiting: whether to call `transmitFrame` now. A frame that may never be sent is finished here. */
export function isDue(): bool {
  if (exchange.delayMs > 0 || exchange.dutyWaitMs > 0 || radio.kind == RadioKind.ModemUnknown) return false;
  let bands = candidateBands(exchange.dataRate);
  if (bands == 0) {
    // A network that leaves no channel for the data rate must not silence the node for good.
    enableDefaultChannels();
    bands = candidateBands(exchange.dataRate);
  }
  if (bands == 0 || !isAllowed()) {
    finishExchange();
    return false;
  }
  const airtimeUs = airtimeAtUs(exchange.dataRate, frameLength());
  exchange.airtimeUs = airtimeUs;
  exchange.dutyWaitMs = bandWaitMs(debt, soonestBand(debt, bands, airtimeUs), airtimeUs);
  return exchange.dutyWaitMs == 0;
}

function seal(): void {
  if (radio.kind == RadioKind.ModemStack) {
    // The modem seals, and cannot repeat a frame under the same counter.
    radio.fCnt = takeFCnt();
    exchange.transmissionsLeft = 1;
  } else if (exchange.purpose == Purpose.Join) {
    sealJoinRequest();
    radio.length = u8(JOIN_REQUEST_BYTES);
  } else {
    sealUplink();
  }
  exchange.sealed = true;
}

export function transmitFrame(): void {
  chooseChannel();
  if (!exchange.sealed) seal();
  reserveAirtime(exchange.band, exchange.airtimeUs);
  if (core.mustSave && !saveRecord()) return finishExchange();
  exchange.phase = Phase.Transmitting;
  exchange.transmissionsLeft--;
  orderTransmit();
}

function endTransmission(heardNetwork: bool): void {
  const isAnswered = radio.confirmed ? radio.acknowledged : heardNetwork;
  if (isAnswered || exchange.transmissionsLeft == 0) {
    if (exchange.usesAdr && exchange.wasSent && !heardNetwork) countUnansweredUplink();
    return finishExchange();
  }
  exchange.phase = Phase.Waiting;
  exchange.delayMs = radio.confirmed ? MIN_RETRY_DELAY_MS + randomBelow(RETRY_SPREAD_MS) : 0;
}

function rx1DelayS(): u32 {
  return exchange.purpose == Purpose.Join ? JOIN_RX1_DELAY_S : session.rx1DelayS;
}

function openRx1(): void {
  exchange.phase = Phase.Rx1;
  const dataRate = rx1DataRate(settings.region, exchange.dataRate, session.rx1Offset, session.downlinkDwell);
  orderListen(rx1DelayS(), rx1FrequencyHz(exchange.channel), dataRate);
}

function openRx2(): void {
  exchange.phase = Phase.Rx2;
  orderListen(rx1DelayS() + RX2_AFTER_RX1_S, session.rx2FrequencyHz, session.rx2DataRate);
}

function onUplinkEnded(wasSent: bool): void {
  chargeAirtime(debt, exchange.band, exchange.airtimeUs);
  if (wasSent) exchange.wasSent = true;
  if (!wasSent || radio.kind == RadioKind.ModemStack) endTransmission(false);
  else if (settings.skipsRx1) openRx2();
  else openRx1();
}

function onWindowClosed(length: u32): void {
  const isOurs = exchange.purpose == Purpose.Join ? acceptJoin(length) : acceptDownlink(length);
  if (isOurs || exchange.phase == Phase.Rx2) endTransmission(isOurs);
  else openRx2();
}

/** An event that does not belong to the current phase is dropped. */
export function takeRadioEvent(): void {
  const event = radio.event;
  radio.event = RadioEvent.None;
  if (event == RadioEvent.Transmitted || event == RadioEvent.TransmitFailed) {
    if (exchange.phase == Phase.Transmitting) onUplinkEnded(event == RadioEvent.Transmitted);
  } else if (exchange.phase == Phase.Rx1 || exchange.phase == Phase.Rx2) {
    onWindowClosed(event == RadioEvent.Received ? radio.receivedLength : 0);
  }
}
