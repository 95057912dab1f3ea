// The saved record, in two slots that are written in turn. A power cut can spoil only the slot being
// written, and nothing is sent on the strength of a record until it is whole.
//
// Writes are few because a record promises more than has happened: counters, nonces and airtime are
// reserved ahead, and after a power cut the node behaves as if it had used them all.
import { clearBytes } from '../lorawan/bytes';
import { readSlot, writeSlot } from './host';
import { sayErrorLine, sayLine } from './output';
import { RECORD_BYTES, STATE, core, header } from './state';
import { ascii } from './text';

const RECORD_VERSION: u32 = 1;
/** "CM". */
const RECORD_MAGIC: u32 = 0x4d43;
const CHECKSUM_BYTES: u32 = 4;

export const EMPTY_CHECKSUM: u32 = 0x811c9dc5;

/** FNV-1a. */
export function addToChecksum(checksum: u32, byte: u32): u32 {
  return (checksum ^ byte) * 0x01000193;
}

function recordChecksum(): u32 {
  let checksum = EMPTY_CHECKSUM;
  for (let i = CHECKSUM_BYTES; i < RECORD_BYTES; i++) checksum = addToChecksum(checksum, load<u8>(STATE + i));
  return checksum;
}

/** The version is there twice, once inverted, so that half-written flash cannot pass for a newer one. */
function formatOf(version: u32): u32 {
  return RECORD_MAGIC | (version << 16) | (~version << 24);
}

/** Reads a slot into the state. Returns its sequence number, or 0 when it holds no usable record. */
function readRecord(slot: u32): u32 {
  readSlot(slot, STATE, RECORD_BYTES);
  const version = (header.format >> 16) & 0xff;
  if (header.format != formatOf(version)) return 0;
  if (version > RECORD_VERSION) core.locked = true;
  return version == RECORD_VERSION && header.checksum == recordChecksum() ? header.sequence : 0;
}

/** False when there is no record, which leaves the saved part of the state zeroed. */
export function restoreRecord(): bool {
  const first = readRecord(0);
  const second = readRecord(1);
  if (first > second) readRecord(0);
  if ((first | second) != 0) return true;
  clearBytes(STATE, RECORD_BYTES);
  return false;
}

export function saveRecord(): bool {
  header.format = formatOf(RECORD_VERSION);
  header.sequence++;
  header.checksum = recordChecksum();
  const isSaved = !core.locked && writeSlot(header.sequence & 1, STATE, RECORD_BYTES);
  core.mustSave = !isSaved;
  if (!isSaved) {
    // The next try goes to the same slot: the other one holds the only good record.
    header.sequence--;
    sayErrorLine(core.locked ? ascii('saved state needs newer firmware') : ascii('cannot save'));
  }
  return isSaved;
}

/** After a change that the user asked for. */
export function saveAndConfirm(): void {
  if (saveRecord()) sayLine(ascii('ok'));
}
