// The LED is lit throughout a survey and winks at each frame; outside one it lights for each frame.
// Counted blinks come before both.
import { setLed } from './host';
import { isOnAir } from './mac/class-a';
import { controls, survey } from './state';
import { Stage, countDown } from './state/running';

const BLINK_MS: u32 = 200;

/** Dark first, so that the flashes can be counted even during a survey. */
export function blink(flashes: u32): void {
  controls.blinks = u8(2 * flashes + 1);
  controls.blinkMs = u16(BLINK_MS);
}

export function elapseBlinks(elapsedMs: u32): void {
  if (controls.blinks == 0) return;
  controls.blinkMs = u16(countDown(controls.blinkMs, elapsedMs));
  if (controls.blinkMs == 0 && --controls.blinks > 0) controls.blinkMs = u16(BLINK_MS);
}

export function updateLed(): void {
  const isSurveying = survey.stage != Stage.Idle && survey.stage <= Stage.Closing;
  const lit = controls.blinks > 0 ? (controls.blinks & 1) == 0 : isSurveying != isOnAir();
  if (lit != controls.ledLit) setLed(lit);
  controls.ledLit = lit;
}
