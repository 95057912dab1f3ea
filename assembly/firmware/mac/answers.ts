// The MAC commands that wait for an uplink: answers, and the node's own two requests.
import { copyBytes } from '../../lorawan/bytes';
import { Cid, isStickyAnswer, uplinkCommandLength } from '../../lorawan/mac-command';
import { ANSWERS, MAX_ANSWERS_BYTES, exchange, session } from '../state';

function lengthAt(offset: u32): u32 {
  return 1 + uplinkCommandLength(load<u8>(ANSWERS + offset));
}

/** `fields` holds the bytes after the identifier, the first one lowest. What finds no room is dropped. */
export function queueAnswer(cid: Cid, fields: u32): void {
  const end = session.answersLength + 1 + u32(uplinkCommandLength(cid));
  if (end > MAX_ANSWERS_BYTES) return;
  let bytes = cid | (fields << 8);
  for (let offset: u32 = session.answersLength; offset < end; offset++, bytes >>= 8)
    store<u8>(ANSWERS + offset, bytes);
  session.answersLength = u8(end);
  exchange.hasNewAnswers = true;
}

/** The length of as many whole commands as fit. */
export function answersFitting(room: u32): u32 {
  let length: u32 = 0;
  while (length < session.answersLength && length + lengthAt(length) <= room) length += lengthAt(length);
  return length;
}

/** An uplink ends the wait of the ordinary ones; only a downlink ends that of the sticky ones. */
export function dropAnswers(sticky: bool): void {
  let kept: u32 = 0;
  for (let offset: u32 = 0; offset < session.answersLength;) {
    const length = lengthAt(offset);
    if (isStickyAnswer(load<u8>(ANSWERS + offset)) != sticky) {
      copyBytes(ANSWERS + kept, ANSWERS + offset, length);
      kept += length;
    }
    offset += length;
  }
  session.answersLength = u8(kept);
}
