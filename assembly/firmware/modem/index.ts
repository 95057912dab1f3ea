// The driver for AT modems: a Wio-E5 sends frames of our own, an RHF76-052 builds them itself.
//
//   Greet -> TEST mode -> Probe -+-> Idle <-> Tune -> SendFrame, then Tune -> Listen for each window
//     ^                          +-> Idle <-> [keys and settings] -> channel -> SendPayload
//     +------ any command that gets no fitting answer in time
//
// One command is under way at a time, and always has a timer. A frame is handed to the modem at most
// once an order, so that no confusion can put more on air than the duty cycle was charged for.
import { KEY_BYTES } from '../../lorawan/aes';
import { LORAWAN_CODING_RATE, airtimeUs } from '../../lorawan/airtime';
import { cmac } from '../../lorawan/cmac';
import { hasFixedChannels } from '../../lorawan/region';
import { consoleWrite } from '../host';
import { say, sayLine } from '../output';
import { RadioEvent, RadioKind } from '../radio-port';
import { APP_S_KEY, CHANNEL_SLOTS, NWK_S_KEY, exchange, radio, session, settings } from '../state';
import { NEVER, Phase, countDown } from '../state/running';
import { Char, Text, ascii, charAt } from '../text';
import { Step, commandOf, mayBeRefused, writeCommand } from './commands';
import { EQUALS, Heard, expectReply, heard, readReply } from './replies';

const REPLY_MS: u32 = 1000;
/** How long a frame waits for the modem to take its settings, and the user to hear that it does not. */
const ORDER_PATIENCE_MS: u32 = 20_000;
const START_PATIENCE_MS: u32 = 8000;
/** Fewer might take a Wio-E5 on a noisy line for an RHF76. */
const PROBES: u32 = 3;
/** Beyond the airtime: for the longest command to cross the line, or for the stack's two windows too. */
const FRAME_SLACK_MS: u32 = 1500;
const PAYLOAD_SLACK_MS: u32 = 8000;
/** For a line that comes after the one which should be last. */
const STRAGGLER_MS: u32 = 100;
/** For the modem to print the longest frame. */
const FRAME_LINE_MS: u32 = 1000;
/** The two commands that begin reception, and the answer between them, at 9600 baud. */
const RETUNE_MS: u32 = 200;
/** RX1 is left this long after it opens, to be in time for RX2, if a join accept would be over by then. */
const SHORT_WINDOW_MS: u32 = 700;
const JOIN_ACCEPT_BYTES: u32 = 33;
const LONGEST_SLOW_DOWNLINK_BYTES: u32 = 64;
const FIXED_PLAN_CHANNELS: u32 = 72;

let step = Step.Idle;
let timerMs: u32 = 0;
let patienceMs: u32 = 0;
/** Counts down from NEVER at the end of an uplink. */
let uplinkClockMs: u32 = 0;
let hasOrder = false;
let probesLeft: u32 = 0;
/** The one that the modem's stack has, or that is being removed. */
let channel: u32 = 0;
/** Of the settings that the modem's stack has been given. */
let givenDigest: u32 = 0;

function replyTo(command: Step): Text {
  if (command == Step.Greet) return ascii('+AT:OK');
  const tunes = command == Step.Probe || command == Step.TuneUplink || command == Step.TuneDownlink;
  return tunes ? ascii('NET:ON') : commandOf(command);
}

function isSending(): bool {
  return step == Step.SendFrame || step == Step.SendPayload;
}

function sendingSlackMs(): u32 {
  return step == Step.SendFrame ? FRAME_SLACK_MS : PAYLOAD_SLACK_MS;
}

function downlinkMs(bytes: u32): u32 {
  return airtimeUs(radio.sf, radio.bandwidthHz, bytes, LORAWAN_CODING_RATE, false) / 1000 + RETUNE_MS;
}

function untilWindowMs(): u32 {
  return countDown(radio.delayMs, NEVER - uplinkClockMs);
}

/** The modem gives no sign that a frame has begun, so a window lasts until one would have ended. */
function windowMs(): u32 {
  const leavesForRx2 = exchange.phase == Phase.Rx1 && downlinkMs(JOIN_ACCEPT_BYTES) <= SHORT_WINDOW_MS;
  return leavesForRx2 ? SHORT_WINDOW_MS : max(SHORT_WINDOW_MS, downlinkMs(LONGEST_SLOW_DOWNLINK_BYTES));
}

function begin(next: Step): void {
  step = next;
  timerMs = REPLY_MS;
  if (isSending()) timerMs = exchange.airtimeUs / 1000 + sendingSlackMs();
  if (step == Step.Listen) timerMs = untilWindowMs() + windowMs();
  if (step == Step.SetChannel) channel = exchange.channel;
  expectReply(replyTo(step), step == Step.Listen);
  writeCommand(step, channel);
}

function finish(event: RadioEvent): void {
  step = Step.Idle;
  hasOrder = false;
  radio.event = u8(event);
}

function identifyAs(kind: RadioKind): void {
  step = Step.Idle;
  radio.kind = u8(kind);
  givenDigest = 0;
  sayLine(kind == RadioKind.ModemRaw ? ascii('modem: raw frames') : ascii('modem: its own ABP stack'));
}

function afterGreeting(): void {
  if (radio.kind == RadioKind.ModemStack) begin(Step.EnterAbpMode);
  else if (hasOrder || probesLeft-- > 0) begin(Step.EnterTestMode);
  else identifyAs(RadioKind.ModemStack);
}

function advance(): void {
  if (step == Step.Greet) return afterGreeting();
  if (step == Step.Probe && !hasOrder) return identifyAs(RadioKind.ModemRaw);
  if (step == Step.DutyGuardOff) {
    channel = (hasFixedChannels(settings.region) ? FIXED_PLAN_CHANNELS : CHANNEL_SLOTS) - 1;
  }
  if (step == Step.ClearChannels && --channel > 0) return begin(step);
  begin(step + 1);
}

/** Names the command only: its arguments may be a key. */
function complain(): void {
  say(ascii('error: no good answer from the modem to AT'));
  for (let at = commandOf(step); charAt(at) != Char.End && charAt(at) != EQUALS; at++) {
    consoleWrite(charAt(at));
  }
  sayLine(ascii(''));
}

function startOver(): void {
  if (patienceMs == 0) {
    complain();
    patienceMs = NEVER;
    if (hasOrder) {
      finish(RadioEvent.TransmitFailed);
      radio.kind = u8(RadioKind.ModemUnknown);
      probesLeft = PROBES;
    }
  }
  begin(Step.Greet);
}

function finishSending(): void {
  const wentOut =
    heard & Heard.Refusal
      ? step == Step.SendFrame && (heard & Heard.Done) != 0
      : (heard & (Heard.SendingBegan | Heard.Done)) != 0;
  if (!wentOut) givenDigest = 0;
  radio.acknowledged = (heard & Heard.Acknowledgement) != 0;
  uplinkClockMs = NEVER;
  finish(wentOut ? RadioEvent.Transmitted : RadioEvent.TransmitFailed);
}

function onTimeout(): void {
  if (isSending()) finishSending();
  else if (step != Step.TuneDownlink && step != Step.Listen) startOver();
  else finish(heard & Heard.Frame ? RadioEvent.Received : RadioEvent.Silence);
}

/** Never 0. */
function settingsDigest(): u32 {
  const small = (u32(settings.region) << 16) | (u32(radio.port) << 8) | u8(radio.powerDbm);
  return max<u32>(1, (cmac(NWK_S_KEY, APP_S_KEY, KEY_BYTES) ^ session.devAddr) + small);
}

export function modemStart(): void {
  hasOrder = false;
  probesLeft = PROBES;
  patienceMs = START_PATIENCE_MS;
  begin(Step.Greet);
}

export function modemTransmit(): void {
  hasOrder = true;
  patienceMs = ORDER_PATIENCE_MS;
  if (radio.kind == RadioKind.ModemRaw) return begin(Step.TuneUplink);
  const digest = settingsDigest();
  begin(digest == givenDigest ? Step.DropChannel : Step.Greet);
  givenDigest = digest;
}

export function modemListen(): void {
  if (untilWindowMs() < RETUNE_MS) finish(RadioEvent.Silence);
  else begin(Step.TuneDownlink);
}

export function modemByte(byte: u32): void {
  if (step == Step.Idle) return;
  const before = heard;
  readReply(byte);
  const news = heard & ~before;
  if (isSending()) {
    // A "Done" that comes too soon is an earlier frame's: the airtime is always waited out.
    if (!(news & Heard.Done)) return;
    timerMs = countDown(timerMs, sendingSlackMs()) + (step == Step.SendPayload ? STRAGGLER_MS : 0);
    if (timerMs == 0) finishSending();
  } else if (step == Step.Listen) {
    if (news & Heard.FrameBegan) timerMs = FRAME_LINE_MS;
    if (news & Heard.Frame) timerMs = STRAGGLER_MS;
  } else if (byte == Char.LineFeed) {
    if (heard & Heard.Refusal ? mayBeRefused(step) : heard & Heard.Expected) advance();
    else expectReply(replyTo(step), false);
  }
}

export function modemElapse(elapsedMs: u32): void {
  uplinkClockMs = countDown(uplinkClockMs, elapsedMs);
  patienceMs = countDown(patienceMs, elapsedMs);
  timerMs = countDown(timerMs, elapsedMs);
  if (step != Step.Idle && timerMs == 0) onTimeout();
}

export function modemSleepMs(): u32 {
  return step == Step.Idle ? NEVER : timerMs;
}
