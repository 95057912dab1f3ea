// The serial console: a command a line. Nothing typed is echoed, since some of it is keys.
import { clearBytes } from '../../lorawan/bytes';
import { Cid } from '../../lorawan/mac-command';
import {
  BY_ADR,
  SendStatus,
  isRadioInUse,
  refuseAsBusy,
  rejoin,
  request,
  seekSession,
  sendPayload,
} from '../application';
import { setupByte } from '../host';
import { queueAnswer } from '../mac/answers';
import { payloadLimit } from '../mac/session';
import { sayError, sayErrorLine, sayLine, sayNumber } from '../output';
import { LINE, MAX_LINE_LENGTH, controls, exchange, identity, session, settings } from '../state';
import { Request } from '../state/running';
import { Mode } from '../state/saved';
import { EMPTY_CHECKSUM, addToChecksum, saveAndConfirm, saveRecord } from '../storage';
import { reportPlan } from '../survey/reports';
import { Char, ascii } from '../text';
import { INVALID, hasMore, readHex, readWord, refuseHex, rewind, skip } from './arguments';
import { changeSetting, resetSettings } from './settings';
import { reportStatus } from './status';
import { Command, commandWords } from './words';

const CONSOLE_PORT: u32 = 1;

function sendTyped(): void {
  const length = readHex();
  if (length == INVALID) return refuseHex(0);
  if (!seekSession()) return;
  const status = sendPayload(LINE, length, CONSOLE_PORT, BY_ADR, (settings.mode & Mode.Confirmed) != 0);
  if (status == SendStatus.TooLong) {
    sayError(ascii('the application payload'));
    sayNumber(ascii(' limit is '), payloadLimit(session.dataRate));
    sayLine(ascii(' bytes'));
  } else if (status != SendStatus.Accepted) {
    refuseAsBusy();
  }
}

/** The question rides on a ping, or on the next probe. */
function askNetwork(cid: Cid): void {
  queueAnswer(cid, 0);
  if (!isRadioInUse()) request(Request.Ping);
}

function applySetting(command: Command): void {
  if (command >= Command.Region && isRadioInUse()) return refuseAsBusy();
  if (changeSetting(command) && !controls.inSetup) saveAndConfirm();
}

function carryOut(command: Command): void {
  // prettier-ignore
  switch (command) {
    case Command.Start: return request(Request.Start);
    case Command.Stop: return request(Request.Stop);
    case Command.Ping: return request(Request.Ping);
    case Command.Plan: return reportPlan();
    case Command.Status: return reportStatus();
    case Command.Help: return sayLine(commandWords());
    case Command.Join: return rejoin();
    case Command.Send: return sendTyped();
    case Command.LinkCheck: return askNetwork(Cid.LinkCheck);
    case Command.Time: return askNetwork(Cid.DeviceTime);
    default: return applySetting(command);
  }
}

function endOfLine(): void {
  rewind();
  if (controls.lineLength > MAX_LINE_LENGTH) {
    sayErrorLine(ascii('line over 111 characters'));
  } else if (hasMore() && !skip(Char.Hash)) {
    const command = readWord(commandWords());
    if (command != INVALID) carryOut(command);
    // The command may have changed how long a waiting frame has to wait.
    exchange.dutyWaitMs = 0;
  }
  clearBytes(LINE, MAX_LINE_LENGTH);
  controls.lineLength = 0;
}

export function takeConsoleByte(char: u32): void {
  const length: u32 = controls.lineLength;
  if (char == Char.Return || char == Char.LineFeed) return endOfLine();
  if (length > MAX_LINE_LENGTH || char == Char.End) return;
  if (char == Char.Backspace || char == Char.Delete) {
    if (length > 0) store<u8>(LINE + --controls.lineLength, Char.End);
    return;
  }
  if (length < MAX_LINE_LENGTH) store<u8>(LINE + length, max<u32>(char, Char.Space));
  controls.lineLength++;
}

/**
 * Applies the lines that the board was built with, unless they are the ones applied last time. So what
 * is typed later outlasts a restart, and a board flashed with new lines starts from those.
 */
export function applySetup(): void {
  let checksum = EMPTY_CHECKSUM;
  let length: u32 = 0;
  for (; setupByte(length) != Char.End; length++) checksum = addToChecksum(checksum, setupByte(length));
  if (length == 0 || checksum == identity.setupChecksum) return;
  controls.inSetup = true;
  resetSettings();
  for (let i: u32 = 0; i < length; i++) takeConsoleByte(setupByte(i) & 0xff);
  endOfLine();
  controls.inSetup = false;
  identity.setupChecksum = checksum;
  saveRecord();
}
