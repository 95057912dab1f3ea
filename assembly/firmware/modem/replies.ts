// Reads the modem's lines as they arrive. Only the last few characters are kept and none is passed
// on, so a line may have any length and the echo of a key goes nowhere. Spaces and letter case differ
// between the dialects, and are dropped.
import { copyBytes } from '../../lorawan/bytes';
import { MAX_FRAME_BYTES } from '../../lorawan/mhdr';
import { DOWNLINK } from '../radio-port';
import { radio } from '../state';
import { Char, Text, ascii, charAt, digitValue, lowerCase } from '../text';

/** What the modem has said since the last command. */
export const enum Heard {
  Expected = 0x01,
  Refusal = 0x02,
  SendingBegan = 0x04,
  Done = 0x08,
  Acknowledgement = 0x10,
  FrameBegan = 0x20,
  /** It is in DOWNLINK. */
  Frame = 0x40,
}

const enum Reading {
  Words,
  Snr,
  NegativeSnr,
  FrameDigits,
}

const QUOTE: u32 = 0x22;
export const EQUALS: u32 = 0x3d;

const RECENT_LENGTH: u32 = 8;
const RECENT = memory.data(RECENT_LENGTH, 4);

export let heard: u32 = 0;
let expected: Text = 0;
let wantsFrame = false;
let reading = Reading.Words;
let frameDigits: u32 = 0;

/** `reply` counts up to its first equals sign, so a command stands for the answer that bears its name. */
export function expectReply(reply: Text, orFrame: bool): void {
  expected = reply;
  wantsFrame = orFrame;
  heard = 0;
  reading = Reading.Words;
}

function justRead(words: Text): bool {
  let length: u32 = 0;
  while (charAt(words + length) != Char.End && charAt(words + length) != EQUALS) length++;
  for (let recent = RECENT + RECENT_LENGTH; length > 0;) {
    if (charAt(--recent) != lowerCase(charAt(words + --length))) return false;
  }
  return true;
}

function note(words: Text, meaning: Heard): void {
  if (justRead(words)) heard |= meaning;
}

function readWords(): void {
  note(expected, Heard.Expected);
  note(ascii('error'), Heard.Refusal);
  note(ascii('busy'), Heard.Refusal);
  // "No band in 13469ms" and "No free channel".
  note(ascii('HEX:No'), Heard.Refusal);
  note(ascii('TXLRPKT'), Heard.SendingBegan);
  note(ascii(':Start'), Heard.SendingBegan);
  note(ascii('Done'), Heard.Done);
  note(ascii(':ACKRec'), Heard.Acknowledgement);
  if (justRead(ascii('SNR'))) {
    reading = Reading.Snr;
    radio.snrDb = 0;
  } else if (wantsFrame && justRead(ascii('RX"'))) {
    reading = Reading.FrameDigits;
    frameDigits = 0;
    heard |= Heard.FrameBegan;
  }
}

/** Whole decibels: a point ends the number. */
function readSnr(char: u32): void {
  const digit = digitValue(char);
  if (char == Char.Minus) reading = Reading.NegativeSnr;
  else if (digit < 10) radio.snrDb = i8(radio.snrDb * 10 + (reading == Reading.Snr ? digit : -digit));
  else if (char != Char.Colon) reading = Reading.Words;
}

function readFrame(char: u32): void {
  const digit = digitValue(char);
  if (digit < 16 && frameDigits < 2 * MAX_FRAME_BYTES) {
    const at = DOWNLINK + frameDigits++ / 2;
    store<u8>(at, (load<u8>(at) << 4) | digit);
    return;
  }
  reading = Reading.Words;
  if (char != QUOTE || frameDigits == 0) return;
  radio.receivedLength = u8(frameDigits / 2);
  wantsFrame = false;
  heard |= Heard.Frame;
}

export function readReply(char: u32): void {
  if (char == Char.Space) return;
  copyBytes(RECENT, RECENT + 1, RECENT_LENGTH - 1);
  store<u8>(RECENT + RECENT_LENGTH - 1, lowerCase(char));
  if (reading == Reading.Words) readWords();
  else if (reading == Reading.FrameDigits) readFrame(char);
  else readSnr(char);
}
