// Button one starts or stops a survey, button two sends a ping, and both together change the mode.
// They act once all are up again, since two fingers never press at the same instant.
import { request, startOrStop } from './application';
import { sayMode } from './console/status';
import { blink } from './led';
import { endLine } from './output';
import { controls, exchange, settings } from './state';
import { Request, countDown } from './state/running';
import { Mode } from './state/saved';
import { saveRecord } from './storage';

const enum Button {
  One = 1,
  Two = 2,
  Both = 3,
}

const SETTLE_MS: u32 = 30;

export function noteButtons(down: u32): void {
  down &= Button.Both;
  if (down == controls.buttonsDown) return;
  controls.buttonsDown = u8(down);
  controls.buttonsPressed |= u8(down);
  controls.settleMs = u16(down == 0 ? SETTLE_MS : 0);
}

function nextMode(): void {
  settings.mode = u8((settings.mode + 1) & (Mode.SingleChannel | Mode.Confirmed));
  exchange.dutyWaitMs = 0;
  saveRecord();
  sayMode();
  endLine();
  blink(settings.mode + 1);
}

export function elapseButtons(elapsedMs: u32): void {
  if (controls.settleMs == 0) return;
  controls.settleMs = u16(countDown(controls.settleMs, elapsedMs));
  if (controls.settleMs > 0) return;
  const pressed = controls.buttonsPressed;
  controls.buttonsPressed = 0;
  if (pressed == Button.One) startOrStop();
  else if (pressed == Button.Two) request(Request.Ping);
  else nextMode();
}
