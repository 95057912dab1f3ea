// firmware.wasm: what a host calls. docs/host-interface.md is the contract, and host.ts its other half.
// `nowMs` is a count of milliseconds that never goes back, and may wrap.
import { clearBytes } from '../lorawan/bytes';
import { MAX_FRAME_BYTES } from '../lorawan/mhdr';
import { isRegionBuilt } from '../lorawan/region';
import { SendStatus, isRadioInUse, rejoin, sendPayload } from './application';
import { elapseButtons, noteButtons } from './buttons';
import { applySetup, takeConsoleByte } from './console';
import { resetSettings } from './console/settings';
import { reportStatus } from './console/status';
import { takeGpsByte } from './gps';
import { HOST_INTERFACE_VERSION } from './host';
import { elapseBlinks, updateLed } from './led';
import { resumeSession } from './mac/session';
import { modemByte, modemStart } from './modem';
import { DOWNLINK, RadioEvent, RadioKind } from './radio-port';
import { advanceClock, runScheduler } from './scheduler';
import { RECORD_BYTES, STATE, STATE_BYTES, controls, core, exchange, radio, settings, survey } from './state';
import { Request } from './state/running';
import { restoreRecord } from './storage';
import { surveyDurationMs } from './survey/reports';
import { closeInterruptedRun } from './survey/sweep';

export { sleepMs } from './scheduler';

export function interfaceVersion(): u32 {
  return HOST_INTERFACE_VERSION;
}

/** No address from here up is ever touched. */
export function memoryBytes(): usize {
  return __heap_base;
}

export function recordBytes(): u32 {
  return RECORD_BYTES;
}

export function stateAddress(): usize {
  return STATE;
}

export function stateBytes(): u32 {
  return STATE_BYTES;
}

/** Where the host puts a received frame, or a payload to send. */
export function frameBuffer(): usize {
  return DOWNLINK;
}

export function surveyDurationS(): u32 {
  return (surveyDurationMs() + 999) / 1000;
}

/** False once all that was asked for is done, so that a host may switch off or end. */
export function isBusy(): bool {
  return isRadioInUse() || survey.request != Request.None || exchange.wantsJoin || controls.settleMs > 0;
}

function beginEvent(nowMs: u32): void {
  const elapsedMs = advanceClock(nowMs);
  elapseBlinks(elapsedMs);
  elapseButtons(elapsedMs);
}

function endEvent(): void {
  runScheduler();
  updateLed();
}

export function start(nowMs: u32, seed: u32, usesModem: bool): void {
  clearBytes(STATE, STATE_BYTES);
  core.clockMs = nowMs;
  core.random = seed;
  const isRestored = restoreRecord();
  resumeSession();
  if (!isRestored || !isRegionBuilt(settings.region)) resetSettings();
  applySetup();
  closeInterruptedRun();
  reportStatus();
  if (usesModem) {
    radio.kind = RadioKind.ModemUnknown;
    modemStart();
  }
  endEvent();
}

export function onTimer(nowMs: u32): void {
  beginEvent(nowMs);
  endEvent();
}

export function onTransmitted(nowMs: u32, wasSent: bool): void {
  beginEvent(nowMs);
  radio.event = wasSent ? RadioEvent.Transmitted : RadioEvent.TransmitFailed;
  endEvent();
}

/** A length of 0 means that the window closed empty. */
export function onReceived(nowMs: u32, length: u32, snrDb: i32): void {
  beginEvent(nowMs);
  radio.event = length <= MAX_FRAME_BYTES ? RadioEvent.Received : RadioEvent.Silence;
  radio.receivedLength = u8(length);
  radio.snrDb = i8(snrDb);
  endEvent();
}

/** Bit 0 is button one and bit 1 is button two, set while it is down. */
export function onButtons(nowMs: u32, down: u32): void {
  beginEvent(nowMs);
  noteButtons(down);
  endEvent();
}

export function onConsoleByte(nowMs: u32, byte: u32): void {
  beginEvent(nowMs);
  takeConsoleByte(byte & 0xff);
  endEvent();
}

export function onGpsByte(nowMs: u32, byte: u32): void {
  beginEvent(nowMs);
  takeGpsByte(byte & 0xff);
  endEvent();
}

export function onModemByte(nowMs: u32, byte: u32): void {
  beginEvent(nowMs);
  if (radio.kind != RadioKind.Host) modemByte(byte & 0xff);
  endEvent();
}

export function join(nowMs: u32): void {
  beginEvent(nowMs);
  rejoin();
  endEvent();
}

/** The payload is in the frame buffer. An `sf` of 0 leaves the data rate to ADR. */
export function send(nowMs: u32, port: u32, length: u32, sf: u32, confirmed: bool): SendStatus {
  beginEvent(nowMs);
  const status = sendPayload(DOWNLINK, length, port, sf, confirmed);
  endEvent();
  return status;
}
