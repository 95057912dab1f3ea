// A frame as people paste it.
import { normaliseHex } from '../../devices/hex';
import { UsageError, UserError } from '../../domain/errors';
import { type DataFrame, FCNT_ROLLOVER, type Frame, type InvalidFrame, parseFrame } from '../../wasm/lorawan';

export type ValidFrame = Exclude<Frame, InvalidFrame>;

export function notAFrame(problem: string): UserError {
  return new UserError(
    `This is not a LoRaWAN frame: ${problem}. If it is an application payload, give the whole PHYPayload instead.`,
  );
}

/** Some texts are both hex and base64; the reading that gives a frame is meant. */
export function readFrame(text: string): ValidFrame {
  const compact = text.replace(/[\s"']/g, '');
  const hex = normaliseHex(text.replace(/["']/g, ''));
  const readings: Frame[] = hex === null ? [] : [parseFrame(hex)];
  const hasBothCases = /[a-z]/.test(compact) && /[A-Z]/.test(compact);
  // A long run of hex digits is hex, even with one missing.
  if (/^[\w+/-]+={0,2}$/.test(compact) && (hex === null || hasBothCases)) {
    readings.push(parseFrame(Buffer.from(compact, 'base64').toString('hex')));
  }
  const frame = readings.find(({ kind }) => kind !== 'invalid') ?? readings[0];
  if (frame === undefined && /^[[{]/.test(compact)) {
    throw new UserError(
      'This is not a LoRaWAN frame: it looks like JSON. Give only the frame, such as a packet forwarder\'s "data" or a server\'s "phyPayload".',
    );
  }
  if (frame === undefined) throw notAFrame('it is neither hex nor base64');
  if (frame.kind === 'invalid') throw notAFrame(frame.problem);
  return frame;
}

/** `name` is what the user calls the counter. */
export function checkFCnt({ fCnt16 }: DataFrame, fCnt: number, name: string): void {
  if (fCnt % FCNT_ROLLOVER !== fCnt16)
    throw new UsageError(
      `The frame's counter ends in ${fCnt16}, and ${fCnt} does not; ${name} takes all 32 bits.`,
    );
}
