// A duty cycle is written as its divisor: 100 is 1 %, and 1 is no limit.

export const NO_DUTY_LIMIT: u32 = 1;
export const HOUR_MS: u32 = 3_600_000;
/** The longest that one frame may last where a dwell limit applies. */
export const DWELL_LIMIT_US: u32 = 400_000;

/** The airtime that any one hour may hold. */
export function hourlyBudgetMs(dutyDivisor: u32): u32 {
  return HOUR_MS / dutyDivisor;
}

/** The silence after a frame that keeps the duty cycle frame by frame. Rounded up. */
export function offTimeMs(airtimeUs: u32, dutyDivisor: u32): u32 {
  const factor = dutyDivisor - 1;
  // Milliseconds and their remainder apart, so that 32 bits are enough.
  return (airtimeUs / 1000) * factor + ((airtimeUs % 1000) * factor + 999) / 1000;
}
