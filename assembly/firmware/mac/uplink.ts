// Turning the payload in UPLINK into a data frame, at the last moment before it is first sent.
import { copyBytes } from '../../lorawan/bytes';
import {
  DATA_HEADER_BYTES,
  FCtrl,
  FRAME_OVERHEAD_BYTES,
  MAC_PORT,
  MAX_FOPTS_BYTES,
  fOptsOf,
  sealDataFrame,
  writeDataHeader,
} from '../../lorawan/data-frame';
import { MessageType } from '../../lorawan/mhdr';
import { ANSWERS, APP_S_KEY, NWK_S_KEY, UPLINK, exchange, radio, session } from '../state';
import { wantsAdrAck } from './adr';
import { answersFitting, dropAnswers } from './answers';
import { payloadLimit, takeFCnt } from './session';

/** The waiting MAC commands go in the header all together or not at all. */
function fOptsLength(): u32 {
  const length: u32 = session.answersLength;
  const fits = length <= MAX_FOPTS_BYTES && length + radio.length <= payloadLimit(exchange.dataRate);
  return fits && radio.port != MAC_PORT ? length : 0;
}

export function dataFrameLength(): u32 {
  return FRAME_OVERHEAD_BYTES + fOptsLength() + radio.length;
}

/** Makes the waiting MAC commands the payload, for port 0. Returns their length. */
export function writeAnswersAsPayload(): u32 {
  const length = answersFitting(payloadLimit(exchange.dataRate));
  copyBytes(UPLINK, ANSWERS, length);
  return length;
}

function fCtrlFlags(): u32 {
  const adrFlags = wantsAdrAck() ? FCtrl.Adr | FCtrl.AdrAckReq : FCtrl.Adr;
  return (exchange.usesAdr ? adrFlags : 0) | (session.ackDue ? FCtrl.Ack : 0);
}

export function sealUplink(): void {
  const optionsLength = fOptsLength();
  const payloadOffset = DATA_HEADER_BYTES + optionsLength + 1;
  for (let i: u32 = radio.length; i-- > 0;) store<u8>(UPLINK + payloadOffset + i, load<u8>(UPLINK + i));

  const type = radio.confirmed ? MessageType.ConfirmedUp : MessageType.UnconfirmedUp;
  const fCnt = takeFCnt();
  writeDataHeader(UPLINK, type, session.devAddr, fCtrlFlags() | optionsLength, fCnt);
  copyBytes(fOptsOf(UPLINK), ANSWERS, optionsLength);
  store<u8>(UPLINK + payloadOffset - 1, radio.port);
  radio.length = u8(sealDataFrame(UPLINK, payloadOffset + radio.length, fCnt, NWK_S_KEY, APP_S_KEY));

  session.ackDue = false;
  if (optionsLength > 0 || radio.port == MAC_PORT) {
    dropAnswers(false);
    exchange.hasNewAnswers = false;
  }
  exchange.answersLeftOut = exchange.hasNewAnswers;
}
