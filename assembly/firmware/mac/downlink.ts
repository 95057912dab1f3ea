// Taking in a data frame from the network.
import { copyBytes } from '../../lorawan/bytes';
import {
  FCtrl,
  FRAME_OVERHEAD_BYTES,
  FrameError,
  MAC_PORT,
  checkDataFrame,
  cryptPayload,
  devAddrOf,
  extendFCnt,
  fCnt16Of,
  fCtrlOf,
  fOptsLengthOf,
  fOptsOf,
  fPortOf,
  hasValidDataMic,
  payloadLengthOf,
  payloadOf,
} from '../../lorawan/data-frame';
import { MessageType, isDownlinkType, messageTypeOf } from '../../lorawan/mhdr';
import { Notice, notify } from '../host';
import { endLine, say, sayHex, sayNumber } from '../output';
import { DOWNLINK } from '../radio-port';
import { APP_S_KEY, NWK_S_KEY, exchange, radio, session } from '../state';
import { saveRecord } from '../storage';
import { ascii } from '../text';
import { dropAnswers } from './answers';
import { handleMacCommands } from './mac-commands';

function deliver(port: u32, payload: usize, length: u32): void {
  copyBytes(DOWNLINK, payload, length);
  sayNumber(ascii('downlink on port '), port);
  say(ascii(': '));
  for (let i: u32 = 0; i < length; i++) sayHex(load<u8>(DOWNLINK + i), 2);
  endLine();
  notify(Notice.Downlink, port, length);
}

/** Acts on DOWNLINK if it is a new frame for this session, and sets `radio.acknowledged`. */
export function acceptDownlink(length: u32): bool {
  if (checkDataFrame(DOWNLINK, length) != FrameError.None) return false;
  if (!isDownlinkType(messageTypeOf(DOWNLINK)) || devAddrOf(DOWNLINK) != session.devAddr) return false;
  // A replayed frame is taken for one after the next roll-over, and fails its MIC.
  const fCnt = extendFCnt(session.fCntDown, fCnt16Of(DOWNLINK));
  if (fCnt + 1 <= session.fCntDown || !hasValidDataMic(DOWNLINK, length, fCnt, NWK_S_KEY)) return false;

  session.fCntDown = fCnt + 1;
  session.adrAckCount = 0;
  if (messageTypeOf(DOWNLINK) == MessageType.ConfirmedDown) session.ackDue = true;
  radio.acknowledged = radio.confirmed && (fCtrlOf(DOWNLINK) & FCtrl.Ack) != 0;
  // A downlink says nothing about answers that have not been sent yet.
  if (!exchange.hasNewAnswers) dropAnswers(true);

  cryptPayload(DOWNLINK, length, fCnt, NWK_S_KEY, APP_S_KEY);
  const port = fPortOf(DOWNLINK, length);
  const payloadLength = payloadLengthOf(DOWNLINK, length);
  if (port == MAC_PORT) handleMacCommands(payloadOf(DOWNLINK), payloadLength);
  else handleMacCommands(fOptsOf(DOWNLINK), fOptsLengthOf(DOWNLINK));
  // A bare acknowledgement is not worth a write; anything more must not be acted on twice.
  if (length >= FRAME_OVERHEAD_BYTES) saveRecord();
  if (port > MAC_PORT) deliver(port, payloadOf(DOWNLINK), payloadLength);
  return true;
}
